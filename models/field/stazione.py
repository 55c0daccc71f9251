"""Devices of the station and of the link: signals, routes, a switched command point, the maintenance key."""

from collections.abc import Iterator

from interlocking import Condition

from ..commi import della_chiave
from ..parte import Insieme, Parte


class Segnale(Parte):
    def __init__(self, pl: Insieme, via: str) -> None:
        nome = f"{'partenza' if pl.semibarriere else 'segnale'}_{via}"
        descrizione = "The departure signal of the neighbouring station" if pl.semibarriere else "The protecting signal"
        stati = ["via_impedita", "via_libera", "bloccato"]
        super().__init__(pl, nome, stati, descrizione, se=pl.semibarriere or pl.protetto)
        self.via_libera = self.at("via_libera", "bloccato").named(f"via_libera_{via}", "The signal shows clear")

    def collega(self, ammessa: Condition) -> None:
        """segnali.py has every term of `ammessa`."""
        clausole = self.pl.secondo_il_tipo(
            semi="IEPL 7.1", automatiche="IEPL 1.7a, IEPL 6.1", manovrate="IEPL 1.7a, IEPL 8.1", senza="IEPL 13.3"
        )
        # Clearing also waits for the line ahead, so it may take any time. Staff may close it at any moment.
        self.passo("apri", "via_impedita", "via_libera", ammessa, clausole)
        self.subito("chiudi", "via_libera", "via_impedita", ~ammessa, clausole)
        self.passo("chiudi_a_mano", "via_libera", "via_impedita", clausole="IEPL 4.14")
        self.passo("si_blocca", "via_libera", "bloccato", fault="segnale_bloccato")
        self.passo("si_apre_da_solo", "via_impedita", "bloccato", fault="segnale_intempestivo")


class Itinerario(Parte):
    """A route from a departure signal is set for the train that stands there, and may be cancelled (IEPL 6.2)."""

    def __init__(self, pl: Insieme, via: str) -> None:
        stati, presente = ["nessuno", "formato", "annullato"], pl.opzioni.segnale == "partenza"
        super().__init__(pl, f"itinerario_{via}", stati, "The departure route", "world", se=presente)

    def collega(self, *, in_partenza: Condition, partito: Condition, strada_liberata: Condition) -> None:
        self.subito("forma", ["nessuno", "annullato"], "formato", in_partenza, "IEPL 6.2")
        self.subito("percorso", "formato", "nessuno", ~in_partenza & partito)
        self.subito("annulla", "formato", "annullato", ~in_partenza & ~partito, "IEPL 6.2")
        self.subito("riaperto", "annullato", "nessuno", strada_liberata & ~in_partenza)

    def ipotesi(self) -> Iterator[str]:
        yield (
            "A departure route asks for the closure as a train does. It may be cancelled with its signal at danger, "
            "and a lock that it has had stays."
        )


class Attivazione(Parte):
    """The command point in a station counts trains only while a route, a button or the disabling keeps it active."""

    def __init__(self, pl: Insieme, via: str) -> None:
        descrizione, presente = "Whether the command point is active", pl.opzioni.comando_in_stazione
        super().__init__(pl, f"attivazione_{via}", ["inattivo", "attivo"], descrizione, se=presente)

    def collega(self, *, via_libera: Condition, treno_rilevato: Condition, disabilitata: Condition) -> None:
        in_uso = via_libera | treno_rilevato | disabilitata
        self.passo("itinerario", "inattivo", "attivo", clausole="IEPL 7.11")
        self.passo("fine_itinerario", "attivo", "inattivo", ~in_uso, "IEPL 7.11")
        self.subito("disabilitazione", "inattivo", "attivo", disabilitata, "IEPL 7.14")
        self.passo("cade", "attivo", "inattivo", fault="comando_disattivato")


class Collegamento(Parte):
    """Failed, it withholds the consent or the reopening, until the keeper releases it (IEPL 8.12, 8.13a)."""

    def __init__(self, pl: Insieme) -> None:
        descrizione = "The link between the barriers and the signals"
        super().__init__(pl, "collegamento", ["efficiente", "guasto"], descrizione, se=pl.opzioni.svincolo)

    def collega(self) -> None:
        self.passo("guasto", "efficiente", "guasto", clausole=["IEPL 8.12", "IEPL 8.13a"])
        self.passo("riparazione", "guasto", "efficiente")


class Chiave(Parte):
    def __init__(self, pl: Insieme) -> None:
        stati, presente = ["inserita", "estratta", "inefficace"], pl.opzioni.chiave != "no"
        super().__init__(pl, "chiave", stati, "The maintenance key", se=presente)
        self.estratta = self.at("estratta")
        self.clausole = della_chiave(pl.opzioni)

    def collega(self, in_mano: Condition) -> None:
        self.subito("esce", "inserita", "estratta", in_mano, self.clausole)
        if self.pl.opzioni.chiave == "lampada_rossa":
            # The red lamp is there because this device may not act.
            self.subito("esce_a_vuoto", "inserita", "inefficace", in_mano, self.clausole)
        self.subito("rientra", ["estratta", "inefficace"], "inserita", ~in_mano, self.clausole)
        self.passo("si_incolla", "estratta", "inefficace", fault="contatto_chiave_incollato")


class LampadaRossa(Parte):
    def __init__(self, pl: Insieme) -> None:
        presente = pl.opzioni.chiave == "lampada_rossa"
        super().__init__(pl, "lampada_rossa", ["spenta", "accesa", "incollata"], "Lit when the key acts", se=presente)
        self.accesa = self.at("accesa", "incollata")

    def collega(self, chiave: Chiave) -> None:
        self.subito("accendi", "spenta", "accesa", chiave.estratta, chiave.clausole)
        self.subito("spegni", "accesa", "spenta", ~chiave.estratta, chiave.clausole)
        self.passo("si_incolla", ["spenta", "accesa"], "incollata", fault="spia_incollata")
