"""Puts a logic behind a site's terminals, and describes the whole for the claims."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from interlocking import Condition, Machine, ModelError, all_of
from interlocking import installation as descritto
from interlocking.installation import Crossing, Logica, Programma, at
from interlocking.language.terminals import Terminal
from interlocking.language.values import number_text, suggestion

from .impianto import Impianto
from .morsetti import uscite
from .parte import MAI, Parte
from .sito import Binario, Chiusura, Via
from .staff import personale
from .staff.conoscenze import DelTreno
from .world.treni import Treno

Descritto = TypeVar("Descritto")


def monta(
    pl: Impianto, descrizione: str, nostra: Callable[[Sequence[str]], Logica], programma: Programma | None = None
) -> Crossing:
    """The second pass, with the user's `programma` if there is one, and the reference logic otherwise."""
    if programma is None and (motivo := _fuori_portata(pl)):
        via = f"`interlocking init {pl.tipo} --logic` with the same keys writes a program to start from"
        raise ModelError(f"the built-in logic cannot serve {motivo}: {via}")
    previste = dict(uscite(pl.sito, pl.personale))
    ingressi = {nome: morsetto.condition for nome, morsetto in pl.ingressi.elenco.items()}
    logica = programma(ingressi, list(previste)) if programma else nostra(list(previste))
    if programma and (ignote := logica.uscite.keys() - previste.keys()):
        raise ModelError(f"{pl.tipo} has no output terminal '{min(ignote)}': {suggestion(min(ignote), previste)}")
    if pl.misure.impulso_minimo_ms and pl.misure.exactly("impulso_minimo_ms") < logica.ciclo * 1000:
        ciclo = number_text(logica.ciclo * 1000)
        raise ModelError(
            f"`impulso_minimo_ms` is below the cycle of {ciclo} ms, so a scan can miss a pulse: scan faster"
        )
    if pl.opzioni.riavvio and logica.ferma is MAI:
        raise ModelError("`riavvio` is true, and this logic has no restart")
    morsetti = [
        Terminal(nome, "output", logica.uscite.get(nome, MAI).named(nome, senso), senso)
        for nome, senso in previste.items()
    ]
    # A signal that the program does not hold at danger may clear for any train.
    libere = {f"consenso_{via.nome}": via.richiesta for via in pl.ingressi.vie if pl.protetto}
    pl.collega(logica, libere | {m.name: m.condition for m in morsetti if m.name in logica.uscite})
    logica.completa(pl.macchine)
    return _Descrizione(pl, logica).crossing(descrizione, [*pl.ingressi.elenco.values(), *morsetti], bool(programma))


def _fuori_portata(pl: Impianto) -> str:
    o, due_sensi = pl.opzioni, pl.personale.sa.due_sensi
    if o.rilevatore_liberazione == "pedale":
        return ""  # No logic can serve it, and the proof shows why.
    if not pl.semibarriere:
        return f"`rilevatore_comando` as '{o.rilevatore_comando}' on {pl.tipo}" * (o.rilevatore_comando != "ideale")
    if due_sensi and o.con_rilevatori_reali:
        return "detectors that know no direction, on a track that is worked both ways"
    uno_solo = o.rilevatore_comando == "pedale" or (
        o.rilevatore_liberazione == "isola" and o.rilevatore_comando != "approccio"
    )
    return "these detectors unless `treni_per_tratta` is 1" * (uno_solo and o.treni_per_tratta == 2)


