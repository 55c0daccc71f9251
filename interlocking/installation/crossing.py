"""A crossing as its claims see it. Each comment names the states that claims expect of a machine."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from interlocking.errors import ModelError
from interlocking.installation.project import Dichiarazioni, Logica, Progetto
from interlocking.language.claims import Claim
from interlocking.language.conditions import FALSE, Condition, all_of, any_of
from interlocking.language.machine import Machine
from interlocking.language.terminals import Terminal
from interlocking.language.values import suggestion


def at(machine: Machine | None, *states: str) -> Condition:
    """The machine is in one of these states. False where the crossing has no such machine or state."""
    known = [state for state in states if machine and state in machine.states]
    return machine.at(*known) if machine and known else FALSE


class Dispositivo(Machine):
    """A machine that knows every state that it can have, also those that this installation lacks."""

    stati_possibili: Collection[str] = ()


def in_stato(machine: Machine | None, *states: str) -> Condition:
    """As `at`, but a state that such a device never has is an error."""
    if isinstance(machine, Dispositivo) and (unknown := set(states) - {*machine.stati_possibili, *machine.states}):
        raise ModelError(f"'{machine.name}' never has a state '{min(unknown)}'")
    return at(machine, *states)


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
        return in_stato(self.ordine, "a_vista")

    @property
    def con_cautela(self) -> Condition:
        """It does not rely on the crossing's equipment."""
        return (in_stato(self.ordine, "a_vista", "con_conferma") | self.trattenuto).named(
            f"con_cautela_{self.nome}", "The train runs on sight, has a closure dispatch, or is held"
        )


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
    comando: Machine | None = None  # a real detector at the command point: in_avaria, in_riparazione
    liberazione: Machine | None = None  # the release device: libero, occupato, guasto; or as `comando`
    contromano: Machine | None = None  # a wrong-way train on its detectors: sulla_liberazione, sul_comando, uscito
    itinerario: Machine | None = None  # of a departure signal: nessuno, formato, annullato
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
        return in_stato(self.servizio, "fuori_servizio", "riattivato_a_dispaccio")


@dataclass(kw_only=True, eq=False)
class Barriere:
    macchina: Machine  # aperte, in_discesa, chiuse, in_salita, ferme, tallonate
    controllo: Machine  # their position as the equipment knows it: aperte, intermedie, chiuse, assente
    meccanismo: Machine | None = None  # their drive: efficiente, guasto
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
    consenso: Machine | None  # of the reference logic: assente, richiesto, concesso
    monitor: Machine | None  # likewise: spento, acceso, riacceso
    operatore: Machine  # preme_consenso, preme_video, al_buio
    guasto: Condition


