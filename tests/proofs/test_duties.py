"""People can err: every claim about a duty falls when that duty is omitted. The faults come from guide words."""

import math
import re
from functools import cache
from pathlib import Path

import pytest

from interlocking import Reachable, catalogue
from interlocking.installation import Opzioni
from interlocking.installation.guide_words import GUIDE_WORDS
from interlocking.language.conditions import Condition, machines_read
from interlocking.prover.budget import Budget
from interlocking.prover.inquiry import Inquiry

KEEPER, NO_ORDER = "manovrate_a_distanza", "marcia_a_vista_non_prescritta"

# A crossing, and for each claim on it the omission that defeats it.
DUTIES = {
    "semibarriere marcia_a_vista": {
        "allarme_a_implica_cautela": NO_ORDER,
        "guasto_segnalato_implica_cautela": NO_ORDER,
        "guasto_in_chiusura_implica_30_kmh[1_dispari_a]": "trenta_kmh_non_prescritti",
        "guasto_in_chiusura_implica_30_kmh[1_dispari_a_linea_vuota]": "trenta_kmh_non_prescritti",
        "guasto_in_chiusura_implica_30_kmh[revoca]": "limitazione_revocata_in_anticipo",
        "liberazione_solo_dopo_treno[1_dispari]": "ripristino_senza_verifica",
        "allarme_a_fino_al_ripristino[ripristino]": "ripristino_senza_verifica",
    },
    "semibarriere comando_in_stazione marcia_a_vista manovre": {
        "comando_in_stazione_attivo": "comando_non_attivato",
        "manovra_solo_a_barriere_chiuse": "movimento_senza_chiusura",
    },
    "barriere_complete segnale=partenza tasto_soccorso disabilitabile": {
        "via_impedita_implica_consenso_o_marcia_a_vista": "autorizzazione_senza_consenso",
        "tasto_soccorso_implica_cautela": "tasto_senza_cautela",
        "tasto_soccorso_treno_per_treno": "prescrizione_ignorata",
        "disabilitata_vieta_tasti": "tasto_a_stazione_disabilitata",
    },
    "barriere_complete liberazione_artificiale": {
        "liberazione_artificiale_solo_a_tratta_libera[1]": "liberazione_senza_verifica",
        "liberazione_artificiale_solo_a_tratta_libera[1_ripresa]": NO_ORDER,
    },
    "barriere_complete presenziamento dispositivi_presenziamento": {
        "presenziamento_riapre_dopo_tutti_i_treni[1_dispari]": "presenziante_riapre_in_anticipo",
        "presenziamento_riapre_dopo_tutti_i_treni[1_dispari_prima_richiesta]": "richiesta_prima_del_giunto",
        "presenziamento_riapre_dopo_tutti_i_treni[1_dispari_tasto_di_conferma]": "dispaccio_prima_della_chiusura",
        "presenziamento_fino_al_ripristino": "presenziamento_abbandonato",
    },
    "barriere_complete doppia_manovra": {"cambio_manovra_a_tratta_libera": "leva_senza_verifica"},
    "barriere_complete interruzione m45 segnali_spenti chiave=lampada_rossa": {
        "interruzione_a_tratta_libera": "circolazione_non_sospesa",
        "m45_solo_a_tratta_libera[controfirma]": "lavori_senza_verifica",
        "m45_solo_a_tratta_libera[treni]": NO_ORDER,
        "regime_lavori_ammesso[tipo]": "regime_non_ammesso",
        "regime_lavori_ammesso[segnali_spenti]": "segnali_lasciati_spenti",
        "regime_lavori_ammesso[barriere_sollevate]": "fine_lavori_anticipata",
        "chiave_estratta_inibisce_consenso[treni]": "chiave_non_verificata",
        "estrazione_a_lampada_spenta_autorizzata[chiave]": "chiave_a_lampada_spenta",
        "estrazione_a_lampada_spenta_autorizzata[sospensione]": "circolazione_non_sospesa",
    },
    "barriere_complete 2 legale senso_opposto": {"senso_opposto_implica_cautela": NO_ORDER},
    "barriere_complete 2 entrambi fuori_servizio=A": {
        "fuori_servizio_solo_a_binario_libero[1]": "esclusione_senza_verifica",
        "fuori_servizio_solo_a_binario_libero[1_consenso]": "esclusione_senza_consenso",
        "fuori_servizio_blocca_segnali[1]": "circolazione_non_sospesa",
        "treno_fermo_riparte_a_vista": NO_ORDER,
        "mancata_riattivazione_implica_marcia_a_vista": NO_ORDER,
    },
    "tv esclusione_tv_c": {
        "esclusione_tv_implica_cautela[c_": NO_ORDER,
        "guasto_tv_implica_marcia_a_vista[1]": NO_ORDER,
        "consenso_tv_solo_ad_area_vista_libera": "consenso_tv_senza_guardare",
        "nessun_veicolo_intrappolato": "consenso_tv_senza_guardare",
    },
    "pai_pl m45": {"lavori_sussidio_implica_fuori_servizio": "regime_non_ammesso"},
    f"{KEEPER} sul_posto svincolo presenziamento": {
        "svincolo_solo_su_guasto": "svincolo_senza_guasto",
        "svincolo_solo_su_guasto[cessa]": "svincolo_senza_guasto",
        "svincolo_mantiene_chiusura": "consenso_senza_verifica",
        "presenziato_consenso_solo_con_dispaccio": "consenso_senza_verifica",
        "ingombro_visto_chiude_il_segnale[1_dispari_a]": "arresto_omesso",
    },
    f"{KEEPER} m45": {"riapertura_solo_dopo_il_transito": "riapertura_senza_verifica"},
    f"{KEEPER} collegamento=assente": {
        "non_protetto_implica_conferma": NO_ORDER,
        "conferma_mantiene_chiusura[1_dispari]": "riapertura_senza_verifica",
        "conferma_mantiene_chiusura[1_dispari_prima_richiesta]": "dispaccio_per_altro_treno",
    },
    f"{KEEPER} collegamento=assente regime=a_richiesta": {
        "treno_sul_pl_implica_protezione": "riapertura_senza_verifica",
        "regime_aperto_solo_con_nulla_osta[apertura]": "apertura_senza_nulla_osta",
        "regime_aperto_solo_con_nulla_osta[chiuso]": "riapertura_senza_verifica",
        "apertura_a_richiesta_a_tratta_libera": "nulla_osta_senza_verifica",
    },
    "utenti": {
        "utenti_aperto_implica_30_kmh[1_dispari_a]": "trenta_kmh_non_prescritti",
        "utenti_aperto_implica_30_kmh[1_dispari_a_sul_pl]": "prescrizione_ignorata",
        "utenti_apertura_senza_treno_in_vista": "apertura_senza_guardare",
    },
}
# Safety claims that speak of staff, and are upheld by equipment. Staff are only their exception or their occasion.
BY_EQUIPMENT = """
    via_libera_implica_barriere_chiuse riapertura_solo_a_via_impedita senza_controllo_via_impedita
    senza_energia_via_impedita controllo_luci_vincolante tallonamento_chiude_i_segnali secondo_treno_mantiene_chiusura
    riapertura_entro_limite preavviso_minimo suoneria_prima_del_treno allarme_a_su_guasto allarme_a_solo_su_guasto
    allarme_a_blocca_partenza consenso_solo_a_barriere_chiuse via_libera_implica_consenso_del_guardiano
    antiregressore_impedisce_inversione via_libera_implica_area_accertata scansione_solo_primo_treno
    via_libera_implica_consenso_tv consenso_tv_decade_alla_riapertura lampada_bianca_implica_nessun_treno
    fuori_servizio_rispetta_binario_attiguo anormalita_toglie_consenso
    chiusura_nel_tempo_dichiarato consenso_entro_limite consenso_mantenuto luci_solo_con_motivo luci_cessano
    suoneria_solo_con_motivo suoneria_cessa suoneria_durante_il_transito discesa_solo_con_motivo allarme_a_cessa
    preavviso_come_dichiarato solo_per_mano_del_guardiano consenso_solo_dopo_la_chiusura segnale_resta_a_via_impedita
    consenso_resta_tolto m45_inibisce_consenso liberazione_artificiale_annulla_il_bloccamento
    apertura_segnalata spia_solo_su_guasto chiusura_mostrata impegno_mostrato consenso_tv_richiesto monitor_acceso
"""

