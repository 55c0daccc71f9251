"""Maintenance: under a line closure, under form M.45, or by word of mouth with the key out (IEPL 15, C8/99)."""

from interlocking import Condition, Machine
from interlocking.installation import Barriere, at

from ..parts.rilevatori import spia
from ..parts.sito import MAI, SEMPRE, Sito


def lavori(sito: Sito) -> None:
    o = sito.opzioni
    sito.lavori = regime = sito.nuova("lavori", ["nessuno"], "The regime under which the maintainer works", "staff")
    if o.interruzione:
        _interruzione(sito, regime)
    if o.m45:
        _modulo_m45(sito, regime)
    if o.chiave != "no":
        _accordi_verbali(sito, regime)
    _effetti(sito, regime)


def _interruzione(sito: Sito, regime: Machine) -> None:
    clausole = sito.secondo_il_tipo(
        semi="IEPL 15.9", automatiche="IEPL 15.2", manovrate="IEPL 15.2", senza="IEPL 15.10"
    )
    regime.add_states("interruzione")
    regime.add_transition("interrompe", "nessuno", "interruzione", sito.tratta_libera, clauses=clausole)
    regime.add_transition("termina", "interruzione", "nessuno", clauses=clausole)
    sito.sospende(regime.at("interruzione"), clausole)


def _modulo_m45(sito: Sito, regime: Machine) -> None:
    """It is countersigned with the section empty. Until form M.45/a, trains are treated as in a failure."""
    manovrate = "IEPL 15.6" if sito.opzioni.di_stazione else "IEPL 15.5"
    clausole = sito.secondo_il_tipo(semi="IEPL 15.9", automatiche="IEPL 15.4", manovrate=manovrate, senza="IEPL 15.10")
    stati = [] if sito.tipo == "senza_barriere" else ["m45"]
    stati += ["m45_a_segnali_spenti"] if sito.opzioni.segnali_spenti else []
    regime.add_states(stati)
    for stato in stati:
        regime.add_transition(f"controfirma_{stato}", "nessuno", stato, sito.tratta_libera, clauses=clausole)
    regime.add_transition("termina", stati, "nessuno", clauses=clausole)
    for via in sito.percorsi:
        via.esige_cautela(regime.at(*stati), clausole)
        via.inibito |= regime.at(*stati)
        via.veto |= at(regime, "m45_a_segnali_spenti")
    sito.ipotesi.append("Under form M.45 no consent arrives, and the maintainer never declares a button unusable.")

    if sito.opzioni.segnali_spenti:
        sito.ora = ora = sito.nuova("ora", ["giorno", "notte"], "Day or night", "world")
        ora.add_transition("tramonto", "giorno", "notte")
        ora.add_transition("alba", "notte", "giorno")
        clausole = ["IEPL 15.1", "IEPL 15.10"]
        regime.restrict("controfirma_m45_a_segnali_spenti", ora.at("giorno"), clauses=clausole)
        # Where the signals may be lit, the works go on under them. Otherwise they end.
        dopo = "m45" if "m45" in stati else "nessuno"
        regime.add_transition("fa_buio", "m45_a_segnali_spenti", dopo, ora.at("notte"), urgent=True, clauses=clausole)
        sito.ipotesi.append(
            "Signals that are dark for works are lit again by nightfall, and a driver takes a dark signal for danger."
        )


