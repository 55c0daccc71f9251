"""A TV that has lost its picture, and the three buttons that set its consent aside (IEPL 9.7 to 9.9)."""

from interlocking import Machine, any_of
from interlocking.installation import Tv, at

from ..parts.sito import Sito, Via
from .tasti import tasto_treno_per_treno


def immagine_persa(sito: Sito) -> None:
    """The operator consents blind, once the first train on each track has been put on sight."""
    comma = "IEPL 9.7"
    for posto, vie in _posti(sito).items():
        operatore, richiesto = posto.operatore, posto.consenso.at("richiesto")
        operatore.add_states("al_buio")
        operatore.add_transition("prescrive_cautela", "attesa", "al_buio", richiesto & posto.guasto, clauses=comma)
        operatore.add_transition("preme_consenso", "al_buio", "preme_consenso", clauses=comma)
        operatore.add_transition("lascia", "al_buio", "attesa", unless=richiesto, urgent=True)
        for binario in sito.binari:
            if sue := [via for via in binario.percorsi if via in vie]:
                nome = f"cautela_tv_{sue[0].nome if sito.opzioni.tv_in_due_stazioni else binario.numero}"
                cautela = sito.nuova(nome, ["nessuna", "dovuta"], "Whether the next train must run on sight", "staff")
                _primo_treno(sito, cautela, posto, sue)
    sito.ipotesi.append("The first train after a blind TV consent stops short of a vehicle trapped on the crossing.")


def _primo_treno(sito: Sito, cautela: Machine, posto: Tv, vie: list[Via]) -> None:
    al_buio, comma = posto.operatore.at("al_buio"), "IEPL 9.7"
    passato = any_of(treno.sul_pl & treno.a_vista for via in vie for treno in via.treni)
    cautela.add_transition("dispone", "nessuna", "dovuta", al_buio, urgent=True, clauses=comma)
    esplorato = passato & posto.consenso.at("concesso") & ~at(sito.strada, "veicolo")
    cautela.add_transition("assolta", "dovuta", "nessuna", esplorato, al_buio, clauses=comma)
    cautela.add_transition("decade", "dovuta", "nessuna", posto.consenso.at("assente"), al_buio, urgent=True)
    for via in vie:
        via.esige_cautela(cautela.at("dovuta"), comma)


def esclusioni(sito: Sito) -> None:
    """With the TV in one station, that station is taken to send the odd trains."""
    o = sito.opzioni
    senza_tv = [via for via in sito.percorsi if via.senso == "pari"]
    if o.esclusione_tv_a:
        sito.esclusione_tv_a = _tasto_stabile(
            sito, "esclusione_tv_a", "Keeps the TV consent for odd trains", "IEPL 9.8a"
        )
        for via in senza_tv:
            via.area &= sito.esclusione_tv_a.at("piombato")
    if o.esclusione_tv_b:
        for via in senza_tv:
            descrizione = "Sets the TV consent aside for one train"
            via.esclusione_tv_b = tasto_treno_per_treno(sito, via, "esclusione_tv_b", descrizione, ["IEPL 9.8b"])
            via.area |= via.esclusione_tv_b.at("premuto", "abusato")
    if o.esclusione_tv_c:
        for vie in _posti(sito).values():
            _esclusione_c(sito, vie)
    if o.esclusione_tv_a or o.esclusione_tv_b:
        sito.ipotesi.append("The station that has the TV sends the odd trains.")


def _esclusione_c(sito: Sito, vie: list[Via]) -> None:
    """It lasts until it is undone. Every train then runs on sight, unless an attendant confirms the closure."""
    nome = f"esclusione_tv_c_{vie[0].senso}" if sito.opzioni.tv_in_due_stazioni else "esclusione_tv_c"
    tasto = _tasto_stabile(sito, nome, "Sets the TV consent aside for every train", "IEPL 9.8c")
    tasto.restrict("preme", ~at(sito.stazione, "disabilitata"), clauses="IEPL 9.8c")
    for via in vie:
        via.esclusione_tv_c = tasto
        via.area |= tasto.at("premuto")
        via.esige_cautela(tasto.at("premuto"), ["IEPL 9.8c", "IEPL 9.9"])


def _tasto_stabile(sito: Sito, nome: str, descrizione: str, clausola: str) -> Machine:
    tasto = sito.nuova(nome, ["piombato", "premuto"], descrizione, "staff")
    tasto.add_transition("preme", "piombato", "premuto", clauses=clausola)
    tasto.add_transition("ripristina", "premuto", "piombato", clauses=clausola)
    return tasto


def _posti(sito: Sito) -> dict[Tv, list[Via]]:
    return {via.tv: [altra for altra in sito.percorsi if altra.tv is via.tv] for via in sito.percorsi if via.tv}
