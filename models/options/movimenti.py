"""Movements that announce nothing by themselves: shunting, a train against the block, a command point at rest."""

from interlocking import Machine
from interlocking.installation import at

from ..parts.sito import Sito

CON_CHIUSURA = ["attende", "autorizzato", "sul_pl"]


def comando_in_stazione(sito: Sito) -> None:
    """The command point counts trains only while a route, a button or the station's disabling keeps it active."""
    clausole, disabilitata = ["IEPL 7.11"], at(sito.stazione, "disabilitata")
    for via in sito.percorsi:
        assert via.memoria
        comando = sito.nuova(f"attivazione_{via.nome}", ["inattivo", "attivo"], "Whether the command point is active")
        via.comando_attivo = comando
        in_uso = via.via_libera | via.at("partito", "sul_comando") | disabilitata
        comando.add_transition("itinerario", "inattivo", "attivo", clauses=clausole)
        comando.add_transition("fine_itinerario", "attivo", "inattivo", unless=in_uso, clauses=clausole)
        if sito.stazione:
            comando.add_transition(
                "disabilitazione", "inattivo", "attivo", disabilitata, urgent=True, clauses="IEPL 7.14"
            )
        via.memoria.restrict("testa_su_comando", comando.at("attivo"), clauses=clausole)
        via.veto |= comando.at("inattivo")
        for treno in via.treni:
            treno.macchina.restrict(via.varco, comando.at("attivo"), clauses=clausole)
    sito.ipotesi.append(
        "For a train that leaves past a signal at danger, the command point is made active by its button. "
        "The station knows without fail that a train has not yet passed the command point: no detector is modelled."
    )


def manovre(sito: Sito) -> None:
    clausole = sito.secondo_il_tipo(semi="IEPL 7.12", automatiche="IEPL 4.12", manovrate="IEPL 4.12")
    sito.manovra = sito.nuova("manovra_di_stazione", ["lontano"], "A shunting move", "staff")
    _con_chiusura_comandata(sito, sito.manovra, clausole)
    sito.movimenti.append(sito.manovra)


def senso_opposto(sito: Sito) -> None:
    """On an ordinary double line a button or a dispatch closes full barriers for it. Otherwise it runs on sight."""
    stati, clausole = (
        ["lontano", "a_vista", "sul_pl_a_vista", "sul_pl_senza_cautela"],
        ["IEPL 6.2" if sito.automatico else "IEPL 8.10"],
    )
    sito.treno_contrario = treno = sito.nuova("treno_contrario", stati, "A train that runs the wrong way", "staff")
    treno.add_transition("parte_a_vista", "lontano", "a_vista", clauses=clausole)
    treno.add_transition("impegno", "a_vista", "sul_pl_a_vista")
    treno.add_transition("senza_cautela", "lontano", "sul_pl_senza_cautela", fault="marcia_a_vista_non_prescritta")
    treno.add_transition("sgombero", ["sul_pl_a_vista", "sul_pl_senza_cautela"], "lontano")
    if sito.tipo != "semibarriere" and not any(binario.blocco for binario in sito.binari):
        _con_chiusura_comandata(sito, treno, clausole)
    sito.movimenti.append(treno)


def _con_chiusura_comandata(sito: Sito, movimento: Machine, clausole: list[str]) -> None:
    """It asks for the closure, is told of it, and keeps it until it is clear."""
    movimento.add_states(CON_CHIUSURA)
    movimento.add_transition("chiede_chiusura", "lontano", "attende", clauses=clausole)
    movimento.add_transition("autorizza", "attende", "autorizzato", sito.confermabile, clauses=clausole)
    movimento.add_transition("impegno", "autorizzato", "sul_pl")
    movimento.add_transition("sgombero", "sul_pl", "lontano")
    sito.richiesta_diretta |= movimento.at(*CON_CHIUSURA)
    sito.altra_richiesta |= movimento.at(*CON_CHIUSURA)
    sito.trattenute |= movimento.at("autorizzato", "sul_pl")
