"""Clauses that depend on an option, and that several parts cite."""

from interlocking.installation import Opzioni

# The comma on each subject, for posts of type A, of type B, and under a DCO.
_DELB = {
    "esclusione": ("2.1", "3.1", "4.1"),
    "soccorso": ("2.2", "3.2", "4.2"),
    "effetti": ("2.3", "3.3", "4.3"),
    "riattivazione": ("2.6", "3.6", "4.12"),
    "dispaccio": ("2.7", "3.7", "4.13"),
    "fermo": ("2.14", "3.14", "4.27"),
}


def delb(opzioni: Opzioni, tema: str) -> str:
    return f"DELB {_DELB[tema][{'B': 1, 'DCO': 2}.get(opzioni.fuori_servizio, 0)]}"


def della_chiave(opzioni: Opzioni) -> list[str]:
    return ["IEPL 15.3", "C8/99 all.2" if opzioni.chiave == "controllo" else "C8/99 all.1"]
