"""Working by a keeper."""

from collections.abc import Iterator

from interlocking import Always, Claim, OnlyAfter
from interlocking.installation import Crossing


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.manovra is None:
        return
    for percorso in pl.percorsi:
        yield Always(
            f"consenso_solo_a_barriere_chiuse[{percorso.nome}]",
            percorso.consenso.implies(pl.barriere.at("chiuse")),
            clauses=["IEPL 8.1"],
            description="The keeper's consent reaches the signal box only over closed barriers.",
        )
    spiombato = pl.manovra.antiregressore.at("spiombato")
    for iniziata, fine_corsa, opposta in (("discesa", "chiuse", "salita"), ("salita", "aperte", "discesa")):
        yield OnlyAfter(
            f"antiregressore_impedisce_inversione[{iniziata}]",
            event=pl.barriere.at(f"in_{opposta}"),
            cause=pl.barriere.at(fine_corsa) | spiombato,
            since=pl.barriere.at(f"in_{iniziata}"),
            clauses=["IEPL 5.4", "IEPL 8.8"],
            description="A movement is reversed half way only if the seal has been broken.",
        )