class _Descrizione:
    def __init__(self, impianto: Impianto, logica: Logica) -> None:
        self.pl, self.staff, self.ingressi, self.logica = impianto.sito, impianto.personale, impianto.ingressi, logica
        self._interne = {macchina.name: macchina for macchina in logica.macchine}
        self._posti = dict(self._posti_tv())

    def crossing(self, descrizione: str, morsetti: list[Terminal], del_progettista: bool) -> Crossing:
        pl, staff = self.pl, self.staff
        if del_progettista:
            # Its machines are its own affair, whatever they are called.
            self._interne = {}
        interna = self._interne.get
        chiuse = all_of(aste.at("chiuse") for aste in pl.ogni_barriera)
        sbarrata = chiuse if pl.barriere else pl.cancello.at("chiuso") if pl.cancello else pl.luci.at("accese")
        return _descrivi(
            Crossing,
            pl,
            staff,
            nome=pl.tipo,
            descrizione=descrizione,
            tipo=pl.tipo,
            misure=pl.misure,
            opzioni=pl.opzioni,
            binari=[self._binario(*binario) for binario in zip(pl.binari, staff.binari, strict=True)],
            macchine=[*self.logica.macchine, *pl.macchine, *staff.macchine],
            ipotesi=list(dict.fromkeys([*pl.ipotesi, *staff.ipotesi, *self.logica.ipotesi])),
            morsetti=morsetti,
            logica=self.logica.macchine,
            programma=self.logica if del_progettista else None,
            sbarrata=(sbarrata | staff.presenziante.sbarra).named("strada_sbarrata", "The road is really barred"),
            centralina=interna("centralina") or interna("manovra"),
            barriere=self._barriere(pl.barriere),
            barriere_di_entrata=self._barriere(pl.barriere_di_entrata),
            altre_barriere=[barriere for barriere in map(self._barriere, pl.altre_barriere) if barriere],
            luci=self._luci(),
            spia_apertura=interna("spia_apertura"),
            allarmi=self._allarmi(),
            pai=self._pai(),
            logica_ferma=self.logica.ferma if pl.ripresa else MAI,
            nulla_osta=[stazione.macchina for stazione in staff.nulla_osta if stazione.macchina],
            treno_contrario=staff.contrario.macchina,
            lampada_bianca=interna("lampada_bianca"),
        )

    def _binario(self, binario: Binario, addetti: personale.Binario) -> descritto.Binario:
        return _descrivi(
            descritto.Binario,
            binario,
            addetti,
            numero=binario.numero,
            percorsi=[self._percorso(*via) for via in zip(binario.vie, addetti.vie, strict=True)],
            liberazione_artificiale=addetti.artificiale.macchina,
        )

    def _percorso(self, via: Via, addetti: personale.Via) -> descritto.Percorso:
        pl, staff = self.pl, self.staff
        bloccato = self._fuori_riposo(f"{'annunci' if pl.semibarriere else 'bloccamento'}_{via.nome}")
        return _descrivi(
            descritto.Percorso,
            via,
            addetti,
            nome=via.nome,
            senso=via.senso,
            treni=[self._treno(*treno) for treno in zip(via.treni, addetti.treni, strict=True)],
            via_libera=via.segnale.via_libera if via.segnale else staff.regime.at("chiuso"),
            richiesta=bloccato if pl.semibarriere else addetti.richiesta,
            bloccato=bloccato,
            comando_attivo=via.attivazione.macchina,
            tv=self._posti.get(addetti.posto_tv),
            esclusione_tv_c=staff.esclusioni_tv_c[addetti.posto_tv].macchina,
        )

    def _fuori_riposo(self, nome: str) -> Condition:
        memoria = self._interne.get(nome)
        return ~memoria.at(memoria.initial_name) if memoria else MAI

    def _treno(self, treno: Treno, riferito: DelTreno) -> descritto.Treno:
        return _descrivi(
            descritto.Treno,
            treno,
            macchina=_presente(treno.macchina),
            ordine=self.staff.ordini[riferito].macchina,
            trattenuto=treno.fermo,
        )

    def _barriere(self, aste: Chiusura) -> descritto.Barriere | None:
        if not aste.macchina:
            return None
        return descritto.Barriere(
            macchina=aste.macchina,
            controllo=_presente(aste.controllo.macchina),
            meccanismo=aste.meccanismo.macchina,
            viste_chiuse=self.ingressi.chiusure[aste.suffisso],
            riapertura_comandata=self.staff.uscita(aste.comandi[1]),
            guasto=aste.guaste,
        )

    def _luci(self) -> descritto.Luci | None:
        luci, controllo = self.pl.luci, self.pl.controllo_luci.macchina
        if not (luci.macchina and controllo):
            return None
        spia = self._interne.get("spia_luci") or self._interne.get("allarme_alimentazione")
        return descritto.Luci(macchina=luci.macchina, controllo=controllo, guaste=luci.guaste, spia=spia)

    def _allarmi(self) -> descritto.Allarmi | None:
        if not (allarme := self._interne.get("allarme_a")):
            return None
        return descritto.Allarmi(
            a=allarme,
            b=self._interne["allarme_b"],
            prolungata_chiusura=self.staff.uscita("allarme_c") | at(allarme, "prolungata_chiusura"),
            alimentazione=_presente(self.pl.alimentazione.macchina),
            manutentore=_presente(self.staff.manutentore.macchina),
        )

    def _pai(self) -> descritto.Pai | None:
        if not (apparato := self._interne.get("pai")):
            return None
        lampada = self.staff.uscita("luce_rossa_pai" if self.pl.opzioni.di_stazione else "allarme_alimentazione")
        return descritto.Pai(apparato=apparato, guasto=self.pl.sensore.at("guasto"), segnalata=lampada)

    def _posti_tv(self) -> Iterator[tuple[str, descritto.Tv]]:
        for posto, operatore in self.staff.operatori.items():
            tv = descritto.Tv(
                consenso=self._interne.get(f"consenso_tv{posto}"),
                monitor=self._interne.get(f"monitor{posto}"),
                operatore=_presente(operatore.macchina),
                guasto=self.pl.sensore.at("guasto"),
            )
            yield posto, tv


def _descrivi(classe: type[Descritto], *parti: object, **altro: Any) -> Descritto:
    """Each field takes the parts' device or condition of the same name, so a new one needs no line here."""
    nomi = [nome for nome in inspect.signature(classe).parameters if nome not in altro]
    campi = {nome: getattr(parte, nome) for parte in parti for nome in nomi if hasattr(parte, nome)}
    dispositivi = {nome: campo.macchina for nome, campo in campi.items() if isinstance(campo, Parte)}
    return classe(**altro, **dispositivi, **{nome: c for nome, c in campi.items() if isinstance(c, Condition)})


def _presente(macchina: Machine | None) -> Machine:
    assert macchina
    return macchina
