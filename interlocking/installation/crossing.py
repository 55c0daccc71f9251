"""A crossing as its claims see it. Each comment names the states that claims expect of a machine."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from interlocking.errors import ModelError
from interlocking.installation.options import Opzioni, Tipo
from interlocking.installation.parameters import Misure
from interlocking.language.conditions import FALSE, Condition, all_of, any_of
from interlocking.language.machine import Machine
from interlocking.language.values import suggestion


def at(machine: Machine | None, *states: str) -> Condition:
    """The machine is in one of these states. False where the crossing has no such machine or state."""
    known = [state for state in states if machine and state in machine.states]
    return machine.at(*known) if machine and known else FALSE


@dataclass(frozen=True, kw_only=True)
class Guasto:
    """What a fault is, in Italian and in English."""

    it: str
    en: str


@dataclass(kw_only=True, eq=False)
class Treno:
    """Where a train really is, and the order that its driver holds."""

    macchina: Machine
    lontano: Condition
    in_attesa: Condition  # before the last signal that can stop it
    prima_del_segnale: Condition  # the same, or too close to it to stop
    annunciato: Condition  # from the command point until it leaves the release device
    inarrestabile: Condition  # past that signal, and not yet clear of the crossing
    sul_pl: Condition  # with any part of it
    in_liberazione: Condition  # on the release device, with its tail clear of the crossing
    ordine: Machine | None = None  # nessuno, a_vista, a_30_kmh, con_consenso, con_conferma
    trattenuto: Condition = FALSE  # it has broken down, and is held where it stands
    dimenticato: Condition = FALSE  # from then until it leaves the section: the equipment does not see it

    @property
    def nome(self) -> str:
        return self.macchina.name.removeprefix("treno_")

    @property
    def a_vista(self) -> Condition:
        return at(self.ordine, "a_vista")

    @property
    def con_cautela(self) -> Condition:
        """It does not rely on the crossing's equipment: it runs on sight, has a closure dispatch, or is held."""
        return at(self.ordine, "a_vista", "con_conferma") | self.trattenuto


@dataclass(kw_only=True, eq=False)
class Percorso:
    """One track in one direction."""

    nome: str
    senso: str
    treni: Sequence[Treno]
    via_libera: Condition = FALSE  # of the protecting signal; for half barriers, of the departure signal
    richiesta: Condition = FALSE  # it asks for the closure
    bloccato: Condition = FALSE  # it holds the barriers down
    consenso: Condition = FALSE  # the signal has the crossing's consent
    deroga: Condition = FALSE  # a button or a released link lets the signal clear without closed barriers
    segnale: Machine | None = None  # via_impedita, via_libera
    tasto: Machine | None = None  # piombato, premuto
    conferma: Machine | None = None  # the closure dispatch: nessuna, data, in_transito
    comando_attivo: Machine | None = None  # inattivo, attivo
    tv: "Tv | None" = None
    esclusione_tv_b: Machine | None = None  # piombato, premuto
    esclusione_tv_c: Machine | None = None  # piombato, premuto


@dataclass(kw_only=True, eq=False)
class Binario:
    numero: int
    percorsi: Sequence[Percorso]
    blocco: Machine | None = None  # dispari, pari
    liberazione_artificiale: Machine | None = None  # piombato, autorizzata, premuto, spiombato
    servizio: Machine | None = None  # in_servizio, concesso, soccorso, fuori_servizio, riattivato_a_dispaccio

    @property
    def treni(self) -> list[Treno]:
        return [treno for percorso in self.percorsi for treno in percorso.treni]

    @property
    def libero(self) -> Condition:
        return all_of(treno.lontano for treno in self.treni)

    @property
    def escluso(self) -> Condition:
        """Its equipment is out of service, even if a dispatch has let trains back on it."""
        return at(self.servizio, "fuori_servizio", "riattivato_a_dispaccio")


@dataclass(kw_only=True, eq=False)
class Barriere:
    macchina: Machine  # aperte, in_discesa, chiuse, in_salita, ferme, tallonate
    controllo: Machine  # their position as the equipment knows it: aperte, intermedie, chiuse, assente
    viste_chiuse: Condition  # by that check
    riapertura_comandata: Condition
    guasto: Condition  # any failure that may keep them from moving, or from being seen to


@dataclass(kw_only=True, eq=False)
class Luci:
    macchina: Machine  # spente, accese
    controllo: Machine  # regolare, buie
    guaste: Condition
    spia: Machine | None = None  # shows them dark where there is no alarm a: spenta, accesa


@dataclass(kw_only=True, eq=False)
class Allarmi:
    """The remote supervision of half barriers."""

    a: Machine  # spento, guasto
    b: Machine  # spenta, accesa
    prolungata_chiusura: Condition  # alarm c, or alarm a where it takes this case
    alimentazione: Machine  # rete, riserva, esaurita
    manutentore: Machine  # assente, sul_posto


