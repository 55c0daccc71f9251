"""Hazards that are open because the reference logic does no more than the rules ask. Another logic may do more."""

from collections.abc import Iterator

from interlocking import Hazard, any_of
from interlocking.installation import Barriere, Crossing, Treno
from interlocking.installation.crossing import in_stato

from .banalizzate import apre_con_treni, clausole
from .comuni import MAI, PROLUNGATA_CHIUSURA_S, strada_aperta, tutte_chiuse
from .transito import indifeso


def claims(pl: Crossing) -> Iterator[Hazard]:
    treno = pl.treni[0]
    if pl.barriere:
        yield from _strada(pl, pl.barriere)
        yield from _fuori_servizio(pl, treno)
    yield from _ordini(pl, treno)
    if pl.chiave and pl.manovra and pl.barriere and (pl.automatico or pl.opzioni.chiave == "controllo"):
        yield Hazard(
            "lampada_bianca_ignora_le_manovre",
            pl.manovra.at("sul_pl") & pl.barriere.macchina.at("in_manutenzione"),
            faults=["accordi_durante_la_manovra"],
            clauses=["IEPL 15.3", "C8/99 all.2" if pl.opzioni.chiave == "controllo" else "C8/99 all.1"],
            description="The white lamp knows only of consents, so the barriers can be lifted before a shunting move.",
        )


def _strada(pl: Crossing, barriere: Barriere) -> Iterator[Hazard]:
    percorso = pl.percorsi[0]
    if pl.luci:
        yield Hazard(
            "discesa_a_luci_spente",
            barriere.macchina.at("in_discesa") & pl.luci.macchina.at("guaste"),
            after=pl.luci.macchina.at("guaste") & pl.tratta_libera & barriere.macchina.at("aperte"),
            clauses=pl.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 6.9", manovrate="IEPL 8.22"),
            description="The barriers descend with dark road lights: the failure is reported, but does not stop them.",
        )
    if not pl.automatico:
        return
    da_tempo = tutte_chiuse(pl) & (barriere.macchina.elapsed >= PROLUNGATA_CHIUSURA_S) & ~pl.guasto
    for caso, lasciata, frase in (
        ("itinerario", in_stato(percorso.itinerario, "annullato"), "A route that is cancelled after its consent"),
        (
            "treno_contrario",
            in_stato(percorso.contromano, "uscito"),
            "A train that runs the wrong way over the command point",
        ),
    ):
        if lasciata is not MAI:
            yield Hazard(
                f"chiusura_senza_treno[{caso}]",
                lasciata & da_tempo & pl.tratta_libera & percorso.bloccato,
                clauses=["IEPL 6.2", "IEPL 1.7c"],
                description=f"{frase} leaves the road closed with no train, which tempts road users to cross.",
            )
    if pl.sussidio != "no":
        yield Hazard(
            "veicolo_rinchiuso",
            in_stato(pl.strada, "veicolo") & da_tempo & any_of(treno.in_attesa for treno in pl.treni),
            clauses=["IEPL 10.7" if pl.sussidio == "pai_pl" else "IEPL 9.6"],
            description="A vehicle that is found between the barriers holds the train, and nothing lets it out.",
        )


def _ordini(pl: Crossing, treno: Treno) -> Iterator[Hazard]:
    o = pl.opzioni
    if o.con_ordini and pl.barriere is None and pl.luci:
        yield Hazard(
            "ordine_su_consenso_perso",
            indifeso(pl, treno),
            after=treno.in_attesa & in_stato(treno.ordine, "con_consenso") & pl.luci.guaste,
            clauses=["IEPL 13.4"],
            description="The lights fail after a train is let past the signal on the consent, and its order stands.",
        )
    # Where the keeper has to find out that a train has passed, he does so for one on sight too.
    verifica = o.collegamento == "non_bloccabile" or o.liberazione_cumulativa or o.regime == "a_richiesta"
    if o.con_ordini and pl.barriere_complete and not verifica:
        yield Hazard(
            "riapertura_su_treno_a_vista",
            treno.sul_pl & treno.a_vista & ~treno.dimenticato & strada_aperta(pl) & ~pl.guasto,
            after=treno.sul_pl & tutte_chiuse(pl),
            clauses=["IEPL 1.7c", *pl.secondo_il_tipo(automatiche="IEPL 6.11", manovrate="IEPL 8.10")],
            description="A train on sight has no lock, so the road can reopen while it is on the crossing.",
        )


def _fuori_servizio(pl: Crossing, treno: Treno) -> Iterator[Hazard]:
    if not (pl.binari[0].servizio and apre_con_treni(pl)):
        return
    yield Hazard(
        "riapertura_su_treno_fermo",
        treno.sul_pl & treno.trattenuto & pl.binari[0].escluso & strada_aperta(pl),
        clauses=clausole(pl, "fermo"),
        description="Taking a track out of service reopens the road, though a stranded train stands on the crossing.",
    )
    if pl.protetto and pl.opzioni.segnale == "proprio":
        yield Hazard(
            "ripresa_senza_marcia_a_vista",
            treno.dimenticato & treno.sul_pl & ~treno.con_cautela & strada_aperta(pl),
            faults=["marcia_a_vista_non_prescritta"],
            clauses=clausole(pl, "fermo"),
            description="No rule puts on sight a train that was stranded past the crossing's own signal.",
        )
