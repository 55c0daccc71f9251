"""Other model checkers agree with the prover on the exports."""

import subprocess
from pathlib import Path

import pytest
import z3
from hypothesis import given, settings
from prover.test_joined_steps import build_led, led_systems, swapping
from specs import Spec, build, systems

from interlocking import Always, ModelError, prove
from interlocking.exports.aiger import circuit
from interlocking.exports.horn import horn_clauses
from interlocking.exports.selection import problem_for

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
PLAIN = """
    from interlocking import models, proofs
    pl = models.barriere_complete(1, "dispari")
    {change}
    system = proofs.system_for(pl)
"""
BUG = 'pl.macchina("bloccamento_1_dispari").add_transition("testa", "in_liberazione", "libero")'


def spacer(text):
    solver = z3.SolverFor("HORN")
    solver.from_string(text)
    return {"sat": "holds", "unsat": "violated"}[str(solver.check())]


def abc(path):
    output = subprocess.run(
        ["berkeley-abc", "-c", f"read {path}; pdr"], capture_output=True, text=True, check=True
    ).stdout
    assert ("Property proved" in output) != ("was asserted" in output), output
    return "holds" if "Property proved" in output else "violated"


def first_safety_claim(spec, timed, build=build):
    system = build(Spec(spec.machines, spec.claims[:1]))
    try:
        problem = problem_for(system, timed=timed)
    except ModelError:
        return None, None
    return problem, "violated" if prove(system).claims[0].verdict == "violated" else "holds"


@pytest.mark.parametrize(("seconds", "answer"), [(30, "holds"), (12, "violated")])
def test_spacer_on_the_example(cli, write, seconds, answer):
    model = write("m.py", EXAMPLE.replace(">= 30", f">= {seconds}"))
    assert cli("export", model, "--format", "chc", "--out", "m.smt2").exit_code == 0
    assert spacer(Path("m.smt2").read_text()) == answer


@pytest.mark.slow
@settings(max_examples=40)
@given(spec=systems())
def test_spacer_on_generated_systems(spec):
    problem, answer = first_safety_claim(spec, timed=True)
    assert problem is None or spacer(horn_clauses(problem)) == answer


@pytest.mark.parametrize("checker", ["spacer", pytest.param("abc", marks=pytest.mark.slow)])
@pytest.mark.parametrize(("bits", "answer"), [("11", "holds"), ("00", "holds"), ("01", "violated")])
def test_joined_machines_move_in_one_step(checker, bits, answer, tmp_path):
    system = swapping()
    _, one, other = system.machines
    system.properties = [Always("never", ~(one.at(bits[0]) & other.at(bits[1])))]
    if checker == "spacer":
        assert spacer(horn_clauses(problem_for(system, timed=True))) == answer
    else:
        (tmp_path / "m.aig").write_bytes(circuit(problem_for(system, timed=False)))
        assert abc(tmp_path / "m.aig") == answer


@settings(max_examples=settings().max_examples // 10)
@given(spec=led_systems())
def test_spacer_on_generated_systems_with_joined_steps(spec):
    problem, answer = first_safety_claim(spec, timed=True, build=build_led)
    assert problem is None or spacer(horn_clauses(problem)) == answer


@pytest.mark.parametrize(("id", "cause"), [("treno_transita", "shown by a trace"), ("chiuse", "has no claim")])
def test_a_claim_that_cannot_be_exported_is_refused(cli, write, id, cause):
    result = cli("export", write("m.py", EXAMPLE), "--format", "aiger", "--out", "m.aig", "--claim", id)
    assert result.exit_code == 2
    assert cause in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(("change", "answer"), [("", "holds"), (BUG, "violated")])
def test_abc_on_a_crossing(cli, write, change, answer):
    model = write("m.py", PLAIN.format(change=change))
    assert cli("export", model, "--format", "aiger", "--out", "m.aig").exit_code == 0
    assert abc("m.aig") == answer


@pytest.mark.slow
@given(spec=systems())
def test_abc_on_generated_systems(spec, tmp_path_factory):
    problem, answer = first_safety_claim(spec, timed=False)
    if problem:
        path = tmp_path_factory.mktemp("abc") / "m.aig"
        path.write_bytes(circuit(problem))
        has_time = "time" in str(spec.machines) or any(any(machine.deadlines) for machine in spec.machines)
        # With time left out the circuit can do more, so only a violation has to carry over.
        assert abc(path) == answer or (has_time and answer == "holds")
