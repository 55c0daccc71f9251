"""The track as it is really built: real detectors, numbers by direction, and restarts."""

import math
from pathlib import Path

import pytest

from interlocking import ModelError, prove
from interlocking.prover.budget import Budget
from interlocking.prover.inquiry import Inquiry
from interlocking.reports.wording import untranslated
from interlocking.targets import resolve

PROGRAMS = Path(__file__).parents[1] / "programs"
PROTECTION = "treno_sul_pl_implica_protezione"
CIRCUITS = {"rilevatore_comando": '"circuito"', "rilevatore_liberazione": '"circuito"'}
ISLAND = {"rilevatore_comando": '"approccio"', "rilevatore_liberazione": '"isola"'}
TREADLE = CIRCUITS | {"rilevatore_comando": '"pedale"', "treni_per_tratta": 1, "impulso_minimo_ms": 100}
BOTH_WAYS, RESTARTS = {"sensi": '"entrambi"'}, {"riavvio": "true"}
slow, large = pytest.mark.slow, pytest.mark.large


@pytest.fixture
def loaded(write):
    def loaded(tipo="semibarriere", tail="", **keys):
        plain = {"nome": '"pl"', "tipo": f'"{tipo}"', "binari": 1, "sensi": '"dispari"'}
        keys = plain | {"velocita_max_kmh": 150, "distanza_comando_m": 1300} | keys
        text = "".join(f"{key} = {value}\n" for key, value in keys.items())
        return resolve([str(write("pl.toml", text + tail))])[0].load()

    return loaded


def started(cli, tipo, keys):
    keys = {"sensi": "dispari"} | {key: str(value).strip('"') for key, value in keys.items()}
    sets = [f"--set={key}={value}" for key, value in keys.items() if key != "sensi"]
    assert cli("init", tipo, "start.toml", "--logic", "--binari", 1, "--sensi", keys["sensi"], *sets).exit_code == 0
    return Path("start.st").read_text()


def trace(system, family, *faults):
    claim = next(claim for claim in system.properties if claim.id.startswith(family))
    found = Inquiry(system, frozenset(faults), [claim], hasty=True).trace(claim, Budget(math.inf), shortest=False)
    return found and {f"{step.machine}.{step.trigger}" for step in found.steps}


@pytest.mark.parametrize(
    ("tipo", "keys"),
    [
        ("senza_barriere", {"rilevatore_liberazione": '"isola"'} | RESTARTS),
        *(pytest.param("semibarriere", keys, marks=slow) for keys in (CIRCUITS, ISLAND, TREADLE, RESTARTS)),
        *(
            pytest.param(tipo, RESTARTS, marks=large)
            for tipo in ("barriere_complete", "manovrate_a_distanza", "pai_pl", "tv")
        ),
    ],
)
def test_the_built_in_logic_passes(loaded, tipo, keys):
    assert prove(loaded(tipo, **keys), warn=False)


@pytest.mark.parametrize(
    ("tipo", "keys"),
    [
        pytest.param("semibarriere", TREADLE, marks=slow),
        pytest.param("senza_barriere", RESTARTS, marks=slow),
        *(
            pytest.param("semibarriere", keys, marks=large)
            for keys in (CIRCUITS | BOTH_WAYS, ISLAND | BOTH_WAYS, RESTARTS)
        ),
        *(
            pytest.param(tipo, RESTARTS, marks=large)
            for tipo in ("barriere_complete", "manovrate_a_distanza", "pai_pl", "tv")
        ),
    ],
)
def test_the_starting_program_passes(cli, tipo, keys):
    started(cli, tipo, keys)
    assert prove(resolve(["start.toml"])[0].load(), warn=False)


@slow
def test_a_leaving_train_on_the_far_command_point_hides_a_follower(cli, write, loaded):
    text = started(cli, "semibarriere", BOTH_WAYS)
    for own, other in (("dispari", "pari"), ("pari", "dispari")):
        text = text.replace(f"comando := comando_1_{own}", f"comando := comando_1_{own} AND NOT comando_1_{other}")
    write("pl.st", text)
    assert trace(loaded(logica='"pl.st"', rilevatore_comando='"circuito"', **BOTH_WAYS), PROTECTION)


def test_a_treadle_cannot_show_that_the_tail_has_passed(loaded):
    system = loaded(rilevatore_liberazione='"pedale"', treni_per_tratta=1, impulso_minimo_ms=100)
    assert "liberazione_1_dispari.asse_passato" in trace(system, PROTECTION)


@slow
def test_one_memory_is_enough_only_where_the_block_admits_one_train(write, loaded):
    text = (PROGRAMS / "semibarriere_a_stati.st").read_text()
    write("pl.st", text.replace("secondo := primo; ", ""))
    assert trace(loaded(logica='"pl.st"'), PROTECTION)
    assert not trace(loaded(logica='"pl.st"', treni_per_tratta=1), PROTECTION)


