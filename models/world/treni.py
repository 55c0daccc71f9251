"""Trains with a head and a tail. A driver obeys the signals, the block and the orders that he holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from interlocking import Condition
from interlocking.language.messages import joined, message

from ..commi import delb
from ..parte import MAI, SEMPRE, Insieme, Parte
from .sagoma import CodaSulComando, LiberazioneOpposta, TestaOltreLaStrada, TestaSullIsola

# A long train reaches the release device while its tail is on the crossing. A short one does not.
SUL_PL = ("sul_pl", "sul_pl_e_in_uscita")
SULLA_LIBERAZIONE = ("sul_pl_e_in_uscita", "in_uscita")
OLTRE = ("sul_pl", "sul_pl_e_in_uscita", "oltre_pl", "in_uscita")
DAVANTI_AL_SEGNALE = ("annunciato", "non_arrestabile")
FERMO = ("fermo", "fermo_sul_pl")
RIPARTITO = ("ripartito", "ripartito_sul_pl")
PER_GUASTO_SUL_PL = ("spezzato", "contromano")


@dataclass(frozen=True, kw_only=True)
class Guida:
    """All that a driver obeys."""

    orientato: Condition  # the block is set for his direction
    sospesa: Condition  # the station keeps the signal into the section at danger
    contromano: Condition  # a wrong-way train is on the track's detectors
    via_libera: Condition  # his last signal is clear, or there is none
    ordine: Parte  # the order that he holds
    con_ordine: Condition  # any order at all
    autorizzato: Condition  # an order to pass the signal at danger
    trattenuto: Condition  # he has been told to wait for an order


class Treno(Parte):
    """Towards half barriers and a user's gates, the last signal is the station's. Elsewhere one stands on the way."""

    altro: "Treno"  # of the same route

    def __init__(self, pl: Insieme, sigla: str, senso: str, *, due_sensi: bool) -> None:
        self.sigla, self.senso = sigla, senso
        self._dalla_stazione = pl.tipo in ("semibarriere", "utenti")
        avvicinamento = {
            "partito": self._dalla_stazione,
            "sul_comando": self._dalla_stazione,
            "annunciato": True,
            "non_arrestabile": not self._dalla_stazione,
            "oltre_segnale": not self._dalla_stazione,
        }
        stati = avvicinamento | dict.fromkeys([*OLTRE, *PER_GUASTO_SUL_PL], True)
        stati |= dict.fromkeys([*FERMO, *RIPARTITO], pl.opzioni.fuori_servizio != "no")
        comando = pl.opzioni.rilevatore_comando
        stati["in_allontanamento"] = due_sensi and comando != "ideale"
        stati["sul_comando_opposto"] = due_sensi and comando in ("circuito", "pedale")
        super().__init__(pl, f"treno_{self.sigla}", ["lontano"], "Where a train really is", "world", facoltativi=stati)
        self.misure = pl.misure.nel_senso(senso)
        self.coda = CodaSulComando(pl, sigla)
        self.testa = TestaOltreLaStrada(pl, sigla, due_sensi)
        self.isola = TestaSullIsola(pl, sigla)
        self.verso_la_strada = self.at("annunciato" if self._dalla_stazione else "oltre_segnale")
        self.opposta = LiberazioneOpposta(pl, sigla, due_sensi)

        attesa = "lontano" if self._dalla_stazione else "annunciato"
        lanciato = [stato for stato in avvicinamento if stato != attesa]
        self.lontano = self.at("lontano")
        self.in_attesa = self.at(attesa)
        self.prima_del_segnale = self.at(attesa, "non_arrestabile")
        self.in_liberazione = self.at("in_uscita")
        self.fermo = self.at(*FERMO)
        self.dimenticato = self.at(*FERMO, *RIPARTITO)
        self.annunciato = self.at(*list(avvicinamento)[1:], *OLTRE, "spezzato").named(
            f"annunciato_{self.sigla}", "The train is between the command point and the end of the release device"
        )
        self.inarrestabile = self.at(*lanciato, *SUL_PL, *PER_GUASTO_SUL_PL).named(
            f"inarrestabile_{self.sigla}", "No signal can stop the train, and it has not cleared the crossing"
        )
        self.sul_pl = self.at(*SUL_PL, "fermo_sul_pl", "ripartito_sul_pl", *PER_GUASTO_SUL_PL).named(
            f"sul_pl_{self.sigla}", "Some part of the train is on the crossing"
        )

    @property
    def sul_proprio_comando(self) -> Condition:
        """Of a real detector, as are the next two."""
        return self.annunciato & self.coda.at("prima") if self.coda else self.at("sul_comando")

    @property
    def sul_comando_opposto(self) -> Condition:
        return self.testa.at("oltre") & ~self.lontano if self.testa else self.at("sul_comando_opposto")

    @property
    def sull_isola(self) -> Condition:
        return self.sul_pl | self.at(*OLTRE) | (self.verso_la_strada & self.isola.compiuta)

    def collega(self, guida: Guida, ciclo: Fraction) -> None:
        tratta_aperta = (
            guida.orientato  # DELB 2.8
            & ~guida.sospesa
            & ~self.altro.dimenticato  # DELB 2.14
            & ~guida.contromano  # the block, again
            & (self.altro.lontano if self.pl.opzioni.treni_per_tratta == 1 else SEMPRE)
        )
        via_data = (guida.via_libera | guida.autorizzato) & ~guida.trattenuto  # IEPL 6.11, 7.2, 8.10

        if self._dalla_stazione:
            self._parte(tratta_aperta, via_data, ciclo)
        else:
            self._incontra_il_segnale(tratta_aperta, via_data, ~guida.via_libera & ~guida.con_ordine)
        self._attraversa()
        self._sui_rilevatori()
        self._resta_fermo(guida.ordine, guida.sospesa)
        self.passo("contromano", "lontano", "contromano", self.altro.lontano, "IEPL 4.19", fault="marcia_contromano")
        self.passo("lascia_la_tratta", PER_GUASTO_SUL_PL, "lontano")

    def _parte(self, tratta_aperta: Condition, via_data: Condition, ciclo: Fraction) -> None:
        self.passo("partenza", "lontano", "partito", tratta_aperta & via_data)
        self.passo("annuncio", "partito", "sul_comando", ~self.altro.at("sul_comando"))
        self.passo("oltre_comando", "sul_comando", "annunciato")
        # A program reads the command point before the train is off it, and by then it may have run for a cycle.
        in_tempo = self.dopo(max(self.misure.fino_al_pl - ciclo, 0))
        self.passo("impegno", "annunciato", "sul_pl", in_tempo & self._alla_strada)

        self.passo("parte_senza_via_libera", "lontano", "partito", tratta_aperta, fault="segnale_superato")
        self.passo("impegno_anticipato", "annunciato", "sul_pl", self._alla_strada, fault="eccesso_di_velocita")

    def _incontra_il_segnale(self, tratta_aperta: Condition, via_data: Condition, senza_via: Condition) -> None:
        pl, altro = self.pl, self.altro
        al_segnale, al_pl = (
            self.dopo(self.misure.fino_al_segnale),
            self.dopo(self.misure.percorrenza("distanza_segnale_m")),
        )
        al_segnale &= self.coda.per_il_segnale
        # An order does not know of the train ahead, as a signal does.
        blocco_libero = altro.lontano | altro.in_attesa if pl.opzioni.con_ordini else SEMPRE

        self.passo("annuncio", "lontano", "annunciato", tratta_aperta & ~altro.at(*DAVANTI_AL_SEGNALE))
        # A driver who has seen it clear may be too close to stop when it returns to danger.
        self.passo("prosegue", "annunciato", "non_arrestabile", al_segnale & via_data & blocco_libero)
        self.passo("supera_segnale", "non_arrestabile", "oltre_segnale")
        self.passo("impegno", "oltre_segnale", "sul_pl", al_pl & self._alla_strada, "IEPL 1.8")
        if pl.opzioni.segnale == "partenza":
            self.passo("itinerario_annullato", "annunciato", "lontano", senza_via, "IEPL 6.2")

        self.passo("prosegue_senza_via_libera", "annunciato", "non_arrestabile", al_segnale, fault="segnale_superato")
        senza_attesa = via_data & blocco_libero & self.coda.per_il_segnale
        self.passo("prosegue_in_anticipo", "annunciato", "non_arrestabile", senza_attesa, fault="eccesso_di_velocita")

    @property
    def _alla_strada(self) -> Condition:
        o = self.pl.opzioni
        a_distanza = o.rilevatore_comando == "approccio" and o.rilevatore_liberazione != "isola"
        return self.isola.compiuta & self.opposta.raggiunta & (~self.altro.at(*OLTRE) if a_distanza else SEMPRE)

    def _attraversa(self) -> None:
        sgombra = self.coda.per_lo_sgombero & self.testa.compiuta & self.opposta.compiuta
        liberazione_sgombra = ~self.altro.at(*SULLA_LIBERAZIONE)
        self.passo("testa_su_liberazione", "sul_pl", "sul_pl_e_in_uscita", liberazione_sgombra)
        self.passo("coda_oltre_pl", "sul_pl_e_in_uscita", "in_uscita", sgombra)
        self.passo("coda_oltre_pl", "sul_pl", "oltre_pl", sgombra)
        self.passo("testa_su_liberazione", "oltre_pl", "in_uscita", liberazione_sgombra)
        dopo = "lontano" if self.at("in_allontanamento") is MAI else "in_allontanamento"
        self.passo("coda_oltre_liberazione", "in_uscita", dopo)
        comando_sgombro = ~self.altro.at("sul_comando_opposto")
        self.passo("testa_su_comando_opposto", "in_allontanamento", "sul_comando_opposto", comando_sgombro)
        self.passo(
            "coda_oltre_comando_opposto", "in_allontanamento" if self.testa else "sul_comando_opposto", "lontano"
        )

        self.passo("torna_indietro", SULLA_LIBERAZIONE, "sul_pl", fault="retrocessione")
        self.passo("si_spezza", "sul_pl_e_in_uscita", "spezzato", fault="spezzamento")

    def _sui_rilevatori(self) -> None:
        lontano, approccio = self.lontano, self.pl.opzioni.rilevatore_comando == "approccio"
        self.coda.collega(lontano, lascia=self.sul_pl if approccio else self.at("annunciato"))
        self.testa.collega(lontano, entra=self.sul_pl)
        self.isola.collega(lontano, entra=self.verso_la_strada)
        self.opposta.collega(lontano, entra=self.verso_la_strada & ~self.altro.opposta.at("sopra"), lascia=~lontano)

    def _resta_fermo(self, ordine: Parte, sospesa: Condition) -> None:
        """A train that has broken down is told to stay. It goes on only when traffic resumes, and with an order."""
        if self.fermo is MAI:
            return
        comma = delb(self.pl.opzioni, "fermo")
        trattenuto = sospesa & ordine.at("nessuno", "a_vista")
        in_linea = ["partito", "annunciato"] if self._dalla_stazione else ["oltre_segnale"]
        self.passo("trattenuto", in_linea, "fermo", trattenuto, comma)
        self.passo("trattenuto", "sul_pl", "fermo_sul_pl", trattenuto, comma)
        riprende = ordine.at("a_vista", "senza_prescrizione") & ~sospesa
        self.passo("riparte", "fermo", "ripartito", riprende, comma)
        self.passo("riparte", "fermo_sul_pl", "ripartito_sul_pl", riprende, comma)
        self.passo("impegno", "ripartito", "ripartito_sul_pl")
        self.passo("lascia_la_tratta", "ripartito_sul_pl", "lontano")

    def ipotesi(self) -> Iterator[str]:
        pl, misure, o = self.pl, self.misure, self.pl.opzioni
        due = "The block works: trains on one track run the same way, at most two of them near the crossing at once."
        yield due if o.treni_per_tratta == 2 else "The block works, and admits one train at a time to each track."
        if o.treni_per_tratta == 2 and o.rilevatore_comando == "approccio" and o.rilevatore_liberazione != "isola":
            yield "A train reaches the road only once the one ahead has left the release device."
        yield "Trains may stop anywhere for any time. They reverse, part or pass a signal at danger only as faults."
        senso = f"That is for the direction {self.senso}." * bool(pl.misure.per_senso)
        if pl.tipo != "utenti":
            frase = "Trains run at {} km/h at most, and are announced {} m before the crossing."
            yield joined(" ", [message(frase, misure.velocita_max_kmh, misure.distanza_comando_m), senso])
        if pl.semibarriere or self.at("in_allontanamento") is not MAI:
            yield "A train is shorter than the distance from the command point to the crossing."
        if pl.protetto:
            segnale = message(
                "The protecting signal is {} m before the crossing. A train that has seen it clear passes it, "
                "though it may be back at danger by then. Braking costs no time.",
                misure.distanza_segnale_m,
            )
            yield joined(" ", [segnale, senso])
        if pl.opzioni.con_ordini and not self._dalla_stazione:
            yield "The block keeps a train at the signal until the one before has left the release device."
        if not pl.opzioni.con_ordini and pl.tipo != "utenti":
            yield "No train passes a signal at danger or runs on sight: after a failure, it may wait for ever."


class Blocco(Parte):
    def __init__(self, pl: Insieme, binario: int, sensi: Sequence[str]) -> None:
        descrizione = "Which way the track is worked"
        super().__init__(pl, f"blocco_{binario}", ["dispari", "pari"], descrizione, "world", se=len(sensi) > 1)

    def orientato(self, senso: str) -> Condition:
        return self.at(senso) if self else SEMPRE

    def collega(self, *, libero: Condition, via_libera: Condition, richiesta: Condition, comando: Condition) -> None:
        ammessa = (
            libero
            & ~via_libera  # no route is set
            & ~richiesta  # no closure is asked for
            & (SEMPRE if self.pl.opzioni.rilevatore_comando == "ideale" else ~comando)
        )
        clausole = ["DELB 2.8", "DELB 2.10", "DELB 3.8", "DELB 3.10", "DELB 4.15", "DELB 4.23"]
        for da, verso in (("dispari", "pari"), ("pari", "dispari")):
            self.passo("inversione", da, verso, ammessa, clausole)
            self.passo("inversione", da, verso, fault="inversione_indebita")
