"""The built-in models have the required claims, and broken copies of them are refuted."""

import pytest
from interlocking.proofs import system_for

from interlocking import ModelError, Reachable, catalogue, models, prove
from interlocking.installation import Misure, Opzioni

FULL = ["barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"]
FIVE = ["semibarriere", *FULL]

SECTION_A = {
    "via_libera_implica_barriere_chiuse riapertura_solo_a_via_impedita": FULL,
    "liberazione_solo_dopo_treno treno_sul_pl_implica_protezione secondo_treno_mantiene_chiusura": FIVE,
    "preavviso_prima_della_discesa treno_transita": FIVE,
    "riapertura_entro_limite": ["semibarriere", "barriere_complete"],
    "preavviso_minimo allarme_a_su_guasto allarme_a_blocca_partenza allarme_b_su_mancanza_energia": ["semibarriere"],
    "allarme_c_dopo_5_minuti guasto_dopo_la_partenza": ["semibarriere"],
    "consenso_solo_a_barriere_chiuse antiregressore_impedisce_inversione": ["manovrate_a_distanza"],
    "scansione_solo_a_barriere_chiuse scansione_entro_10_secondi via_libera_implica_area_accertata": ["pai_pl"],
    "scansione_solo_primo_treno anormalita_toglie_consenso ingombro_dopo_scansione": ["pai_pl"],
    "via_libera_implica_consenso_tv consenso_tv_decade_alla_riapertura video_riacceso_60_secondi": ["tv"],
}
SECTIONS_B_TO_E = """
    tasto_soccorso_implica_cautela tasto_soccorso_treno_per_treno disabilitata_vieta_tasti
    via_impedita_implica_consenso_o_marcia_a_vista liberazione_artificiale_solo_a_tratta_libera
    svincolo_mantiene_chiusura presenziamento_riapre_dopo_tutti_i_treni guasto_in_chiusura_implica_30_kmh
    guasto_tv_implica_marcia_a_vista esclusione_tv_implica_cautela controllo_luci_vincolante
    barriere_sdoppiate_in_ordine cambio_manovra_a_tratta_libera manovra_solo_a_barriere_chiuse
    riapertura_senza_bloccamento liberazione_cumulativa_anticipata chiave_estratta_inibisce_consenso
    lampada_bianca_implica_nessun_treno estrazione_a_lampada_spenta_autorizzata m45_solo_a_tratta_libera
    regime_lavori_ammesso lavori_sussidio_implica_fuori_servizio fuori_servizio_solo_a_binario_libero
    fuori_servizio_blocca_segnali fuori_servizio_rispetta_binario_attiguo treno_fermo_riparte_a_vista
    mancata_riattivazione_implica_marcia_a_vista inversione_solo_a_binario_libero senso_opposto_implica_cautela
    non_protetto_implica_conferma regime_aperto_solo_con_nulla_osta apertura_a_richiesta_a_tratta_libera
    senza_barriere_luci_attive utenti_aperto_implica_30_kmh
"""


@pytest.fixture(scope="module")
def systems():
    return {name: catalogue.system_for(build()) for name, build in catalogue.built_in().items()}


def families(system):
    return {claim.id.partition("[")[0] for claim in system.properties}


def test_the_five_types_have_their_claims(systems):
    for ids, names in SECTION_A.items():
        for name in names:
            assert set(ids.split()) <= families(systems[name]), name


def test_the_variants_have_the_other_claims(systems):
    assert set(SECTIONS_B_TO_E.split()) <= set().union(*map(families, systems.values()))


def test_every_model_claims_protection_or_names_the_hazard(systems):
    for name, system in systems.items():
        assert families(system) & {"treno_sul_pl_implica_protezione", "treno_su_pl_aperto"}, name


@pytest.mark.parametrize("name", FULL)
def test_the_headline_has_no_exception_on_a_plain_type(systems, name):
    [claim] = [c for c in systems[name].properties if c.id == "via_libera_implica_barriere_chiuse[1_dispari]"]
    assert str(claim) == "always: via_libera_1_dispari implies barriere is chiuse"


def test_every_fault_is_described_and_used(systems):
    # Of a real detector, and of a program or a circuit.
    of_users = {"liberazione_mancata", "riavvio_logica", "impulso_breve"}
    assert {fault for system in systems.values() for fault in system.faults} | of_users == set(catalogue.faults())


