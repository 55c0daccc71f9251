"""The road side: the lights, the bell, what is between the barriers, a user's gates, and the power that feeds it."""

from collections.abc import Iterator

from interlocking import Condition
from interlocking.language.messages import message

from ..parte import SEMPRE, Insieme, Parte


class Luci(Parte):
    def __init__(self, pl: Insieme) -> None:
        stati, presenti = ["spente", "accese", "guaste", "escluse"], pl.tipo != "utenti" and pl.misure.con_luci
        facoltativi = {"disalimentate": pl.con_barriere}
        super().__init__(pl, "luci", stati, "The road lights", "world", se=presenti, facoltativi=facoltativi)
        self.guaste = self.at("guaste", "disalimentate").named(
            "luci_guaste", "The lights have failed, or have no power"
        )
        self.clausole = pl.secondo_il_tipo(
            semi="IEPL 7.1", automatiche="IEPL 6.9", manovrate="IEPL 8.22", senza="IEPL 13.3"
        )

    def collega(self, comandate: Condition, *, senza_energia: Condition, ripara: Condition) -> None:
        self.subito("accendi", "spente", "accese", comandate, self.clausole)
        self.subito("spegni", "accese", "spente", ~comandate, self.clausole)
        self.passo("guasto", ["spente", "accese"], "guaste", clausole=self.clausole)
        self.passo("riparazione", "guaste", "spente", ripara & ~comandate)
        self.subito("manca_energia", ["spente", "accese"], "disalimentate", senza_energia)
        self.subito("torna_energia", "disalimentate", "accese", comandate & ~senza_energia)
        self.subito("torna_energia", "disalimentate", "spente", ~comandate & ~senza_energia)
        self.passo("restano_escluse", "spente", "escluse", fault="luci_lasciate_escluse")

    def ipotesi(self) -> Iterator[str]:
        yield "The road lights may fail at any time, and are repaired only between closures."
        if self.pl.tipo == "senza_barriere":
            yield "A loss of power counts as a failure of the lights."
            yield "Lit lights count as barring the road (IEPL 13.1). The signals act as those of automatic barriers."


class Suoneria(Parte):
    """It sounds while it is driven and has power. Nothing checks it."""

    def __init__(self, pl: Insieme) -> None:
        stati = ["efficiente", "muta"]
        super().__init__(pl, "campana", stati, "The bell that warns the road", "world", se=pl.tipo != "utenti")

    def collega(self) -> None:
        self.passo("ammutolisce", "efficiente", "muta", fault="suoneria_muta")


class Alimentazione(Parte):
    def __init__(self, pl: Insieme) -> None:
        stati, presente = ["rete", "riserva", "esaurita"], pl.con_barriere
        super().__init__(pl, "alimentazione", stati, "The power supply", "world", se=presente)
        self.esaurita = self.at("esaurita")

    def collega(self) -> None:
        clausole = self.pl.secondo_il_tipo(semi="IEPL 7.1, IEPL 7.3", automatiche="IEPL 6.4")
        self.passo("manca_rete", "rete", "riserva", clausole=clausole)
        # The reserve differs from site to site, so it may last any time.
        self.passo("riserva_finita", "riserva", "esaurita", clausole=clausole)
        self.passo("torna_rete", ["riserva", "esaurita"], "rete")

    def ipotesi(self) -> Iterator[str]:
        yield (
            "Power may go and return at any time. With the reserve spent, lights and bell are off and the barriers "
            "stop where they are. Detectors and the logic go on working, and forget nothing."
        )


class Strada(Parte):
    def __init__(self, pl: Insieme) -> None:
        # Only full barriers have anything that looks at the area, so elsewhere a vehicle stands for every obstacle.
        altro = dict.fromkeys(["ostacolo", "oggetto_piccolo"], pl.barriere_complete)
        descrizione, presente = "The largest thing that is on the crossing", pl.tipo != "utenti"
        super().__init__(pl, "strada", ["libera", "veicolo"], descrizione, "world", se=presente, facoltativi=altro)
        self.ingombra = self.at("veicolo", "ostacolo")

    def collega(self, chiuse: Condition) -> None:
        aperta = ~chiuse if self.pl.barriere_complete else SEMPRE
        sgombra = ["libera", "oggetto_piccolo"]
        # Drivers may ignore the lights, and drive round half barriers. Full ones trap whoever is inside.
        self.passo("entra_veicolo", sgombra, "veicolo", aperta, "RCT 4.23")
        self.passo("esce_veicolo", "veicolo", "libera", aperta)
        self.passo("arriva_ostacolo", sgombra, "ostacolo", clausole="RCT 4.23")
        self.passo("cade_oggetto", "libera", "oggetto_piccolo")
        self.passo("rimozione", ["ostacolo", "oggetto_piccolo"], "libera")

    def ipotesi(self) -> Iterator[str]:
        yield "People and animals on the crossing are left out."


class Intralcio(Parte):
    """A fact of the past, which only claims read: a PAI-PL scans once, so a spoilt scan outlasts its cause."""

    def __init__(self, pl: Insieme) -> None:
        descrizione = "Whether an obstacle or a failed PAI-PL has stood in the way of this closure's scan"
        super().__init__(pl, "intralcio", ["nessuno", "avvenuto"], descrizione, "world", se=pl.sussidio == "pai_pl")

    def collega(self, chiuse: Condition, *, ingombra: Condition, sensore_guasto: Condition) -> None:
        self.subito("avviene", "nessuno", "avvenuto", chiuse & (ingombra | sensore_guasto))
        self.subito("decade", "avvenuto", "nessuno", ~chiuse)


class Cancello(Parte):
    """The user looks for trains, crosses, and locks the gates or forgets to."""

    def __init__(self, pl: Insieme) -> None:
        stati = ["chiuso", "aperto", "lasciato_aperto"]
        super().__init__(pl, "cancello", stati, "The gates", "world", se=pl.tipo == "utenti")

    def collega(self, treno_in_vista: Condition) -> None:
        self.passo("apre", "chiuso", "aperto", ~treno_in_vista, ["IEPL 14.1", "IEPL 14.2"])
        self.passo("apre_senza_guardare", "chiuso", "aperto", fault="apertura_senza_guardare")
        self.passo("richiude", ["aperto", "lasciato_aperto"], "chiuso", clausole="IEPL 14.2")
        self.passo("dimentica", "aperto", "lasciato_aperto", clausole="IEPL 14.4")

    def ipotesi(self) -> Iterator[str]:
        yield message(
            "A user sees a train from {} m, and may take any time to cross.", self.pl.misure.distanza_comando_m
        )