# The table of investigations in docs/faults.md: a crossing, a fault or none, and the claim that shows it.
ACCIDENTS = re.findall(
    r"^\| \[.*\| `(.*)` \| (?:`(\w+)`|none) \| `(\w+)` \|$",
    (Path(__file__).parents[2] / "docs" / "faults.md").read_text(encoding="utf-8"),
    re.M,
)


@cache
def system_of(text):
    kind, *words = text.split()
    line = (int(words.pop(0)), words.pop(0)) if words and words[0].isdigit() else (1, "dispari")
    options = {name: value or True for name, _, value in (word.partition("=") for word in words)}
    return catalogue.system_for(catalogue.types()[kind](*line, opzioni=Opzioni(**options)))


def defeats(crossing, fault, id):
    """A run that breaks the claim, replayed on the machines, needs this fault."""
    system = system_of(crossing)
    claim = next(claim for claim in system.properties if claim.id.startswith(id))
    trace = Inquiry(system, frozenset([fault]), [claim], hasty=True).trace(claim, Budget(math.inf), shortest=False)
    return trace is not None and fault in {step.fault for step in trace.steps}


@pytest.mark.parametrize(
    ("crossing", "id", "omission"),
    [(crossing, *duty) for crossing, duties in DUTIES.items() for duty in duties.items()],
)
def test_omitting_a_duty_defeats_its_claim(crossing, id, omission):
    assert defeats(crossing, omission, id)


