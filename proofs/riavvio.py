"""What a restart of the logic excuses, where the installation counts it as an ordinary failure.

No signal is ever excused, nor is the protection that closed full barriers give.
"""

from interlocking import Always, Claim, Condition, Hazard, OnlyAfter, Salvo, Within
from interlocking.installation import Crossing

from .comuni import Esiti
from .transito import indifeso

# These ask for an output that a stopped logic cannot give.
_FINO_ALLA_CHIUSURA = """
    chiusura_nel_tempo_dichiarato preavviso_come_dichiarato preavviso_prima_della_discesa suoneria_prima_della_discesa
    suoneria_durante_il_transito luci_spente_segnalate mancanza_energia_segnalata allarme_b_su_mancanza_energia
    allarme_c_dopo_5_minuti anormalita_toglie_consenso[segnalata] scansione_solo_primo_treno monitor_acceso
    consenso_tv_richiesto consenso_tv_decade_alla_riapertura[non_prima allarme_a_su_guasto[luci] _annunciato]
    apertura_segnalata[dura] anormalita_toglie_consenso[dura]
"""
_SENZA_BARRIERE_CHIUSE = "treno_sul_pl_implica_protezione liberazione_solo_dopo_treno"
# These ask for what the logic has forgotten.
_FINO_AL_RIPRISTINO = """
    preavviso_minimo suoneria_prima_del_treno allarme_a_solo_su_guasto allarme_a_dura_fino_alla_riparazione
    impegno_mostrato solo_per_mano_del_guardiano[bloccamento
"""


def claims(pl: Crossing) -> Esiti:
    if pl.ripresa and not pl.barriere_complete:
        yield Hazard(
            "treno_durante_il_riavvio",
            indifeso(pl, pl.treni[0]) & pl.ripresa.at("logica_ferma"),
            after=pl.treni[0].inarrestabile & ~pl.guasto,
            clauses=pl.secondo_il_tipo(semi="IEPL 1.9", senza="IEPL 13.3"),
            description="The logic restarts when a train is past the last signal, and the train meets an open road.",
        )


def con_riavvio(pl: Crossing, claim: Claim) -> Claim:
    if pl.ripresa is None or claim.id.endswith(("_guasto_noto]", "[dall_accensione]")):
        return claim

    def tra(nomi: str) -> bool:
        return any(claim.id.startswith(nome) or claim.id.endswith(nome) for nome in nomi.split())

    if tra(_FINO_AL_RIPRISTINO):
        frase = "The logic has restarted, and the maintainer has yet to reset it."
        return _scusata(claim, Salvo(pl.logica_ferma | ~pl.ripresa.at("regolare"), frase))
    if tra(_FINO_ALLA_CHIUSURA) or (tra(_SENZA_BARRIERE_CHIUSE) and not pl.barriere_complete):
        frase = "The logic has stopped, or has had no time since for a fresh warning and descent."
        salvo = Salvo(pl.logica_ferma | pl.ripresa.at("logica_ferma", "in_chiusura"), frase)
        return _scusata(claim, salvo, anche_dopo=not claim.id.startswith("treno_sul_pl"))
    return claim


def _scusata(claim: Claim, salvo: Salvo, *, anche_dopo: bool = True) -> Claim:
    testo = {name: getattr(claim, name) for name in ("faults", "clauses", "description", "rank")}
    testo["exceptions"] = [*claim.exceptions, salvo]
    match claim:
        case Always():
            return Always(claim.id, claim.condition, settled=True, **testo)
        case Within():
            return Within(claim.id, claim.event, claim.response, claim.seconds, unless=claim.unless, **testo)
        case OnlyAfter(event=Condition() as evento):
            # An event that comes meanwhile is excused, and only `anche_dopo` one that outlasts the exception.
            testo["exceptions"] = [*claim.exceptions, salvo if anche_dopo else str(salvo)]
            return OnlyAfter(claim.id, evento & ~salvo.when, claim.cause, since=claim.since, delay=claim.delay, **testo)
    return claim
