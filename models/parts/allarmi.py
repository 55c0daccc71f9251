"""Alarms a, b and c of half barriers, and the departure signals that alarm a holds (IEPL 7.1)."""

from interlocking import Condition, Machine

PROLUNGATA_CHIUSURA_S = 300


def alimentazione() -> Machine:
    macchina = Machine(
        "alimentazione", ["rete", "riserva", "esaurita"], "rete", role="world", description="The power supply"
    )
    macchina.add_transition("manca_rete", "rete", "riserva", clauses="IEPL 7.1")
    # The reserve differs from site to site, so it may last any time.
    macchina.add_transition("riserva_finita", "riserva", "esaurita", clauses=["IEPL 7.1", "IEPL 7.3"])
    macchina.add_transition("torna_rete", ["riserva", "esaurita"], "rete")
    return macchina


def rele_di_tensione(alimentazione: Machine) -> Machine:
    stati = list(map(str, alimentazione.states))
    rele = Machine("rele_tensione", stati, "rete", description="Detects which supply is in use")
    for source, dest in (("rete", "riserva"), ("riserva", "esaurita"), (["riserva", "esaurita"], "rete")):
        rele.add_transition(f"rileva_{dest}", source, dest, alimentazione.at(dest), urgent=True)
    return rele


def manutentore() -> Machine:
    return Machine("manutentore", ["assente", "sul_posto"], "assente", role="staff", description="The maintainer")


def chiama(manutentore: Machine, allarme: Machine) -> None:
    """He is called for alarm a, and stays until he has reset it."""
    manutentore.add_transition("arriva", "assente", "sul_posto", allarme.at("guasto"), clauses="IEPL 7.2")
    manutentore.add_transition("riparte", "sul_posto", "assente", unless=allarme.at("guasto"), urgent=True)


def tempo_di_chiusura(nome: str, controllo: Machine) -> Machine:
    macchina = Machine(
        nome,
        ["riposo", {"name": "conteggio", "deadline": PROLUNGATA_CHIUSURA_S}, "scaduto"],
        "riposo",
        description="Times how long the barriers have been closed",
    )
    chiuse, clausole = controllo.at("chiuse"), ["IEPL 7.1", "C1964"]
    macchina.add_transition("avvia", "riposo", "conteggio", chiuse, urgent=True, clauses=clausole)
    macchina.add_transition(
        "scade", "conteggio", "scaduto", macchina.elapsed >= PROLUNGATA_CHIUSURA_S, clauses=clausole
    )
    macchina.add_transition("azzera", ["conteggio", "scaduto"], "riposo", unless=chiuse, urgent=True)
    return macchina


def allarme_a(anomalia: Condition, ripristino: Condition, prolungata: Condition | None) -> Machine:
    """A failure latches until the maintainer resets it. `prolungata` is given where there is no alarm c."""
    macchina = Machine("allarme_a", ["spento", "guasto"], "spento", description="Alarm a: the crossing has failed")
    macchina.add_transition("segnala_guasto", "spento", "guasto", anomalia, urgent=True, clauses="IEPL 7.1")
    macchina.add_transition("ripristino", "guasto", "spento", ripristino, unless=anomalia, clauses="IEPL 7.2")
    if prolungata is not None:
        stato = "prolungata_chiusura"
        macchina.add_states(stato)
        macchina.add_transition("segnala_chiusura", "spento", stato, prolungata, urgent=True, clauses="IEPL 7.1")
        macchina.add_transition("segnala_guasto", stato, "guasto", anomalia, urgent=True, clauses="IEPL 7.1")
        macchina.add_transition("cessa", stato, "spento", unless=prolungata, urgent=True)
    return macchina


def segnale_di_partenza(percorso: str, allarme: Machine) -> Machine:
    segnale = Machine(
        f"partenza_{percorso}",
        ["via_impedita", "via_libera"],
        "via_impedita",
        description="The departure signal of the neighbouring station",
    )
    regolare, clausole = allarme.at("spento"), ["IEPL 7.1", "IEPL 7.2"]
    segnale.add_transition("apri", "via_impedita", "via_libera", regolare, clauses=clausole)
    segnale.add_transition("chiudi", "via_libera", "via_impedita", unless=regolare, urgent=True, clauses=clausole)
    segnale.add_transition("fine_itinerario", "via_libera", "via_impedita")
    return segnale