@pytest.mark.parametrize(("crossing", "fault", "id"), ACCIDENTS)
def test_an_investigated_accident_is_a_cut_set_or_a_hazard(crossing, fault, id):
    if fault:
        assert defeats(crossing, fault, id)
    else:
        assert any(claim.kind == "hazard" and claim.id.startswith(id) for claim in system_of(crossing).properties)


@pytest.mark.parametrize(
    ("kind", "fault"), [("semibarriere", "allarme_muto"), ("senza_barriere", "controllo_luci_incollato")]
)
def test_a_failure_that_a_fault_hides_is_no_excuse(kind, fault):
    assert defeats(kind, fault, "treno_sul_pl_implica_protezione[1_dispari_a_guasto_noto]")


def test_ten_investigations_or_more_are_shown():
    assert len(ACCIDENTS) >= 10


@pytest.mark.parametrize("fault", ["retrocessione", "spezzamento", "marcia_contromano", "memoria_persa"])
def test_a_train_or_a_lock_that_misbehaves_defeats_the_protection(fault):
    assert defeats("barriere_complete", fault, "treno_sul_pl_implica_protezione")


@pytest.fixture(scope="module")
def systems():
    return [catalogue.system_for(build()) for build in catalogue.built_in().values()]


def test_every_safety_claim_about_staff_has_its_omission(systems):
    def about_staff(claim):
        read = (machines_read(s) if isinstance(s, Condition) else [s.machine] for s in claim.subjects)
        return any(machine.role == "staff" for machines in read for machine in machines)

    claims = (claim for system in systems for claim in system.properties if not isinstance(claim, Reachable))
    families = {claim.id.partition("[")[0] for claim in claims if claim.rank == "safety" and about_staff(claim)}
    assert families - {id.partition("[")[0] for duties in DUTIES.values() for id in duties} == {*BY_EQUIPMENT.split()}


def test_no_cell_of_the_guide_words_is_empty(systems):
    ordinary = {
        (machine.name, trigger)
        for system in systems
        for machine in system.machines
        for trigger, row in machine.table()
        if not row.fault
    }
    for item in catalogue.guide_words():
        assert tuple(item.cells) == GUIDE_WORDS[item.kind], item.name
        for cell in item.cells.values():
            assert (cell.en and cell.it) if cell.kind == "reason" else cell.names, item.name
            for name, _, trigger in (name.partition(".") for name in cell.names if cell.kind == "failure"):
                assert any(machine.startswith(name) and fired == trigger for machine, fired in ordinary), item.name


def test_the_guide_words_give_every_fault_and_cover_every_machine(systems):
    items = catalogue.guide_words()
    named = {name for item in items for cell in item.cells.values() if cell.kind == "fault" for name in cell.names}
    assert named == set(catalogue.faults())
    starts = tuple(start for item in items for start in item.machines)
    # Day and night are no device, nor is the record of a spoilt scan.
    assert {m.name for system in systems for m in system.machines if not m.name.startswith(starts)} == {
        "ora",
        "intralcio",
    }
    assert all(system.faults for system in systems)
