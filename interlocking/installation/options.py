"""What an installation has beyond its plain type."""

from dataclasses import dataclass, fields
from typing import Literal, get_args, get_origin

from interlocking.errors import ModelError

Tipo = Literal["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv", "senza_barriere", "utenti"]


@dataclass(frozen=True, kw_only=True)
class Opzioni:
    """The defaults are the plain installation. docs/options.md explains each, and `combinations` checks them."""

    di_stazione: bool = False
    segnale: Literal["proprio", "partenza"] = "proprio"
    allarme_c: bool = True
    comando_in_stazione: bool = False
    controllo_luci_vincolante: bool = False
    barriere_sdoppiate: bool = False
    pl_raggruppati: Literal[1, 2, 3, 4] = 1
    doppia_manovra: bool = False

    sul_posto: bool = False
    collegamento: Literal["bloccabile", "non_bloccabile", "assente"] = "bloccabile"
    liberazione_cumulativa: bool = False
    svincolo: bool = False
    regime: Literal["aperto", "parziale", "a_richiesta"] = "aperto"
    sussidio: Literal["no", "tv", "pai_pl"] = "no"

    marcia_a_vista: bool = False
    tasto_soccorso: bool = False
    disabilitabile: bool = False
    liberazione_artificiale: bool = False
    presenziamento: bool = False
    dispositivi_presenziamento: bool = False
    manovre: bool = False
    senso_opposto: bool = False
    fuori_servizio: Literal["no", "A", "B", "DCO"] = "no"

    interruzione: bool = False
    m45: bool = False
    segnali_spenti: bool = False
    chiave: Literal["no", "consenso", "lampada_rossa", "controllo"] = "no"

    tv_in_due_stazioni: bool = False
    esclusione_tv_a: bool = False
    esclusione_tv_b: bool = False
    esclusione_tv_c: bool = False

    rilevatore_comando: Literal["ideale", "circuito", "pedale", "approccio"] = "ideale"
    rilevatore_liberazione: Literal["ideale", "circuito", "pedale", "isola"] = "ideale"
    treni_per_tratta: Literal[1, 2] = 2
    riavvio: bool = False

    def __post_init__(self) -> None:
        for name, values in CHOICES.items():
            value = getattr(self, name)
            if value not in values or type(value) is not type(values[0]):
                limit = " (IEPL 6.3)" if name == "pl_raggruppati" else ""
                raise ModelError(f"`{name}` must be one of {', '.join(map(repr, values))}, not {value!r}{limit}")

    @property
    def chosen(self) -> dict[str, object]:
        """The options that differ from the plain installation."""
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}

    @property
    def con_rilevatori_reali(self) -> bool:
        return (self.rilevatore_comando, self.rilevatore_liberazione) != ("ideale", "ideale")

    @property
    def con_lavori(self) -> bool:
        return self.interruzione or self.m45 or self.chiave != "no"

    @property
    def con_deroghe(self) -> bool:
        """Whether a signal or a lock can be had without the equipment's own checks."""
        return (
            any((self.tasto_soccorso, self.svincolo, self.dispositivi_presenziamento))
            or any((self.esclusione_tv_a, self.esclusione_tv_b, self.esclusione_tv_c))
            or self.collegamento != "bloccabile"
        )

    @property
    def con_ordini(self) -> bool:
        """Whether trains can be given orders. Most procedures for failures fall back on running on sight."""
        return (
            any((self.marcia_a_vista, self.tasto_soccorso, self.presenziamento, self.svincolo, self.m45))
            or any((self.liberazione_artificiale, self.esclusione_tv_b, self.esclusione_tv_c))
            or (self.collegamento, self.fuori_servizio, self.chiave) != ("bloccabile", "no", "no")
        )


CHOICES: dict[str, tuple[object, ...]] = {
    field.name: get_args(field.type) if get_origin(field.type) is Literal else (False, True)
    for field in fields(Opzioni)
}
