"""The road is closed only for a reason, and reopens when that has gone."""

from interlocking import any_of
from interlocking.installation import Crossing
from interlocking.installation.crossing import in_stato
from interlocking.language.claims import LeftOut

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import MAI, SEMPRE, Esiti, entro, prassi, solo_con_motivo, tempo, tutte_aperte
from .tempi import fino_alla_riapertura


def claims(pl: Crossing) -> Esiti:
    if pl.tipo == "utenti":
        return
    yield from _entro_limite(pl)
    motivo = (pl.treno_annunciato if pl.automatico else MAI) | in_stato(pl.guardiano, "chiude")
    salvo = [eccezioni.guasto(pl), *eccezioni.altre_richieste(pl)]
    if pl.luci:
        frase, clausole = (
            "The road lights come on only for a train or at the keeper's hand.",
            pl.secondo_il_tipo(manovrate="IEPL 8.22"),
        )
        frase = frase if clausole else prassi(frase)
        yield solo_con_motivo(
            "luci_solo_con_motivo", uscita(pl, "luci"), motivo, clauses=clausole, description=frase, exceptions=salvo
        )
    frase, chiusura = prassi("The bell starts only for a closure."), motivo | ~tutte_aperte(pl)
    yield solo_con_motivo(
        "suoneria_solo_con_motivo", uscita(pl, "suoneria"), chiusura, description=frase, exceptions=salvo
    )
    if pl.barriere:
        frase = prassi("The barriers descend only for a train or at the keeper's hand.")
        yield solo_con_motivo("discesa_solo_con_motivo", ~tutte_aperte(pl), motivo, description=frase, exceptions=salvo)

    # A warning that has begun may run its time.
    finita, limite = tutte_aperte(pl) & ~motivo, tempo(pl, pl.misure.exactly("preavviso_s"), risposte=2)
    salvo = [eccezioni.guasto_che_trattiene(pl), *eccezioni.altre_richieste(pl)]
    if pl.luci:
        yield entro(
            "luci_cessano",
            finita,
            ~uscita(pl, "luci"),
            limite,
            clauses=pl.secondo_il_tipo(
                semi="IEPL 2.3", automatiche="IEPL 1.6", manovrate="IEPL 8.22", senza="IEPL 13.3"
            ),
            description="With the road clear and no train announced, the road lights are switched off.",
            exceptions=salvo,
        )
    frase = prassi("With the road clear and no train announced, the bell stops.")
    yield entro("suoneria_cessa", finita, ~uscita(pl, "suoneria"), limite, description=frase, exceptions=salvo)


def _entro_limite(pl: Crossing) -> Esiti:
    id, limite, libera = "riapertura_entro_limite", fino_alla_riapertura(pl), ~pl.treno_annunciato
    aperta = (tutte_aperte(pl) & ~in_stato(pl.luci.macchina if pl.luci else None, "accese")).named(
        "strada_riaperta", "The barriers are up and no light shows"
    )
    guasto, altre = eccezioni.guasto_che_trattiene(pl), eccezioni.altre_richieste(pl)
    frase = "With no train announced, the road reopens within the stated time."
    if pl.automatico:
        yield entro(id, libera, aperta, limite, clauses=["IEPL 1.6"], description=frase, exceptions=[guasto, *altre])
    else:
        yield LeftOut(id, "A keeper may leave the barriers down for any time.")
    su_comando = in_stato(pl.guardiano, "riapre")
    if pl.guardiano:
        yield entro(
            f"{id}[guardiano]",
            libera & su_comando,
            aperta,
            limite,
            clauses=["IEPL 1.6", "IEPL 6.7" if pl.automatico else "IEPL 8.7"],
            description="With no train announced, the road reopens within the stated time when the keeper asks.",
            exceptions=[guasto, *(caso for caso in altre if str(caso) != str(eccezioni.a_mano(pl)))],
        )
    if pl.protetto and not pl.automatico:
        bloccato = any_of(uscita(pl, f"bloccamento_{p.nome}") | p.via_libera for p in pl.percorsi)
        yield entro(
            f"{id}[senza_consenso]",
            su_comando & ~bloccato,
            aperta,
            limite,
            clauses=["IEPL 8.7"],
            description="Until he has given his consent, the keeper can reopen the road, even if a train waits.",
            exceptions=[guasto, *altre],
        )
    # This is where the exceptions for a failed release and for a lock with no train end.
    if pl.ripristino:
        yield entro(
            f"{id}[ripristino]",
            tramite(pl, pl.ripristino.at("premuto"), "ripristino") & (SEMPRE if pl.automatico else su_comando),
            aperta,
            limite,
            clauses=pl.secondo_il_tipo(
                semi="IEPL 7.4", automatiche="IEPL 6.5", manovrate="IEPL 8.9", senza="IEPL 13.4"
            ),
            description="When the maintainer resets the logic, the road reopens within the stated time.",
            exceptions=[eccezioni.guasto_che_trattiene(pl, liberazione=False), eccezioni.a_mano(pl)],
        )
