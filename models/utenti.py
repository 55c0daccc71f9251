"""A private crossing whose gates the users lock themselves (IEPL article 14)."""

from interlocking.installation import Crossing, Misure, Opzioni, Sensi

from .options.ordini import ordini, trenta_all_ora
from .parts import treni
from .parts.sito import nuovo_sito


def utenti(
    binari: int = 1, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "A private crossing, with gates that its users open and lock"
    sito = nuovo_sito("utenti", descrizione, binari, sensi, misure, opzioni)
    treni.treni_senza_segnale(sito)
    treni.inversione_del_blocco(sito)

    # The user looks for trains, crosses, and locks the gates or forgets to.
    sito.cancello = cancello = sito.nuova("cancello", ["chiuso", "aperto", "lasciato_aperto"], "The gates", "world")
    cancello.add_transition(
        "apre", "chiuso", "aperto", unless=sito.treno_annunciato, clauses=["IEPL 14.1", "IEPL 14.2"]
    )
    cancello.add_transition("richiude", ["aperto", "lasciato_aperto"], "chiuso", clauses="IEPL 14.2")
    cancello.add_transition("dimentica", "aperto", "lasciato_aperto", clauses="IEPL 14.4")

    # A driver who passes may report them. Trains are then slowed until someone locks or attends them.
    sito.presenziante = presenziante = sito.nuova("presenziante", ["assente", "sbarra"], "The attendant", "staff")
    sito.sbarrata = cancello.at("chiuso") | presenziante.at("sbarra")
    ordini(sito, [])
    visto_aperto = cancello.at("lasciato_aperto") & presenziante.at("assente") & sito.treno_sul_pl
    limitazione = trenta_all_ora(sito, visto_aperto, sito.sbarrata, ["IEPL 14.4"])
    presenziante.add_transition("arriva", "assente", "sbarra", limitazione.at("in_vigore"), clauses="IEPL 14.4")
    presenziante.add_transition("riparte", "sbarra", "assente", cancello.at("chiuso"), clauses="IEPL 14.4")
    sito.ipotesi.append(f"A user sees a train from {misure.distanza_comando_m} m, and may take any time to cross.")
    return sito
