"""The power supply of half barriers, and their alarms a, b and c (IEPL 7.1)."""

from interlocking import Condition, Machine

from .sito import MAI, Sito

PROLUNGATA_CHIUSURA_S = 300


def alimentazione(sito: Sito) -> tuple[Machine, Machine]:
    """The supply, and the relay that detects it."""
    stati = ["rete", "riserva", "esaurita"]
    rete = sito.nuova("alimentazione", stati, "The power supply", "world")
    rete.add_transition("manca_rete", "rete", "riserva", clauses="IEPL 7.1")
    # The reserve differs from site to site, so it may last any time.
    rete.add_transition("riserva_finita", "riserva", "esaurita", clauses=["IEPL 7.1", "IEPL 7.3"])
    rete.add_transition("torna_rete", ["riserva", "esaurita"], "rete")

    rele = sito.nuova("rele_tensione", stati, "Detects which supply is in use")
    for source, dest in (("rete", "riserva"), ("riserva", "esaurita"), (["riserva", "esaurita"], "rete")):
        rele.add_transition(f"rileva_{dest}", source, dest, rete.at(dest), urgent=True)
    return rete, rele


def tempo_di_chiusura(sito: Sito, chiuse: Condition) -> Machine:
    macchina = sito.nuova(
        "allarme_c" if sito.opzioni.allarme_c else "tempo_di_chiusura",
        ["riposo", {"name": "conteggio", "deadline": PROLUNGATA_CHIUSURA_S}, "scaduto"],
        "Times how long the barriers have been closed",
    )
    scaduto, clausole = macchina.elapsed >= PROLUNGATA_CHIUSURA_S, ["IEPL 7.1", "C1964"]
    macchina.add_transition("avvia", "riposo", "conteggio", chiuse, urgent=True, clauses=clausole)
    macchina.add_transition("scade", "conteggio", "scaduto", scaduto, clauses=clausole)
    macchina.add_transition("azzera", ["conteggio", "scaduto"], "riposo", unless=chiuse, urgent=True)
    return macchina


def collega_allarme_a(
    allarme: Machine, manutentore: Machine, *, anomalia: Condition, in_ordine: Condition, prolungata: Condition
) -> None:
    """A failure latches until the maintainer finds all `in_ordine`. With no alarm c, `prolungata` raises it too."""
    allarme.add_transition("segnala_guasto", "spento", "guasto", anomalia, urgent=True, clauses="IEPL 7.1")
    ripristino = manutentore.at("sul_posto") & in_ordine
    allarme.add_transition("ripristino", "guasto", "spento", ripristino, unless=anomalia, clauses="IEPL 7.2")
    if prolungata is not MAI:
        stato = "prolungata_chiusura"
        allarme.add_transition("segnala_chiusura", "spento", stato, prolungata, urgent=True, clauses="IEPL 7.1")
        allarme.add_transition("segnala_guasto", stato, "guasto", anomalia, urgent=True, clauses="IEPL 7.1")
        allarme.add_transition("cessa", stato, "spento", unless=prolungata, urgent=True)

    manutentore.add_transition("arriva", "assente", "sul_posto", unless=allarme.at("spento"), clauses="IEPL 7.2")
    manutentore.add_transition("riparte", "sul_posto", "assente", allarme.at("spento"), urgent=True)
