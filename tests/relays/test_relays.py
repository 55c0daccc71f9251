"""Relay circuits behind the terminals: reading, proofs, races, faults, margins and drawings."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from interlocking import Always, ModelError, models, prove
from interlocking.analysis.relay_faults import sorted_faults
from interlocking.relays import relay_circuit
from interlocking.relays.faults import faults_of
from interlocking.relays.machines import relays_of
from interlocking.relays.starting import TYPES
from interlocking.reports.diagrams.schematic import schematic
from interlocking.reports.wording import Wording, untranslated
from interlocking.sharing.drift import drifts
from interlocking.sharing.family import Family
from interlocking.targets import resolve
from interlocking.targets.circuits import circuit_in, explained

EXAMPLE = Path(__file__).parents[2] / "examples" / "rele"
RACE, SITE = ((EXAMPLE / f"corsa.{end}").read_text(encoding="utf-8") for end in ("rele", "toml"))
CURED = RACE.replace("\n[rele.B]", "caduta_ms = [200, 250]\n[rele.B]")
CHANGEOVER = CURED.replace(
    'luci = "M OR T OR NOT controllo_apertura"', 'luci = "(M OR T OR NOT controllo_apertura) AND (A OR NOT A)"'
)
LIGHTS = "preavviso_prima_della_discesa[fino_ad_apertura]"
PROTECTION = "treno_sul_pl_implica_protezione[1_dispari]"


@pytest.fixture
def site(write):
    def target(circuit, more=""):
        write("corsa.rele", circuit)
        [found] = resolve([str(write("corsa.toml", SITE + more))])
        return found

    return target


def only(system, *ids):
    system.properties = [claim for claim in system.properties if claim.id in ids]
    return system


def with_relay(text):
    return CURED.replace("[uscite]", f"{text}\n[uscite]")


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("(B OR C) AND liberazione", "(B OR C) AND liberazone", 14, "did you mean 'liberazione_1_dispari'"),
        ('"(B OR C)', '"(b OR C)', 14, "did you mean 'B'"),
        ('"(B OR C)', '"(luci OR C)', 14, "an output has no contacts"),
        ('"(B OR C)', '"(B XOR C)', 14, "has `XOR` where AND, OR or `)` should be"),
        ('"(B OR C)', '"(B OR)', 14, "where a contact should be"),
        ('"(B OR C)', f'"{"(" * 30}B{")" * 30}', 14, "limit of 20"),
        ('"(B OR C)', f'"{"B AND " * 2000}C', 14, "limit of 2000 contacts"),
        ('bobina = "(B OR C)', '# "', 13, "relay C has no coil"),
        ('bobina = "(B OR C)', 'eccita = "B"\nbobina = "C', 13, "both kinds of coil"),
        ('bobina = "(B OR C)', 'eccita = "C', 13, "only `eccita`"),
        ('bobina = "(B OR C)', 'bobbina = "C', 14, "did you mean 'bobina'"),
        ("[300, 400]", "[400, 300]", 18, "wrong order"),
        ("[300, 400]", "300", 18, "the soonest and the latest"),
        ("[300, 400]", "[-1, 400]", 18, "takes milliseconds"),
        ("[300, 400]", "[0, 0]", 18, "above zero"),
        ("[300, 400]", "[1.000, 2.000]", 18, "two decimals"),
        ("[300, 400]", "[300, 400]\nriposo = 'alto'", 19, "choose from"),
        ("caduta_ms = [20, 80]", "", 7, "relay A has no `caduta_ms`"),
        ("formato = 1", "formato = 2", 3, "`formato = 1`"),
        ("[rele.C]", "[rele.B]", 13, "not valid TOML"),
        ("[rele.C]", "[rele.b]", 13, "differ only in case"),
        ("[rele.C]", "[rele.ripristino]", 13, "both a relay and the input"),
        ("suoneria =", "soneria =", 29, "did you mean 'suoneria'"),
        ("[uscite]", "".join(f"[rele.X{n}]\nbobina='A'\n" for n in range(200)), 415, "limit of 200 relays"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_input_names_the_file_and_line(site, old, new, line, message):
    with pytest.raises(ModelError, match=rf"corsa\.rele:{line}: ") as error:
        site(RACE.replace(old, new, 1)).load()
    assert message in str(error.value)


def test_terminals_are_mapped(site):
    circuit = CURED.replace("NOT annuncio", "CDB").replace("annuncio_1_dispari", "NOT CDB").replace("abbassa", "GIU")
    wires = '[morsetti]\nannuncio_1_dispari = "NOT CDB"\nabbassa = "GIU"\n'
    mapped, plain = (system.named_conditions for system in (site(circuit, wires).load(), site(CURED).load()))
    assert mapped["abbassa"].definition == plain["abbassa"].definition
    assert not mapped["M.bobina"]()
    with pytest.raises(ModelError, match="did you mean 'GIU'"):
        site(circuit, wires.replace('"GIU"', '"GIUU"')).load()


def test_idle_parts_are_named_in_both_languages(site):
    more = '[rele.X]\nbobina = "A AND NOT A"\n[rele.Y]\neccita = "X"\ndiseccita = "B AND (B OR C)"'
    system = site(with_relay(more).replace('"T AND M"', '"T AND M AND (T OR P)"')).load()
    said = [warning.partition(" (")[0] for warning in system.warnings]
    assert {"relay `X` never picks", "relay `Y` never picks", "relay `Y` works no output"} <= set(said)
    assert "the contact `P` in `abbassa` never matters" in said
    texts = [*system.warnings, *system.assumptions, *(part.description for part in system.logic)]
    assert [key for text in texts for key in untranslated(text)] == []


def test_the_answering_time_leaves_timers_out(site):
    def answer(text):
        return relays_of(site(text).load()).answer

    assert answer(CURED) == answer(CURED.replace("[7000, 7200]", "[9000, 9900]")) < 2
    assert [doubt.id for doubt in site(CURED.replace("[300, 400]", "[300, 4000]")).load().doubts] == [
        "tempo_di_risposta"
    ]


def test_the_schematic_has_each_contact_as_it_rests(site):
    system = site(CURED).load()
    drawn = ElementTree.fromstring(schematic(system, Wording()).svg)
    contacts = [
        (each.findtext("text"), "made" in each.get("class")) for each in drawn.iter("g") if each.get("data-made")
    ]
    assert len(contacts) == len(list(relays_of(system).circuit.contacts()))
    assert {text for text, made in contacts if made and not text.startswith("NOT")} == {"controllo_apertura"}


@pytest.mark.slow
def test_a_race_is_named_with_its_cure(site):
    target = site(RACE)
    system = only(target.load(), PROTECTION)
    claim = explained(target, system, prove(system), None)[PROTECTION]
    assert claim.verdict == "violated"
    assert claim.reason.startswith("Race between A and B: A dropped")
    assert claim.reason.endswith("With caduta_ms = [160, 220] on A, this claim is proved.")
    assert untranslated(claim.reason) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("circuit", "id", "verdict"),
    [
        (CURED.replace("[200, 250]", "[150, 250]"), PROTECTION, "violated"),
        (CHANGEOVER, LIGHTS, "proved"),
        ("transito_ms = 10\n" + CHANGEOVER, LIGHTS, "violated"),
        ("impulso_minimo_ms = 20\n" + CURED, "riapertura_entro_limite", "violated"),
        (CURED.replace("[300, 400]", '[300, 400]\nriposo = "eccitato"'), "riposo_stabile", "violated"),
        (with_relay('[rele.X]\nbobina = "M AND NOT Y"\n[rele.Y]\nbobina = "X"'), "circuito_si_assesta", "violated"),
        (
            with_relay('[rele.X]\nbobina = "P AND controllo_apertura AND T AND C AND A AND NOT X"'),
            "circuito_si_assesta",
            "proved",
        ),
    ],
    ids=[
        "a tie",
        "a changeover",
        "break before make",
        "a short pulse",
        "no rest",
        "a buzzer",
        "a buzzer that is never fed",
    ],
)
def test_verdicts(site, circuit, id, verdict):
    assert prove(only(site(circuit).load(), id), warn=False)[id].verdict == verdict


def test_a_flasher_need_not_settle(site):
    system = site(with_relay('[rele.X]\nbobina = "NOT Y"\nlampeggiatore = true\n[rele.Y]\nbobina = "X"')).load()
    assert "circuito_si_assesta" not in {claim.id for claim in system.properties}


@pytest.mark.slow
def test_faults_are_sorted(site, monkeypatch):
    wanted = {
        "B_bobina_interrotta": "dangerous",
        "riavvio_logica": "dangerous",
        "impulso_breve": "dangerous",
        "P_bobina_interrotta": "safe and revealed",
        "P_contatto_2_saldato": "safe and hidden",
    }
    monkeypatch.setattr(
        "interlocking.analysis.relay_faults.faults_of",
        lambda circuit: [f for f in faults_of(circuit) if f.name in wanted],
    )
    target = site(CURED)
    system = only(target.load(), "treno_transita[1_dispari_riapertura]")
    relays, load = circuit_in(target, system)
    rows, _ = sorted_faults(relays, prove(system, warn=False), lambda circuit: only(load(circuit), PROTECTION), 1)
    assert {row.fault: row.sort for row in rows} == wanted


def test_a_fault_that_there_was_no_time_for_is_unknown(site):
    target = site(CURED)
    system = only(target.load(), "treno_transita[1_dispari_riapertura]")
    relays, load = circuit_in(target, system)
    rows, cuts = sorted_faults(relays, prove(system, warn=False), load, 2, timeout=0)
    assert {row.sort for row in rows} == {"unknown"}
    assert {each.complete for each in cuts.values()} == {False}


@pytest.mark.large
@pytest.mark.parametrize(("latches", "verdict"), [(False, "violated"), (True, "proved")])
def test_only_a_latching_relay_outlasts_a_restart(site, latches, verdict):
    coils = 'eccita = "A"\ndiseccita = "FALSE"' if latches else 'bobina = "A OR X"'
    system = site(with_relay(f"[rele.X]\n{coils}")).load()
    memory = relays_of(system).by_name["X"]
    system.properties = [Always("stays", ~memory.at("in_caduta"), faults="riavvio_logica")]
    assert prove(system, warn=False)["stays"].verdict == verdict


@pytest.mark.large
def test_a_relays_margin_is_where_the_race_begins(site):
    target = site(CURED)
    relays, load = circuit_in(target, target.load())
    found = {each.scale.key: each for each in drifts(relays, lambda circuit: only(load(circuit), PROTECTION), Family())}
    drop, pick = found["rele.A.caduta_ms.soonest"], found["rele.B.attrazione_ms.latest"]
    assert (drop.bound, drop.beyond, pick.bound, pick.beyond) == (160, 150, 190, 200)
    assert found["rele.C.caduta_ms.latest"].beyond is None


@pytest.mark.large
def test_the_table_of_faults_as_a_sheet(cli):
    cli("init", "barriere_complete", "pl.toml", "--relays", "--binari", 1, "--sensi", "dispari")
    assert cli("faults", "pl.toml", "--csv", "f.csv", "--json", "f.json").exit_code == 0
    rows = list(csv.DictReader(Path("f.csv").read_text(encoding="utf-8-sig").splitlines(), delimiter=";"))
    sorts = {row["fault"]: row["sort"] for row in rows}
    assert set(sorts.values()) == {"dangerous", "safe and revealed", "safe and hidden"}
    assert {row["sort"] for row in rows if row["guide_word"] == "coil or feed open"} == {"safe and revealed"}
    assert (sorts["riavvio_logica"], sorts["impulso_breve"]) == ("safe and revealed", "dangerous")
    [model] = json.loads(Path("f.json").read_text(encoding="utf-8"))["models"]
    pairs = [cut for claim in model["properties"] for cut in claim["cut_sets"] if len(cut) == 2]
    assert {sorts[fault] for pair in pairs for fault in pair} <= {"safe and hidden"}


@pytest.mark.slow
@pytest.mark.parametrize("tipo", TYPES)
def test_a_starting_circuit_is_read_whole(cli, tipo):
    assert cli("init", tipo, "pl.toml", "--relays", "--binari", 1, "--sensi", "dispari").exit_code == 0
    [target] = resolve(["pl.toml"])
    system = target.load()
    assert (system.doubts, system.unchecked, relays_of(system).panel.warnings) == ((), (), ())


@pytest.mark.parametrize(
    ("tipo", "riavvio"),
    [pytest.param(tipo, "false", marks=pytest.mark.slow) for tipo in TYPES]
    + [pytest.param("barriere_complete", "true", marks=pytest.mark.large)],
)
def test_a_starting_circuit_is_proved(cli, tipo, riavvio):
    cli("init", tipo, "pl.toml", "--relays", "--set", f"riavvio={riavvio}")
    result = cli("prove", "pl.toml")
    assert result.exit_code == 0, result.output


def test_no_starting_circuit_is_written_for_a_restart_that_it_is_not_proved_with(cli):
    result = cli("init", "semibarriere", "pl.toml", "--relays", "--set", "riavvio=true")
    assert result.exit_code == 2
    assert "is proved with `riavvio`" in result.output
    assert not Path("pl.toml").exists()


def test_the_faults_of_a_circuit_have_their_italian(site):
    latching = with_relay('[rele.X]\neccita = "A"\ndiseccita = "NOT B"')
    faults = faults_of(relays_of(site(latching).load()).circuit)
    assert [key for fault in faults for key in untranslated(fault.description)] == []


@pytest.mark.slow
def test_a_dossier_has_the_faults_of_the_relays_or_says_that_it_has_not(site, cli, monkeypatch):
    wanted = {"B_bobina_interrotta", "P_bobina_interrotta"}
    monkeypatch.setattr(
        "interlocking.analysis.relay_faults.faults_of",
        lambda circuit: [f for f in faults_of(circuit) if f.name in wanted],
    )
    monkeypatch.setattr("interlocking.cli.report._claims", lambda *_: [])
    site(CURED)
    assert cli("report", "corsa.toml", "--no-faults", "--out", "plain.html").exit_code == 0
    assert "coils and contacts were not analysed" in Path("plain.html").read_text(encoding="utf-8")
    assert cli("report", "corsa.toml", "--faults", "--order", 1, "--out", "full.html").exit_code == 0
    page = Path("full.html").read_text(encoding="utf-8")
    rows = dict(re.findall(r'<b>(\w+_interrotta)</b>.*?class="chip \w+">([^<]+)', page, re.S))
    assert rows == {"B_bobina_interrotta": "dangerous", "P_bobina_interrotta": "safe and revealed"}


def test_relays_move_by_themselves_in_a_scenario(site, write, cli):
    steps = """
        treno_1_dispari_a.annuncio
        wait 16
        barriere.fine_corsa
        wait 1
        segnale_1_dispari.apri
        until 30
        treno_1_dispari_a.prosegue
        treno_1_dispari_a.supera_segnale
        wait 2
        expect rele_B is eccitato
        treno_1_dispari_a.impegno
        """
    site(CURED)
    result = cli("replay", "corsa.toml", write("one.scenario", steps))
    assert result.exit_code == 0, result.output


def test_the_usual_pulse_is_among_the_assumptions(write):
    crossing = models.barriere_complete(1, "dispari", logica=relay_circuit(write("pl.rele", CURED)))
    assert any("lasts 500 ms or more" in text for text in crossing.ipotesi)
