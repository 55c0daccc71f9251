"""What the rules add to a plain crossing. Each option brings its own machines, and restricts those that exist."""

from ..parts.sito import Sito
from . import barriere, collegamento, fuori_servizio, lavori, movimenti, ordini, presenziamento, regimi, tasti, tv


def aggiungi_opzioni(sito: Sito) -> None:
    """The order matters: an option can use the machines of those above it."""
    o, con_tv = sito.opzioni, sito.tipo == "tv"
    for presente, aggiungi in (
        (o.barriere_sdoppiate, barriere.sdoppiate),
        (o.pl_raggruppati > 1, barriere.raggruppate),
        (o.controllo_luci_vincolante, barriere.controllo_luci_vincolante),
        (o.disabilitabile, tasti.stazione_disabilitabile),
        (o.con_ordini, ordini.marcia_a_vista),
        (o.comando_in_stazione, movimenti.comando_in_stazione),
        (o.manovre, movimenti.manovre),
        (o.senso_opposto, movimenti.senso_opposto),
        (o.sul_posto, collegamento.sul_posto),
        (o.doppia_manovra, regimi.doppia_manovra),
        (o.regime != "aperto", regimi.regime_chiuso),
        (o.presenziamento, presenziamento.presenziante),
        (o.presenziamento or (o.con_ordini and not sito.automatico), presenziamento.chiusura_treno_per_treno),
        (o.collegamento == "non_bloccabile" or o.liberazione_cumulativa, collegamento.verifica_del_transito),
        (o.svincolo, collegamento.svincolo),
        (o.liberazione_artificiale, tasti.liberazione_artificiale),
        (con_tv and o.con_ordini, tv.immagine_persa),
        (con_tv, tv.esclusioni),
        (o.con_lavori, lavori.lavori),
        (o.fuori_servizio != "no", fuori_servizio.fuori_servizio),
        (o.tasto_soccorso, tasti.tasto_di_soccorso),
    ):
        if presente:
            aggiungi(sito)
    if not o.con_ordini:
        sito.ipotesi.append(
            "No train passes a signal at danger or runs on sight: after a failure, it may wait for ever."
        )
