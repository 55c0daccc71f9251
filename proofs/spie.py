"""What staff are shown. Each lamp comes when it is due, and only then."""

from interlocking import Condition, Salvo, any_of
from interlocking.installation import Barriere, Crossing
from interlocking.installation.crossing import in_stato

from . import eccezioni
from .cablaggio import presente, tramite, uscita
from .comuni import (
    MAI,
    Esiti,
    entro,
    fidato,
    finche_serve,
    nel_frattempo,
    prassi,
    solo_con_motivo,
    strada_aperta,
    subito,
    tempo,
    tutte_aperte,
    tutte_chiuse,
    viste_chiuse,
)


def claims(pl: Crossing) -> Esiti:
    if pl.barriere and pl.barriere_complete:
        yield from _anomalie(pl, pl.barriere)
    if presente(pl, "spia_apertura") and pl.barriere:
        yield from _apertura(pl)
    if presente(pl, "chiusura_accertata"):
        yield from _chiusura(pl)
    yield from _percorsi(pl)


def segnalato(pl: Crossing, id: str, guasto: Condition, spia: Condition, frase: str, clausole: list[str]) -> Esiti:
    """The lamp comes in time, and does not flicker."""
    yield subito(pl, id, guasto, spia, clauses=clausole, description=frase)
    # A lamp that failures share may go off for one of them, just before the logic has answered another.
    altri = [_senza_rete(pl), pl.luci.guaste if pl.luci else MAI, _anormalita(pl)]
    altro = any_of(caso for caso in altri if not {*caso.machines} & {*guasto.machines})
    yield finche_serve(
        f"{id.partition('[')[0]}[dura]",
        spia,
        guasto,
        clauses=clausole,
        description="A lamp that shows a failure stays lit for as long as that lasts.",
        exceptions=[Salvo(nel_frattempo(pl, altro), "There has been another failure since the lamp came on.")],
    )


def _senza_rete(pl: Crossing) -> Condition:
    return in_stato(pl.alimentazione, "riserva", "esaurita")


def _anormalita(pl: Crossing) -> Condition:
    return (in_stato(pl.sensore, "guasto") | in_stato(pl.intralcio, "avvenuto")) if pl.sussidio == "pai_pl" else MAI


def _anomalie(pl: Crossing, barriere: Barriere) -> Esiti:
    in_chiusura, senza_rete = ~barriere.macchina.at("aperte"), _senza_rete(pl)
    if pl.luci:
        yield from segnalato(
            pl,
            "luci_spente_segnalate",
            tramite(pl, pl.luci.guaste & in_chiusura, "luci", "luci_buie"),
            uscita(pl, "allarme_alimentazione" if pl.automatico else "spia_luci"),
            "Road lights that are dark during a closure are shown in the control post.",
            pl.secondo_il_tipo(automatiche="IEPL 6.4, IEPL 6.9", manovrate="IEPL 8.22"),
        )
    if pl.automatico:
        yield from segnalato(
            pl,
            "mancanza_energia_segnalata",
            tramite(pl, senza_rete, "manca_rete"),
            uscita(pl, "allarme_alimentazione"),
            "A loss of the mains is shown in the control post.",
            ["IEPL 6.4"],
        )
    pai = _anormalita(pl)
    for nome, suo in (("allarme_alimentazione", senza_rete | pai), ("spia_luci", MAI), ("luce_rossa_pai", pai)):
        if presente(pl, nome):
            id, spia, motivo = f"spia_solo_su_guasto[{nome}", uscita(pl, nome), suo | pl.guasto
            frase = prassi("A lamp that shows a failure is lit only while there is one.")
            yield subito(pl, f"{id}]", spia, motivo, description=frase)
            frase = prassi("A lamp that shows a failure never comes on without one, even for a moment.")
            yield solo_con_motivo(f"{id}_motivo]", spia, motivo, description=frase)


def _apertura(pl: Crossing) -> Esiti:
    id, clausole = "apertura_segnalata", ["IEPL 6.4"]
    spia, aperte = uscita(pl, "spia_apertura"), tutte_aperte(pl)
    frase = "The control post sees the barriers open only while they are, so a long closure shows."
    yield subito(pl, id, spia, aperte, clauses=clausole, description=frase)
    frase = "The lamp for open barriers never comes on while they are not, even for a moment."
    yield solo_con_motivo(f"{id}[motivo]", spia, aperte, clauses=clausole, description=frase)

    a_riposo, salvo = strada_aperta(pl) & ~pl.treno_annunciato & ~pl.altra_richiesta, [eccezioni.guasto(pl)]
    frase = "The control post sees the barriers open while the crossing is at rest."
    limite = tempo(pl, pl.misure.exactly("preavviso_s"), risposte=2)
    yield entro(f"{id}[a_riposo]", a_riposo, spia, limite, clauses=clausole, description=frase, exceptions=salvo)
    frase = "The lamp for open barriers stays lit while the crossing is at rest."
    yield finche_serve(f"{id}[dura]", spia, a_riposo, clauses=clausole, description=frase, exceptions=salvo)


def _chiusura(pl: Crossing) -> Esiti:
    accertata = uscita(pl, "chiusura_accertata")
    clausole = pl.secondo_il_tipo(semi="IEPL 7.12", automatiche="IEPL 4.12", manovrate="IEPL 8.1")
    frase = "Staff are shown only a closure that is seen."
    id = "manovra_solo_a_barriere_chiuse[accertata]" if pl.semibarriere else "chiusura_mostrata[solo_se_vista]"
    yield subito(pl, id, accertata, viste_chiuse(pl), clauses=clausole, description=frase)
    frase = "The lamp for a complete closure never comes on without one, even for a moment."
    yield solo_con_motivo("chiusura_mostrata[motivo]", accertata, tutte_chiuse(pl), clauses=clausole, description=frase)
    yield entro(
        "chiusura_mostrata[quando_serve]",
        tutte_chiuse(pl) & (eccezioni.movimento(pl).when | in_stato(pl.guardiano, "chiude", "concede")),
        accertata,
        tempo(pl, pl.misure.exactly("preavviso_s"), risposte=2),
        clauses=clausole,
        description="Staff who wait for the closure are shown it.",
        exceptions=[eccezioni.guasto(pl)],
    )


def _percorsi(pl: Crossing) -> Esiti:
    for percorso in pl.percorsi:
        nome = f"{'richiesta' if pl.semibarriere else 'bloccamento'}_{percorso.nome}"
        # With no `richiesta` the stations are held back less, and the other claims cover that.
        if not presente(pl, nome) or (pl.semibarriere and nome in pl.non_cablati):
            continue
        mostrato, id = uscita(pl, nome), f"impegno_mostrato[{percorso.nome}"
        impegno = any_of(map(fidato, percorso.treni)) if pl.semibarriere else percorso.consenso
        frase = prassi("Staff are shown each route that holds the barriers down.")
        yield subito(pl, f"{id}]", impegno, mostrato, description=frase, exceptions=[eccezioni.avaria(pl)])
        yield subito(
            pl,
            f"{id}_cessa]",
            strada_aperta(pl) & pl.tratta_libera & ~pl.altra_richiesta,
            ~mostrato,
            description=prassi("With the crossing at rest, no route is shown to hold it."),
            exceptions=[eccezioni.guasto(pl), eccezioni.svincolo(pl)],
        )
