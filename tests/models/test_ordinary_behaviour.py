"""What real crossings do with no fault on, and what the rules rule out."""

import pytest

from interlocking import Reachable, System, catalogue, models, prove
from interlocking.installation import Opzioni


def crossing(kind, **options):
    return getattr(models, kind)(1, "dispari", opzioni=Opzioni(**options))


def can(pl, condition, **how):
    return prove(System("s", pl.macchine, [Reachable("c", condition, **how)]), warn=False)["c"].verdict == "proved"


def verdicts(pl, family):
    system = catalogue.system_for(pl)
    system.properties = [claim for claim in system.properties if claim.id.startswith(family)]
    return {claim.verdict for claim in prove(system, warn=False).claims}


def test_a_cancelled_route_takes_its_request_and_its_signal_with_it():
    pl = crossing("barriere_complete", segnale="partenza")
    [route], train = pl.percorsi, pl.treni[0]
    assert can(pl, pl.tratta_libera & route.bloccato, after=train.in_attesa & route.via_libera)
    assert not can(pl, route.via_libera & ~pl.treno_annunciato)


def test_barriers_lifted_with_no_regime_are_no_excuse():
    pl = crossing("semibarriere", m45=True)
    pl.barriere.macchina.add_transition("a_mano", "chiuse", "in_manutenzione", pl.lavori.at("nessuno"))
    assert "violated" in verdicts(pl, "treno_sul_pl_implica_protezione")


def test_with_no_picture_nobody_knows_what_the_first_train_leaves_behind():
    pl = crossing("tv", marcia_a_vista=True)
    assert verdicts(pl, ("veicolo_dopo_il_primo_treno", "nessun_veicolo_intrappolato")) == {"proved"}


def test_the_road_reopening_under_a_train_on_sight_is_a_hazard():
    assert verdicts(crossing("barriere_complete", marcia_a_vista=True), "riapertura_su_treno_a_vista") == {"proved"}


@pytest.mark.parametrize("kind", ["semibarriere", "barriere_complete"])
def test_a_release_device_is_repaired_and_the_road_reopens(kind):
    pl = crossing(kind)
    [route] = pl.percorsi
    stuck = route.liberazione.at("guasto") & route.bloccato & pl.tratta_libera
    assert can(pl, route.liberazione.at("libero") & pl.barriere.macchina.at("aperte"), after=stuck)


def test_full_barriers_lose_power_half_way():
    pl = crossing("barriere_complete")
    assert can(pl, pl.alimentazione.at("esaurita") & pl.barriere.macchina.at("ferme") & pl.luci.guaste)


def test_button_c_clears_no_signal_for_a_train_that_has_no_order():
    pl = crossing("tv", esclusione_tv_c=True)
    [route], train = pl.percorsi, pl.treni[0]
    unwarned = train.in_attesa & train.ordine.at("nessuno") & pl.treni[1].lontano
    assert not can(
        pl, route.via_libera & route.esclusione_tv_c.at("premuto") & ~route.tv.consenso.at("concesso") & unwarned
    )


@pytest.mark.parametrize(
    ("kind", "machine", "trigger", "family"),
    [
        ("barriere_complete", "riavvio", "fine_preavviso", "preavviso_prima_della_discesa"),
        ("barriere_complete", "centralina", "fine_preavviso", "suoneria_prima_della_discesa"),
        ("barriere_complete", "allarme_alimentazione", "spegni", "indicazione_fedele[allarme_alimentazione"),
        ("barriere_complete", "ripristino", "preme", "treno_sul_pl_implica_protezione"),
        ("senza_barriere", "controllo_luci", "rileva", "senza_barriere_luci_attive"),
    ],
)
def test_a_claim_falls_with_the_guard_behind_it(kind, machine, trigger, family):
    pl = crossing(kind)
    rows = [row for name, row in pl.macchina(machine).table() if name == trigger]
    for row in rows:
        row.conditions.clear()
        row.urgent = False
    pl.ripristino.restrict("desiste", pl.ripristino.at("riposo"))
    assert "violated" in verdicts(pl, family)
