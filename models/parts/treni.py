"""Trains with a head and a tail, and the block that spaces them."""

from interlocking import Condition, Machine, all_of, any_of
from interlocking.installation import Treno, at

from .sito import SEMPRE, Sito, Via

# A long train reaches the release device while its tail is on the crossing. A short one does not.
SUL_PL = ("sul_pl", "sul_pl_e_in_uscita")
SULLA_LIBERAZIONE = ("sul_pl_e_in_uscita", "in_uscita")
OLTRE = ("sul_pl", "sul_pl_e_in_uscita", "oltre_pl", "in_uscita")
DAVANTI_AL_SEGNALE = ("annunciato", "non_arrestabile")

IPOTESI = (
    "The block works: trains on one track run the same way, at most two of them near the crossing at once.",
    "Trains may stop anywhere for any time, but never reverse or part.",
    "Train detectors see their own direction only. Of them only the release device fails, "
    "by missing trains from then on.",
)


def treni_con_segnale(sito: Sito) -> None:
    """Trains that meet a protecting signal between the command point and the crossing."""
    al_pl = sito.misure.percorrenza("distanza_segnale_m")
    al_segnale = sito.misure.percorrenza("distanza_comando_m") - al_pl
    impegnato = ["non_arrestabile", "oltre_segnale"]
    for via, ammessi in _vie(sito):
        coppia = _due_treni(sito, via, ["annunciato", *impegnato])
        via.treni = [_descritto(treno, "annunciato", ["annunciato", *impegnato], impegnato) for treno in coppia]
        for treno, altro in (coppia, coppia[::-1]):
            treno.add_transition("annuncio", "lontano", "annunciato", ammessi, unless=altro.at(*DAVANTI_AL_SEGNALE))
            # A driver who has seen it clear may be too close to stop when it returns to danger.
            treno.add_transition("prosegue", "annunciato", "non_arrestabile", treno.elapsed >= al_segnale)
            treno.add_transition("supera_segnale", "non_arrestabile", "oltre_segnale")
            treno.add_transition("impegno", "oltre_segnale", "sul_pl", treno.elapsed >= al_pl, clauses="IEPL 1.8")


def treni_senza_segnale(sito: Sito) -> None:
    """Trains that nothing can stop once they have left the station."""
    al_pl = sito.misure.percorrenza("distanza_comando_m")
    in_linea = ["partito", "sul_comando", "annunciato"]
    for via, ammessi in _vie(sito):
        coppia = _due_treni(sito, via, in_linea)
        via.treni = [_descritto(treno, "lontano", in_linea[1:], in_linea) for treno in coppia]
        via.ingresso = via.varco = "partenza"
        for treno, altro in (coppia, coppia[::-1]):
            treno.add_transition("partenza", "lontano", "partito", ammessi)
            treno.add_transition("annuncio", "partito", "sul_comando", unless=altro.at("sul_comando"))
            treno.add_transition("oltre_comando", "sul_comando", "annunciato")
            treno.add_transition("impegno", "annunciato", "sul_pl", treno.elapsed >= al_pl)


def inversione_del_blocco(sito: Sito) -> None:
    """A track changes direction only when it is clear, with no route set and no closure asked for."""
    for binario in sito.binari:
        if binario.blocco:
            impegni = any_of(via.via_libera | via.richiesta for via in binario.percorsi if via.segnale)
            clausole = ["DELB 2.8", "DELB 2.10", "DELB 3.8", "DELB 4.15"]
            for da, verso in (("dispari", "pari"), ("pari", "dispari")):
                binario.blocco.add_transition("inversione", da, verso, binario.libero & ~impegni, clauses=clausole)


def _vie(sito: Sito) -> list[tuple[Via, Condition]]:
    """Each route, and when the block lets trains onto it."""
    sito.ipotesi += IPOTESI
    vie = []
    for binario in sito.binari:
        if len(binario.percorsi) > 1:
            sensi = [via.senso for via in binario.percorsi]
            binario.blocco = sito.nuova(f"blocco_{binario.numero}", sensi, "Which way the track is worked", "world")
        vie += [(via, binario.blocco.at(via.senso) if binario.blocco else SEMPRE) for via in binario.percorsi]
    return vie


def _due_treni(sito: Sito, via: Via, avvicinamento: list[str]) -> tuple[Machine, Machine]:
    stati = ["lontano", *avvicinamento, *OLTRE]
    a, b = (sito.nuova(f"treno_{via.nome}_{lettera}", stati, "Where a train really is", "world") for lettera in "ab")
    for treno, altro in ((a, b), (b, a)):
        occupata = altro.at(*SULLA_LIBERAZIONE)
        treno.add_transition("testa_su_liberazione", "sul_pl", "sul_pl_e_in_uscita", unless=occupata)
        treno.add_transition("coda_oltre_pl", "sul_pl_e_in_uscita", "in_uscita")
        treno.add_transition("coda_oltre_pl", "sul_pl", "oltre_pl")
        treno.add_transition("testa_su_liberazione", "oltre_pl", "in_uscita", unless=occupata)
        treno.add_transition("coda_oltre_liberazione", "in_uscita", "lontano")
    return a, b


def _descritto(treno: Machine, in_attesa: str, annunciato: list[str], inarrestabile: list[str]) -> Treno:
    return Treno(
        macchina=treno,
        lontano=treno.at("lontano"),
        in_attesa=treno.at(in_attesa),
        prima_del_segnale=at(treno, in_attesa, "non_arrestabile"),
        annunciato=treno.at(*annunciato, *OLTRE),
        inarrestabile=treno.at(*inarrestabile, *SUL_PL),
        sul_pl=treno.at(*SUL_PL),
        in_liberazione=treno.at("in_uscita"),
    )


def nessuno_oltre(via: Via) -> Condition:
    """No train of the route is between the signal and the end of the section."""
    return all_of(treno.lontano | treno.in_attesa for treno in via.treni)