def test_one_variable_serves_both_terminals_of_an_island_and_no_others(write, loaded):
    write(
        "pl.st", "PROGRAM p VAR_INPUT isola : BOOL; END_VAR VAR_OUTPUT luci : BOOL; END_VAR luci := isola; END_PROGRAM"
    )
    wires = '[morsetti]\nliberazione_1_dispari = "isola"\nliberazione_1_pari = "isola"'
    assert loaded("senza_barriere", wires, logica='"pl.st"', rilevatore_liberazione='"isola"', **BOTH_WAYS).logic
    with pytest.raises(ModelError, match="is wired to `liberazione_1_dispari` too"):
        loaded("senza_barriere", wires, logica='"pl.st"', rilevatore_liberazione='"circuito"', **BOTH_WAYS)


@slow
def test_a_program_that_comes_up_open_is_refuted_by_a_restart(loaded):
    program = {"logica": f"'{PROGRAMS / 'semibarriere_a_stati.st'}'"}
    assert "plc.arresto" in trace(loaded(**program), PROTECTION, "riavvio_logica")
    assert "ripresa.tempo_di_chiudere" in trace(loaded(**program, **RESTARTS), PROTECTION)


@slow
def test_a_disabled_station_closes_the_road_for_a_train_on_the_wrong_track(loaded):
    options = dict.fromkeys(["comando_in_stazione", "disabilitabile", "senso_opposto"], "true")
    system = loaded(binari=2, sensi='"legale"', **options)
    system.properties = [
        claim for claim in system.properties if "IEPL 7.14" in claim.clauses and claim.kind == "within"
    ]
    assert system.properties
    assert prove(system, warn=False)


def test_each_direction_has_its_own_numbers(loaded):
    system = loaded(distanza_comando_m="{ dispari = 1500, pari = 1100 }", **BOTH_WAYS)
    assert trace(system, "preavviso_minimo[1_pari_a]")
    assert any("1500 m before the crossing. That is for the direction dispari." in text for text in system.assumptions)
    # The slower trains have the shorter distance, so no train is as early as the tightest numbers would make it.
    mixed = loaded(
        distanza_comando_m='"dispari = 1500; pari = 1100"', velocita_max_kmh="{dispari = 150, pari = 90}", **BOTH_WAYS
    )
    assert {figure.id: figure.seconds for figure in mixed.figures}["anticipo_barriere"] == 36 - 19


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (CIRCUITS | BOTH_WAYS, "cannot serve detectors that know no direction.*init semibarriere --logic"),
        (TREADLE | {"treni_per_tratta": 2}, "unless `treni_per_tratta` is 1"),
        ({"rilevatore_comando": '"pedale"'}, "`impulso_minimo_ms` is missing"),
        ({"impulso_minimo_ms": 20, "logica": '"pl.st"'}, "a scan can miss a pulse"),
        ({"distanza_comando_m": "{ dispari = 1300 }"}, "one for each direction"),
        ({"distanza_comando_m": "{ dispari = 1300, pari = -5 }"}, "`distanza_comando_m`"),
        (CIRCUITS | {"comando_in_stazione": "true"}, "only as 'ideale' with `comando_in_stazione`"),
    ],
)
def test_a_layout_that_cannot_be_proved_is_refused(loaded, write, keys, cause):
    write("pl.st", (PROGRAMS / "semibarriere_a_stati.st").read_text())
    with pytest.raises(ModelError, match=cause):
        loaded(**keys)


def test_a_slow_task_cannot_miss_the_stated_pulse(loaded, write):
    task = "CONFIGURATION c RESOURCE r ON PLC TASK t(INTERVAL := T#200ms, PRIORITY := 1); PROGRAM p WITH t : AStati;"
    write("pl.st", f"{(PROGRAMS / 'semibarriere_a_stati.st').read_text()}{task} END_RESOURCE END_CONFIGURATION")
    with pytest.raises(ModelError, match="below the cycle of 200 ms"):
        loaded(logica='"pl.st"', impulso_minimo_ms=100)


def test_every_text_of_a_layout_has_its_italian(cli, write, loaded):
    write("pl.st", started(cli, "semibarriere", BOTH_WAYS))
    own = {"logica": '"pl.st"', "distanza_comando_m": "{ dispari = 1500, pari = 1400 }"} | BOTH_WAYS
    for keys in (TREADLE | RESTARTS, {"rilevatore_comando": '"approccio"'}, ISLAND | own, CIRCUITS | own):
        system = loaded(**keys)
        texts = [
            part.description
            for part in (*system.machines, *system.properties)
            if "plc" not in getattr(part, "name", "")
        ]
        texts += [*system.assumptions, *(text for claim in system.properties for text in claim.exceptions)]
        assert not [key for text in texts for key in untranslated(text)]
