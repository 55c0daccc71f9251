"""Trains with a head and a tail, and the block that spaces them."""

from dataclasses import dataclass

from interlocking import Condition, Machine, all_of, any_of
from interlocking.installation import Misure, Sensi, Treno
from interlocking.installation.parameters import sensi_per_binario

# A long train reaches the release device while its tail is on the crossing. A short one does not.
SUL_PL = ("sul_pl", "sul_pl_e_in_uscita")
SULLA_LIBERAZIONE = ("sul_pl_e_in_uscita", "in_uscita")
OLTRE = ("sul_pl", "sul_pl_e_in_uscita", "oltre_pl", "in_uscita")

IPOTESI = (
    "The block works: trains on one track run the same way, at most two of them near the crossing at once.",
    "Trains may stop anywhere for any time, but never reverse or part. There is no shunting.",
    "Train detectors see their own direction only. Of them only the release device fails, "
    "by missing trains from then on.",
)


@dataclass(frozen=True)
class Traffico:
    """The two trains of one track and direction. `ammessi` says that the block is set their way."""

    nome: str
    treni: tuple[Machine, Machine]
    ammessi: Condition

    def at(self, *states: str) -> Condition:
        """Some train of the two is in one of these states."""
        return any_of(treno.at(*states) for treno in self.treni)

    def coppie(self) -> list[tuple[Machine, Machine]]:
        return [self.treni, self.treni[::-1]]


def linea(binari: int, sensi: Sensi, avvicinamento: list[str]) -> tuple[list[Traffico], list[Machine]]:
    """The traffic of each route, with the states of its approach, and the block of each two-way track."""
    percorsi, blocchi = [], []
    for binario, direzioni in sensi_per_binario(binari, sensi).items():
        treni = {senso: _due_treni(f"{binario}_{senso}", avvicinamento) for senso in direzioni}
        ammessi = dict.fromkeys(direzioni, all_of())
        if len(direzioni) > 1:
            blocco = Machine(
                f"blocco_{binario}",
                direzioni,
                direzioni[0],
                role="world",
                description="Which way the track is worked",
            )
            libero = all_of(treno.at("lontano") for coppia in treni.values() for treno in coppia)
            blocco.add_transition("inversione", "dispari", "pari", libero, clauses="DELB 2.8")
            blocco.add_transition("inversione", "pari", "dispari", libero, clauses="DELB 2.8")
            blocchi.append(blocco)
            ammessi = {senso: blocco.at(senso) for senso in direzioni}
        percorsi += [Traffico(f"{binario}_{senso}", treni[senso], ammessi[senso]) for senso in direzioni]
    return percorsi, blocchi


def _due_treni(percorso: str, avvicinamento: list[str]) -> tuple[Machine, Machine]:
    stati = ["lontano", *avvicinamento, *OLTRE]
    a, b = (
        Machine(
            f"treno_{percorso}_{lettera}",
            stati,
            "lontano",
            role="world",
            description="Where a train really is",
        )
        for lettera in "ab"
    )
    for treno, altro in ((a, b), (b, a)):
        occupata = altro.at(*SULLA_LIBERAZIONE)
        treno.add_transition("testa_su_liberazione", "sul_pl", "sul_pl_e_in_uscita", unless=occupata)
        treno.add_transition("coda_oltre_pl", "sul_pl_e_in_uscita", "in_uscita")
        treno.add_transition("coda_oltre_pl", "sul_pl", "oltre_pl")
        treno.add_transition("testa_su_liberazione", "oltre_pl", "in_uscita", unless=occupata)
        treno.add_transition("coda_oltre_liberazione", "in_uscita", "lontano")
    return a, b


DAVANTI_AL_SEGNALE = ("annunciato", "non_arrestabile")
VERSO_IL_SEGNALE = [*DAVANTI_AL_SEGNALE, "oltre_segnale"]


def marcia_con_segnale(traffico: Traffico, via_libera: Condition, misure: Misure) -> tuple[Treno, ...]:
    """Trains that meet a protecting signal between the command point and the crossing."""
    al_pl = misure.percorrenza("distanza_segnale_m")
    al_segnale = misure.percorrenza("distanza_comando_m") - al_pl
    for treno, altro in traffico.coppie():
        treno.add_transition(
            "annuncio", "lontano", "annunciato", traffico.ammessi, unless=altro.at(*DAVANTI_AL_SEGNALE)
        )
        treno.add_transition(
            "supera_segnale", "annunciato", "oltre_segnale", via_libera & (treno.elapsed >= al_segnale)
        )
        # A driver who has seen it clear may be too close to stop when it returns to danger.
        treno.add_transition("vede_via_libera", "annunciato", "non_arrestabile", via_libera)
        treno.add_transition("supera_segnale", "non_arrestabile", "oltre_segnale")
        treno.add_transition("impegno", "oltre_segnale", "sul_pl", treno.elapsed >= al_pl, clauses="IEPL 1.8")
    return tuple(_descritto(t, VERSO_IL_SEGNALE, ["non_arrestabile", "oltre_segnale"]) for t in traffico.treni)


DALLA_STAZIONE = ["partito", "sul_comando", "annunciato"]


def marcia_senza_segnale(traffico: Traffico, partenza: Condition, misure: Misure) -> tuple[Treno, ...]:
    """Trains that nothing can stop once they have left the station."""
    al_pl = misure.percorrenza("distanza_comando_m")
    for treno, altro in traffico.coppie():
        treno.add_transition("partenza", "lontano", "partito", traffico.ammessi & partenza)
        treno.add_transition("annuncio", "partito", "sul_comando", unless=altro.at("sul_comando"), clauses="IEPL 2.3")
        treno.add_transition("oltre_comando", "sul_comando", "annunciato")
        treno.add_transition("impegno", "annunciato", "sul_pl", treno.elapsed >= al_pl, clauses="IEPL 2.3")
    return tuple(_descritto(t, ["sul_comando", "annunciato"], DALLA_STAZIONE) for t in traffico.treni)


def _descritto(treno: Machine, annunciato: list[str], inarrestabile: list[str]) -> Treno:
    return Treno(
        macchina=treno,
        lontano=treno.at("lontano"),
        annunciato=treno.at(*annunciato, *OLTRE),
        inarrestabile=treno.at(*inarrestabile, *SUL_PL),
        sul_pl=treno.at(*SUL_PL),
        in_liberazione=treno.at("in_uscita"),
    )
