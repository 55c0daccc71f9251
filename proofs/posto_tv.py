"""Detail of the reference logic's TV consent and monitor."""

from interlocking import Always, Condition, Machine, OnlyAfter, Within
from interlocking.installation import Crossing, Tv

from .comuni import Esiti, fine_chiusura, solo_se
from .tv import RIACCENSIONE_S, TV, posti


def claims(pl: Crossing) -> Esiti:
    for posto, stazione in posti(pl).items():
        assert pl.barriere
        yield from _richiesta(pl, posto, pl.barriere.macchina.at("chiuse"), stazione)
        yield from _video(posto, stazione)


def _richiesta(pl: Crossing, tv: Tv, chiuse: Condition, stazione: str) -> Esiti:
    assert tv.consenso
    assert tv.monitor
    yield solo_se(
        f"consenso_tv_solo_su_richiesta[sguardo{stazione}]",
        tv.operatore.fires("guarda"),
        tv.monitor.at("acceso"),
        clauses=TV,
        description="The operator judges the area only on a monitor that the request for consent has lit.",
    )
    yield solo_se(
        f"consenso_tv_solo_su_richiesta[richiesta{stazione}]",
        tv.consenso.at("richiesto"),
        chiuse & ~fine_chiusura(pl),
        clauses=TV,
        description="TV consent is asked for only once the barriers are confirmed closed.",
    )
    yield solo_se(
        f"consenso_tv_solo_su_richiesta[decadenza{stazione}]",
        tv.consenso.at("assente"),
        fine_chiusura(pl),
        clauses=TV,
        description="A request for consent stands until it is answered or the closure ends.",
    )


def _video(tv: Tv, stazione: str) -> Esiti:
    assert tv.consenso
    assert tv.monitor
    spento, riacceso = tv.monitor.at("spento"), tv.monitor.at("riacceso")
    for caso, evento, risposta, secondi, descrizione in (
        ("spegnimento", tv.consenso.at("concesso") & ~riacceso, spento, 0, "Consent blanks the monitor."),
        ("tasto", tv.operatore.at("preme_video") & spento, riacceso, 0, "The button relights a blank monitor."),
        ("fine", tv.monitor.fires("scade"), spento, 0, "After its time, a relit monitor goes blank."),
        ("non_oltre", riacceso, ~riacceso, RIACCENSIONE_S, "A relighting ends within 60 s."),
    ):
        id = f"video_riacceso_60_secondi[{caso}{stazione}]"
        yield Within(id, evento, risposta, secondi, clauses=TV, description=descrizione)
    richiesto, acceso = tv.consenso.at("richiesto"), tv.monitor.at("acceso")
    yield Always(
        f"video_acceso_su_richiesta[stato{stazione}]",
        richiesto.implies(acceso) & acceso.implies(richiesto),
        settled=True,
        clauses=TV,
        description="The monitor is on by itself exactly while consent is asked for.",
    )
    yield Always(
        f"video_acceso_su_richiesta[tasti{stazione}]",
        ~tv.operatore.at("preme_consenso", "preme_video"),
        settled=True,
        clauses=TV,
        description="A button acts at once, and does not stay in.",
    )
    yield solo_se(
        f"video_acceso_su_richiesta[cambio{stazione}]",
        tv.monitor.fires("accendi", "spegni", "riaccendi"),
        (richiesto & ~acceso) | (acceso & ~richiesto) | (spento & tv.operatore.at("preme_video")),
        clauses=TV,
        description="The monitor switches only for a request, for its end, or for the button.",
    )
    yield OnlyAfter(
        f"video_riacceso_60_secondi[non_prima{stazione}]",
        event=tv.monitor.fires(*_triggers_out_of(tv.monitor, "riacceso", "spento")),
        cause=riacceso,
        since=riacceso,
        delay=RIACCENSIONE_S,
        clauses=TV,
        description="A relit monitor does not go blank before 60 s.",
    )


def _triggers_out_of(macchina: Machine, source: str, dest: str) -> list[str]:
    return [trigger for trigger, passo in macchina.table() if (passo.source, passo.dest) == (source, dest)]