@dataclass(kw_only=True, eq=False)
class Crossing(Progetto):
    """`guasto`, `altra_richiesta` and each route's `deroga` follow from its devices, beside what the caller gives."""

    nome: str
    descrizione: str
    binari: Sequence[Binario] = ()
    macchine: list[Machine] = field(default_factory=list)
    ipotesi: list[str] = field(default_factory=list)
    morsetti: Sequence[Terminal] = ()
    logica: Sequence[Machine] = ()  # the machines behind the terminals
    programma: Logica | None = None  # the user's own logic, where it takes the place of ours
    dichiarazioni: Dichiarazioni = field(default_factory=Dichiarazioni)
    sbarrata: Condition = FALSE  # the road is barred, by the barriers or by an attendant
    logica_ferma: Condition = FALSE  # it has stopped, where that is an ordinary failure
    guasto: Condition = FALSE  # any failure, or works
    altra_richiesta: Condition = FALSE  # something other than an announced train may keep the road closed

    centralina: Machine | None = None  # the control machine: aperto, preavviso, discesa, chiuso, salita
    barriere: Barriere | None = None  # of split barriers, those at the exits, which close last
    barriere_di_entrata: Barriere | None = None
    altre_barriere: list[Barriere] = field(default_factory=list)  # of the crossings under the same consent
    luci: Luci | None = None
    suoneria: Machine | None = None  # efficiente, muta
    alimentazione: Machine | None = None  # rete, riserva, esaurita
    sensore: Machine | None = None  # of the PAI-PL, or the TV's picture: libera, ingombra, guasto
    strada: Machine | None = None  # between full barriers: libera, veicolo, ostacolo, oggetto_piccolo
    intralcio: Machine | None = None  # of this closure's scan, by an obstacle or a failed sensor: nessuno, avvenuto
    spia_apertura: Machine | None = None  # spenta, accesa
    allarmi: Allarmi | None = None
    pai: Pai | None = None
    esclusione_tv_a: Machine | None = None  # piombato, premuto

    guardiano: Machine | None = None  # attesa, chiude, concede, riapre
    arresto: Machine | None = None  # his duty to stop the trains for an obstacle: nessuno, chiesto
    collegamento: Machine | None = None  # of a link that can be released: efficiente, guasto
    ripristino: Machine | None = None  # the maintainer's reset of locks and counts: riposo, premuto
    ripresa: Machine | None = None  # from a restart: regolare, logica_ferma, in_chiusura, da_ripristinare
    riarmo: Machine | None = None  # his leave for alarm a to end: negato, dato
    segnalazione: Machine | None = None  # of damage that raised no alarm: nessuna, ricevuta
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
    mezzo_d_opera: Machine | None = None  # on a closed line: lontano, sul_pl
    ora: Machine | None = None  # giorno, notte

    def __post_init__(self) -> None:
        guasti = [
            *(barriere.guasto for barriere in self.ogni_barriera),
            *([self.luci.guaste] if self.luci else []),
            *(in_stato(percorso.liberazione, "guasto") for percorso in self.percorsi),
            in_stato(self.collegamento, "guasto"),
            self.logica_ferma,
            *(at(rilevatore, stato) for rilevatore in self.rilevatori for stato in ("in_avaria", "in_riparazione")),
            *(in_stato(self.ripresa, stato) for stato in ("logica_ferma", "in_chiusura", "da_ripristinare")),
        ]
        self.guasto = any_of(self.guasto, guasti, self.lavori_in_corso).named("guasto", "A failure, or works")
        self.altra_richiesta = any_of(
            self.altra_richiesta,
            self.movimento_chiede,
            (in_stato(percorso.contromano, "sul_comando", "uscito") for percorso in self.percorsi),
            in_stato(self.leva, "manuale", "verso_automatica"),
            (in_stato(binario.servizio, "soccorso") for binario in self.binari),
            (in_stato(percorso.itinerario, "annullato") for percorso in self.percorsi),
        )
        for percorso in self.percorsi:
            percorso.deroga |= any_of(
                in_stato(percorso.tasto, "premuto"),
                in_stato(self.presenziante, "conferma"),
                in_stato(self.svincolo, "spiombato"),
            )

    @property
    def ogni_barriera(self) -> list[Barriere]:
        return [barriere for barriere in (self.barriere, self.barriere_di_entrata, *self.altre_barriere) if barriere]

    @property
    def percorsi(self) -> Sequence[Percorso]:
        return [percorso for binario in self.binari for percorso in binario.percorsi]

    @property
    def movimento_chiede(self) -> Condition:
        """A shunting move or a wrong-way train needs the closure. A disabled station must command it (IEPL 7.14)."""
        con_comando = self.opzioni.comando_in_stazione and not self.binari[0].blocco
        illegale = in_stato(self.treno_contrario if con_comando else None, "a_vista", "sul_pl_a_vista")
        chiesta = (
            in_stato(altro, "attende", "autorizzato", "sul_pl") for altro in (self.manovra, self.treno_contrario)
        )
        return any_of(chiesta, illegale & in_stato(self.stazione, "disabilitata"))

    @property
    def rilevatori(self) -> list[Machine]:
        """The real detectors of trains."""
        tutti = (macchina for percorso in self.percorsi for macchina in (percorso.comando, percorso.liberazione))
        return list(dict.fromkeys(macchina for macchina in tutti if macchina and "in_avaria" in macchina.states))

    @property
    def con_dettagli(self) -> bool:
        """Whether the detail claims apply: they describe the reference logic, with ideal detectors and no restart."""
        return self.centralina is not None and not (self.opzioni.con_rilevatori_reali or self.opzioni.riavvio)

    @property
    def treni(self) -> list[Treno]:
        return [treno for binario in self.binari for treno in binario.treni]

    @property
    def treno_sul_pl(self) -> Condition:
        return any_of(treno.sul_pl for treno in self.treni)

    @property
    def treno_annunciato(self) -> Condition:
        return any_of(treno.annunciato for treno in self.treni).named("treno_annunciato", "Some train is announced")

    @property
    def tratta_libera(self) -> Condition:
        """No train or other movement is in the section."""
        others = (other.at("lontano") for other in (self.manovra, self.treno_contrario) if other)
        return all_of((b.libero for b in self.binari), others).named("tratta_libera", "Nothing is in the section")

    @property
    def lavori_in_corso(self) -> Condition:
        m45 = ("m45", "m45_senza_inibizione", "m45_a_segnali_spenti", "spenti_di_notte")
        return in_stato(self.lavori, "interruzione", *m45, "con_chiave")

    @property
    def tempo_di_risposta(self) -> Fraction:
        """All that claims know of the logic: the longest from a change of an input to its answer, timers aside."""
        return self.programma.ritardo if self.programma else Fraction(0)

    @property
    def affermazioni(self) -> Sequence[Claim]:
        """The claims that the logic brings with it."""
        return self.programma.affermazioni if self.programma else ()

    @property
    def non_cablati(self) -> list[str]:
        """The terminals that the logic neither reads nor drives."""
        return [m.name for m in self.morsetti if self.programma and not self.programma.cablato(m.name)]

    def morsetto(self, nome: str) -> Condition:
        """A terminal's condition. False if the crossing has no such terminal, or nothing drives it."""
        return next((morsetto.condition for morsetto in self.morsetti if morsetto.name == nome), FALSE)

    def macchina(self, nome: str) -> Machine:
        by_name = {machine.name: machine for machine in self.macchine}
        if nome not in by_name:
            raise ModelError(f"'{self.nome}' has no machine '{nome}': {suggestion(nome, by_name)}")
        return by_name[nome]