def _accordi_verbali(sito: Sito, regime: Machine) -> None:
    """The key stops the consent. It comes out on a white lamp, or else with traffic suspended."""
    rossa = sito.opzioni.chiave == "lampada_rossa"
    clausole = ["IEPL 15.3", "C8/99 all.2" if sito.opzioni.chiave == "controllo" else "C8/99 all.1"]
    regime.add_states(["accordi", "estrazione", "sospensione", "estrazione_autorizzata", "con_chiave"])
    in_mano = ["estrazione", "estrazione_autorizzata", "con_chiave"]

    fuori = ["estratta", "inefficace"]
    sito.chiave = chiave = sito.nuova("chiave", ["inserita", *fuori], "The maintenance key")
    chiave.add_transition("esce", "inserita", "estratta", regime.at(*in_mano), urgent=True, clauses=clausole)
    if rossa:
        # The red lamp is there because this device may not act.
        chiave.add_transition(
            "esce_a_vuoto", "inserita", "inefficace", regime.at(*in_mano), urgent=True, clauses=clausole
        )
    chiave.add_transition("si_incolla", "estratta", "inefficace", fault="contatto_chiave_incollato")
    chiave.add_transition("rientra", fuori, "inserita", unless=regime.at(*in_mano), urgent=True, clauses=clausole)
    for via in sito.percorsi:
        via.inibito |= chiave.at("estratta")

    descrizione = "Lit while no train holds a consent"
    sito.lampada_bianca = bianca = spia(sito, "lampada_bianca", ~sito.bloccata, descrizione, clausole)
    bianca.add_states("guasta")
    bianca.add_transition("guasto", ["spenta", "accesa"], "guasta", clauses=clausole)
    valida = SEMPRE
    if rossa:
        sito.lampada_rossa = spia(sito, "lampada_rossa", chiave.at("estratta"), "Lit when the key acts", clausole)
        valida = sito.lampada_rossa.at("accesa")

    # The dispatcher agrees only while he has promised nobody a closure by word of mouth.
    passo, accesa = regime.add_transition, bianca.at("accesa")
    passo("prende_accordi", "nessuno", "accordi", unless=sito.trattenute, clauses=clausole)
    if sito.manovra:
        passo(
            "accordi_in_manovra",
            "nessuno",
            "accordi",
            sito.manovra.at("autorizzato"),
            fault="accordi_durante_la_manovra",
        )
    passo("estrae", "accordi", "estrazione", accesa, clauses=clausole)
    passo("estrae_al_buio", "accordi", "estrazione", unless=accesa, fault="chiave_a_lampada_spenta")
    passo("sospende", "accordi", "sospensione", sito.tratta_libera, accesa, clauses=clausole)
    passo("estrae", "sospensione", "estrazione_autorizzata", clauses=clausole)
    passo("conferma_estrazione", ["estrazione", "estrazione_autorizzata"], "con_chiave", valida, clauses=clausole)
    passo("termina", ["accordi", *in_mano], "nessuno", clauses=clausole)
    sito.sospende(regime.at("sospensione", "estrazione_autorizzata"), clausole)


def _effetti(sito: Sito, regime: Machine) -> None:
    """What makes the regimes necessary: at work, the maintainer may open the road whatever the equipment commands."""
    in_corso, nessuno = sito.lavori_in_corso, regime.at("nessuno")
    sito.guasto |= in_corso
    # At a keeper's post on the line, word of mouth covers the consent apparatus but not the barriers.
    solo_consensi = not sito.automatico and sito.opzioni.chiave != "controllo"
    alle_barriere = at(regime, "interruzione", "m45", "m45_a_segnali_spenti", *["con_chiave"] * (not solo_consensi))
    if sito.barriere and alle_barriere is not MAI:
        _barriere_in_manutenzione(sito, sito.barriere, regime, alle_barriere)

    # No closure is promised on the strength of barriers that are being worked on.
    promesse = [(movimento, "autorizza") for movimento in sito.movimenti]
    promesse += [(via.conferma, "conferma_del_guardiano") for via in sito.percorsi if via.conferma]
    promesse += [(sito.regime, "chiude")] if sito.regime else []
    for macchina, trigger in promesse:
        if trigger in macchina.events:
            macchina.restrict(trigger, nessuno)
    if promesse:
        sito.ipotesi.append(
            "Works start only with no closure promised by word or dispatch, and during them only an attendant "
            "confirms one. No rule says so."
        )
    if sito.regime:
        for trigger in [trigger for trigger in regime.events if trigger.startswith(("interrompe", "controfirma"))]:
            regime.restrict(trigger, sito.regime.at("aperto"))
        sito.ipotesi.append("Works start only in the open regime.")

    if sito.tipo in ("tv", "pai_pl"):
        clausole = ["IEPL 15.11"] if sito.tipo == "tv" else ["IEPL 15.12", "D17/2002 6"]
        sussidio = sito.nuova("lavori_al_sussidio", ["nessuno", "in_corso"], "Work on the TV or the PAI-PL", "staff")
        sussidio.add_transition("inizia", "nessuno", "in_corso", in_corso, clauses=clausole)
        sussidio.add_transition("termina", "in_corso", "nessuno", unless=in_corso, urgent=True, clauses=clausole)
        sito.lavori_al_sussidio = sussidio
        sito.azzera_sussidio |= sussidio.at("in_corso")


def _barriere_in_manutenzione(sito: Sito, barriere: Barriere, regime: Machine, ammesso: Condition) -> None:
    aste = barriere.macchina
    aste.add_states("in_manutenzione")
    in_mano = aste.at("in_manutenzione")
    aste.add_transition("solleva_a_mano", "chiuse", "in_manutenzione", ammesso)
    aste.add_transition("riconsegna", "in_manutenzione", "ferme", barriere.riapertura_comandata)
    barriere.controllo.add_transition("rileva_manutenzione", "chiuse", "assente", in_mano, urgent=True)
    regime.restrict("termina", ~in_mano)
    barriere.guasto |= in_mano
    sito.ipotesi.append(
        "At work, the maintainer may lift closed barriers by hand. He hands them back as they are told to rise."
    )