def verdict(crossing, family):
    system = system_for(crossing)
    system.properties = [c for c in system.properties if c.id.startswith(family) and not isinstance(c, Reachable)]
    return {claim.verdict for claim in prove(system).claims}


def without_guard(machine, trigger):
    for name, transition in machine.table():
        if name == trigger:
            transition.conditions.clear()


@pytest.mark.parametrize(
    ("name", "machine", "trigger", "claim"),
    [
        ("semibarriere", "partenza_1_dispari", "apri", "allarme_a_implica_cautela segnale_solo_con_consenso"),
        ("barriere_complete", "segnale_1_dispari", "apri", "via_libera_implica_barriere_chiuse"),
        ("manovrate_a_distanza", "manovra", "inverti", "antiregressore_impedisce_inversione"),
        ("pai_pl", "pai", "accerta", "via_libera_implica_area_accertata"),
        ("tv", "consenso_tv", "concedi", "via_libera_implica_consenso_tv"),
    ],
)
def test_a_dropped_guard_is_refuted(name, machine, trigger, claim):
    crossing = getattr(models, name)(1, "dispari")
    without_guard(crossing.macchina(machine), trigger)
    assert "violated" in verdict(crossing, tuple(claim.split()))


@pytest.mark.parametrize("name", FIVE)
def test_release_by_the_head_is_refuted(name):
    crossing = getattr(models, name)(1, "dispari")
    if name == "semibarriere":
        crossing.macchina("annunci_1_dispari").add_transition("testa", "esce", "nessuno", urgent=True)
    else:
        crossing.macchina("bloccamento_1_dispari").add_transition("testa", "in_liberazione", "libero", urgent=True)
    assert "violated" in verdict(crossing, "liberazione_solo_dopo_treno")
    assert "violated" in verdict(crossing, "treno_sul_pl_implica_protezione")


@pytest.mark.parametrize("name", FIVE)
def test_a_forgotten_second_train_is_refuted(name):
    """The first track's train reopens the road, whatever is on the second."""
    crossing = getattr(models, name)(2, "legale")
    first = crossing.percorsi[0]
    crossing.centralina.add_transition("dimentica", "chiuso", "salita", ~first.bloccato & ~first.richiesta)
    if name == "semibarriere":
        crossing.centralina.restrict("nuovo_annuncio", first.richiesta)
    assert "violated" in verdict(crossing, "secondo_treno_mantiene_chiusura[2_pari]")


@pytest.mark.parametrize(("metres", "expected"), [(1250, "proved"), (1249, "violated")])
def test_the_warning_time_is_decided_to_the_metre(metres, expected):
    crossing = models.semibarriere(1, "dispari", misure=Misure(distanza_comando_m=metres))
    assert verdict(crossing, "preavviso_minimo") == {expected}


@pytest.mark.parametrize(
    ("name", "options", "clause"),
    [
        ("semibarriere", {"chiave": "consenso"}, "IEPL 15.9"),
        ("barriere_complete", {"tasto_soccorso": True}, "IEPL 6.10"),
        ("barriere_complete", {"liberazione_artificiale": True}, "IEPL 6.5"),
        ("barriere_complete", {"pl_raggruppati": 5}, "IEPL 6.3"),
        ("manovrate_a_distanza", {"collegamento": "assente"}, "IEPL 1.10"),
        ("tv", {"segnale": "partenza", "tv_in_due_stazioni": True, "esclusione_tv_a": True}, "IEPL 9.8"),
        ("senza_barriere", {"m45": True}, "IEPL 15.10"),
    ],
)
def test_a_forbidden_combination_is_refused_with_its_clause(name, options, clause):
    with pytest.raises(ModelError, match=clause):
        getattr(models, name)(2, opzioni=Opzioni(**options))


@pytest.mark.parametrize(
    ("machine", "trigger", "claim"),
    [
        ("segnale_1_dispari", "chiudi", "senza_energia_via_impedita"),
        ("allarme_alimentazione", "accendi", "mancanza_energia_segnalata"),
    ],
)
def test_a_logic_that_ignores_a_loss_of_power_is_refuted(machine, trigger, claim):
    crossing = models.barriere_complete(1, "dispari")
    crossing.macchina(machine).restrict(trigger, ~crossing.morsetto("manca_rete"))
    assert "violated" in verdict(crossing, claim)