@dataclass(kw_only=True, eq=False)
class Pai:
    apparato: Machine  # riposo, scansione, area_libera, ingombro, anormalita
    guasto: Condition
    segnalata: Condition  # the lamp that shows an anomaly is lit


@dataclass(kw_only=True, eq=False)
class Tv:
    consenso: Machine  # assente, richiesto, concesso
    monitor: Machine  # spento, acceso, riacceso
    operatore: Machine  # preme_consenso, preme_video, al_buio
    guasto: Condition


@dataclass(kw_only=True, eq=False)
class Crossing:
    nome: str
    descrizione: str
    tipo: Tipo
    misure: Misure
    opzioni: Opzioni
    binari: Sequence[Binario] = ()
    macchine: list[Machine] = field(default_factory=list)
    ipotesi: list[str] = field(default_factory=list)
    sbarrata: Condition = FALSE  # the road is barred, by the barriers or by an attendant
    guasto: Condition = FALSE  # any failure, or works
    altra_richiesta: Condition = FALSE  # something other than an announced train may keep the road closed

    centralina: Machine | None = None  # the control machine: aperto, preavviso, discesa, chiuso, salita
    barriere: Barriere | None = None  # of split barriers, those at the exits, which close last
    barriere_di_entrata: Barriere | None = None
    altre_barriere: list[Barriere] = field(default_factory=list)  # of the crossings under the same consent
    luci: Luci | None = None
    strada: Machine | None = None  # between full barriers: libera, veicolo, ostacolo, oggetto_piccolo
    spia_apertura: Machine | None = None  # spenta, accesa
    allarmi: Allarmi | None = None
    pai: Pai | None = None
    esclusione_tv_a: Machine | None = None  # piombato, premuto

    guardiano: Machine | None = None  # attesa, chiude, concede, riapre
    antiregressore: Machine | None = None  # piombato, spiombato
    svincolo: Machine | None = None  # piombato, spiombato
    leva: Machine | None = None  # automatica, manuale, and the state that authorises each
    regime: Machine | None = None  # aperto, chiuso
    nulla_osta: list[Machine] = field(default_factory=list)  # of each station: negato, concesso
    stazione: Machine | None = None  # abilitata, disabilitata
    presenziante: Machine | None = None  # assente, sul_posto, sbarra, conferma
    limitazione: Machine | None = None  # the 30 km/h order: nessuna, in_vigore
    manovra: Machine | None = None  # shunting: lontano, attende, autorizzato, sul_pl
    treno_contrario: Machine | None = None  # as shunting, and a_vista, sul_pl_a_vista
    cancello: Machine | None = None  # of a user's crossing: chiuso, aperto, lasciato_aperto

    lavori: Machine | None = None  # nessuno, interruzione, m45, m45_a_segnali_spenti, con_chiave, and steps to it
    lavori_al_sussidio: Machine | None = None  # nessuno, in_corso
    chiave: Machine | None = None  # inserita, estratta, inefficace
    lampada_bianca: Machine | None = None  # spenta, accesa
    lampada_rossa: Machine | None = None  # spenta, accesa
    ora: Machine | None = None  # giorno, notte

    @property
    def percorsi(self) -> Sequence[Percorso]:
        return [percorso for binario in self.binari for percorso in binario.percorsi]

    @property
    def treni(self) -> list[Treno]:
        return [treno for binario in self.binari for treno in binario.treni]

    @property
    def protetto(self) -> bool:
        """Whether signals protect it (IEPL 1.8, 1.9)."""
        return self.tipo not in ("semibarriere", "utenti") and self.opzioni.collegamento != "assente"

    @property
    def automatico(self) -> bool:
        return self.tipo not in ("manovrate_a_distanza", "utenti")

    @property
    def treno_sul_pl(self) -> Condition:
        return any_of(treno.sul_pl for treno in self.treni)

    @property
    def treno_annunciato(self) -> Condition:
        return any_of(treno.annunciato for treno in self.treni)

    @property
    def tratta_libera(self) -> Condition:
        """No train or other movement is in the section."""
        others = (other.at("lontano") for other in (self.manovra, self.treno_contrario) if other)
        return all_of((binario.libero for binario in self.binari), others)

    @property
    def lavori_in_corso(self) -> Condition:
        return at(self.lavori, "interruzione", "m45", "m45_a_segnali_spenti", "con_chiave")

    def secondo_il_tipo(
        self, *, semi: str = "", automatiche: str = "", manovrate: str = "", senza: str = ""
    ) -> list[str]:
        """The clauses for this type, from lists such as "IEPL 6.5, IEPL 6.9": the rules treat each type apart."""
        by_type = {"semibarriere": semi, "manovrate_a_distanza": manovrate, "senza_barriere": senza, "utenti": ""}
        return [clause for clause in by_type.get(self.tipo, automatiche).split(", ") if clause]

    def macchina(self, nome: str) -> Machine:
        by_name = {machine.name: machine for machine in self.macchine}
        if nome not in by_name:
            raise ModelError(f"'{self.nome}' has no machine '{nome}': {suggestion(nome, by_name)}")
        return by_name[nome]
