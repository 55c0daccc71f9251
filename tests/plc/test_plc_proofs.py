"""Programs proved against a world of two switches, and against the crossings."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from interlocking import Always, EvidenceError, Machine, ModelError, OnlyAfter, Reachable, System, Within, prove
from interlocking.plc import TYPES, blocks
from interlocking.plc.reader import read_program
from interlocking.plc.translation import IN_RANGE, translate
from interlocking.targets import resolve

EXAMPLES = Path(__file__).parents[2] / "examples" / "logica"
COSTS = {"senza_barriere": (), "tv": pytest.mark.large}
CYCLE = Fraction(1, 20)


def verdicts(body, declarations, claims, restarts=False):
    """`claims` is given the switches `a` and `b`, which a detector follows, and the outputs `x` and `y`."""
    world, inputs = {}, {}
    for name in "ab":
        switch = world[name] = Machine(name, ["0", "1"], "0", [["on", "0", "1"], ["off", "1", "0"]], role="world")
        detector = world[f"sees_{name}"] = Machine(f"sees_{name}", ["0", "1"], "0")
        for old, new in ("01", "10"):
            detector.add_transition("follow", old, new, switch.at(new), urgent=True)
        inputs[name] = detector.at("1")
    text = f"PROGRAM p VAR_INPUT a, b, free : BOOL; END_VAR VAR x, y : BOOL; {declarations} END_VAR\n{body} END_PROGRAM"
    logic = translate(read_program(text, "p.st"), {}, CYCLE, inputs, ["x", "y"], restarts=restarts)
    logic.completa(list(world.values()))
    made = claims(world["a"].at("1"), world["b"].at("1"), *logic.uscite.values())
    result = prove(System("s", [*logic.macchine, *world.values()], [*made, *logic.affermazioni]), warn=False)
    assert result.time_advances
    return {claim.id: str(claim.verdict) for claim in result.claims}


def test_every_pulse_is_seen_and_none_is_delayed():
    def claims(a, _b, x, _y):
        yield Within("seen", a, x, CYCLE)
        yield Within("at_once", a, x, CYCLE / 2)
        yield Reachable("instant", ~a, after=a, within=0)

    assert verdicts("x := x OR a;", "", claims) == {"seen": "proved", "at_once": "violated", "instant": "proved"}


def test_inputs_change_together_and_so_do_outputs():
    def claims(_a, _b, x, y):
        return [Reachable("together", x), Always("no_glitch", (x & ~y) | (y & ~x))]

    body = "p(CLK := a); q(CLK := b); x := p.Q AND q.Q; y := NOT x;"
    assert set(verdicts(body, "p, q : R_TRIG;", claims).values()) == {"proved"}


def test_a_timer_is_never_early_and_at_most_two_cycles_late():
    def claims(a, _b, x, _y):
        yield OnlyAfter("never_early", x, a, since=~a, delay=3)
        for cycles in (1, 2):
            yield Within(f"late_{cycles}", a, x, 3 + cycles * CYCLE, unless=~a)

    found = verdicts("t(IN := a, PT := T#3s, Q => x);", "t : TON;", claims)
    assert found["late_1"] == "violated"
    assert found["late_2"] == "proved"
    assert found["never_early"] == "proved"


def test_a_program_that_never_rests_lets_time_pass():
    def claims(_a, _b, x, _y):
        return [Within("blinks", x, ~x, CYCLE), Always("steady", x)]

    assert verdicts("x := NOT x;", "", claims) == {"blinks": "proved", "steady": "violated"}


def test_both_kinds_of_f_trig_are_covered():
    def claims(a, _b, x, _y):
        return [Reachable("eager", x & ~a, within=0), OnlyAfter("after_pulse", x, a), Reachable("lazy", a & ~x)]

    found = verdicts("f(CLK := a); x := x OR f.Q;", "f : F_TRIG;", claims)
    assert found == {"eager": "proved", "after_pulse": "violated", "lazy": "proved"}


@pytest.mark.parametrize(("section", "kept"), [("VAR", "violated"), ("VAR RETAIN", "proved")])
def test_a_restart_keeps_only_what_is_retained_and_misses_pulses(section, kept):
    def claims(a, _b, x, y):
        return [Always("kept", y | ~x | a), Within("seen", a, x, 9, unless=x)]

    # `x` is retained, and `y` shows `m`. They are set together.
    declarations = f"END_VAR VAR RETAIN r : BOOL; END_VAR {section} m : BOOL;"
    found = verdicts("r := r OR a; m := m OR a; x := r; y := m;", declarations, claims, restarts=True)
    assert found == {"kept": kept, "seen": "violated"}


def test_an_unwired_input_does_anything():
    def claims(_a, _b, x, _y):
        return [Always("off", ~x), Always("on", x), Reachable("back", ~x, after=x)]

    assert verdicts("x := free;", "", claims) == {"off": "violated", "on": "violated", "back": "proved"}


def test_a_count_that_only_the_world_bounds_is_proved_in_range():
    body = "c(CU := a, CD := NOT a, QD => x);"
    assert verdicts(body, "c : CTUD;", lambda *_: []) == {IN_RANGE: "proved"}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("IF up.Q THEN n := n + 1; END_IF;", r"`n` reaches 17, and the limit"),
        ("IF up.Q THEN u := u - 1; END_IF;", r"would be -1, outside the range 0\.\.255"),
        ("IF up.Q THEN n := 1 / n; END_IF;", "divides by zero"),
    ],
)
def test_a_number_that_outgrows_its_limit_is_an_error_with_the_run(body, cause):
    with pytest.raises(ModelError, match=rf"(?s)^p\.st:2: .*{cause}.*0 s: a = TRUE") as caught:
        verdicts(
            f"up(CLK := a); {body} x := {'u' if 'u :=' in body else 'n'} > 1;",
            "n : INT; u : USINT; up : R_TRIG;",
            lambda *_: [],
        )
    assert len(str(caught.value).splitlines()) <= 5


def test_a_trace_that_the_source_does_not_reproduce_is_no_verdict(monkeypatch):
    monkeypatch.setitem(blocks.BLOCKS, "R_TRIG", lambda _block: {"Q": False})
    with pytest.raises(EvidenceError, match="the source and its machines disagree"):
        verdicts("f(CLK := a, Q => x);", "f : R_TRIG;", lambda _a, _b, x, _y: [Always("never", ~x)])


def edited(tmp_path, name, *changes):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    source = tmp_path / f"{name}.st"
    for old, new in changes:
        assert old in source.read_text()
        source.write_text(source.read_text().replace(old, new))
    return tmp_path / f"{name}.toml"


def verdict_of(path, id):
    system = resolve([str(path)])[0].load()
    system.properties = [claim for claim in system.properties if claim.id == id]
    return prove(system, warn=False)[id]


def test_the_flawed_example_forgets_the_second_train():
    claim = verdict_of(EXAMPLES / "difettoso.toml", "secondo_treno_mantiene_chiusura[1_dispari]")
    assert claim.verdict == "violated"
    assert "CHIUSA := FALSE (line 25)" in [note for step in claim.trace.steps for note in step.notes]
    assert f"alza (SALI) is TRUE, set at {EXAMPLES / 'difettoso.st'}:31" in claim.trace.facts


@pytest.mark.slow
def test_its_correction_is_proved_with_nothing_left_out(cli):
    assert cli("prove", EXAMPLES / "corretto.toml", "--json", "out.json", "--jobs", 1).exit_code == 0
    [model] = json.loads(Path("out.json").read_text())["models"]
    assert not model["left_out"]
    assert any("No input pulse" in assumption for assumption in model["assumptions"])


@pytest.mark.parametrize(
    ("change", "id"),
    [
        (("CHIUSA AND PREAVVISO.Q", "FALSE"), "treno_transita[1_dispari]"),
        (("TRENI := TRENI - 1", "TRENI := TRENI"), "riapertura_entro_limite"),
        (("T#7s", "T#4s"), "preavviso_prima_della_discesa[anticipo]"),
    ],
)
def test_planted_mistakes(change, id, tmp_path):
    assert verdict_of(edited(tmp_path, "corretto", change), id).verdict == "violated"


@pytest.mark.parametrize(("cycle", "verdict"), [(6000, "proved"), (6001, "violated")])
def test_the_cycle_counts_in_the_warning(cycle, verdict, tmp_path):
    """The fastest train takes 36 s, of which the warning needs 30."""
    path = edited(tmp_path, "corretto")
    path.write_text(f"ciclo_ms = {cycle}\n{path.read_text()}")
    assert verdict_of(path, "preavviso_minimo[1_dispari_a]").verdict == verdict


def test_a_false_pulse_of_a_detector_is_seen_too():
    system = resolve([str(EXAMPLES / "corretto.toml")])[0].load()
    [claim] = system.properties = [c for c in system.properties if c.id.startswith("secondo_treno_mantiene")]
    claim.faults = frozenset(["liberazione_anticipata"])
    assert prove(system, warn=False)[claim.id].verdict == "violated"


def test_a_scenario_needs_no_scans(cli, write):
    lines = """
        partenza_1_dispari.apri
        treno_1_dispari_a.partenza
        treno_1_dispari_a.annuncio
        treno_1_dispari_a.oltre_comando
        wait 7
        expect barriere is aperte
        wait 0.05
        expect barriere is in_discesa
    """
    assert cli("replay", EXAMPLES / "corretto.toml", write("s.scenario", lines)).exit_code == 0


def test_errors_name_the_installation_and_the_line(cli, tmp_path):
    result = cli("prove", edited(tmp_path, "corretto", ("TRENI > 0;", "ASS(TRENI) > 0;")).name)
    assert result.exit_code == 2
    assert "corretto.st:30: the function ASS is outside" in " ".join(result.output.split())


def test_init_overwrites_no_program_and_refuses_other_types(cli, write):
    write("tv.st", "mine")
    assert "utenti has no logic" in cli("init", "utenti", "--logic").output
    assert cli("init", "semibarriere", "tv.toml", "--logic").exit_code == 2
    assert [path.name for path in Path().iterdir()] == ["tv.st"]


@pytest.mark.parametrize("tipo", [pytest.param(t, marks=COSTS.get(t, pytest.mark.slow)) for t in TYPES])
def test_the_starting_program_is_proved_with_nothing_left_out(tipo, cli):
    assert cli("init", tipo, "--logic", "--binari", 1, "--sensi", "pari").exit_code == 0
    result = prove(resolve([f"{tipo}.toml"])[0].load(), warn=False)
    assert result
    # No limit binds a keeper to reopen.
    assert [claim.id for claim in result.left_out] == ["riapertura_entro_limite"] * (tipo == "manovrate_a_distanza")
