"""Each mistake gets exit 2, its cause and its line."""

import pytest

START = """\
from interlocking import *
a = Machine("a", ["x", "y"], "x"); other = Machine("other", ["p"], "p")
a.add_transition("go", "x", "y"); machines = [a]; claims = [Reachable("r", a.at("y"))]
"""
END = '\nsystem = System("s", machines, claims)\n'

MISTAKES = [
    ('a.at("z")', "no state 'z'"),
    ('a.add_transition("t", "x", "yy")', "unknown state 'yy': did you mean 'y'"),
    ('Machine("b", ["p"], "q")', "no state 'q'"),
    ('a.at("x") and a.at("y")', "use `&`, `|` and `~`"),
    ("1 < a.elapsed < 2", "chained comparisons"),
    ('a.at("x") & a.elapsed > 3', "needs brackets"),
    ("a.elapsed == 3", "<, <=, > or >="),
    ('a.add_transition("t", "x", "y", after=print)', "callback (after=print)"),
    ('a.add_transition("t", "x", "y", conditions=lambda: True)', "opaque guard (<lambda>)"),
    ('a.add_transition("t", "x", "y", unless="is_x")', "opaque guard ('is_x')"),
    ('machines.append(Machine("b", [{"name": "p", "on_enter": print}], "p"))', "callback on state 'p'"),
    ('machines.append(Machine("b", ["p"], "p", queued=True))', "is queued"),
    ('a.add_transition("t", "x", "y", other.at("p"))', "'other', which is missing"),
    ('claims.append(Always("c", other.at("p")))', "'other', which is missing"),
    ('machines.append(Machine("a", ["p"], "p"))', "duplicate machine name 'a'"),
    ('claims.append(Always("r", a.at("x")))', "duplicate claim id 'r'"),
    ('Machine("b", ["p", "p"], "p")', "duplicate state"),
    ('a.add_transition("t", "x", "y", a.elapsed > 1, urgent=True)', "depends on `elapsed`"),
    ('a.add_transition("t", "x", "y", urgnt=True)', "urgnt"),
    ('claims.append(Hazard("h", a.at("x"), faults="f"))', "unknown fault 'f'"),
    ('claims.append(OnlyAfter("o", a.fires("og"), a.at("x")))', "unknown trigger 'og'"),
    ('Always("c", True)', "expected a condition"),
    ('Machine("b", [{"name": "p", "deadline": -1}], "p")', "cannot be negative"),
    ("def broken(:", "SyntaxError"),
    ("import nowhere_at_all", "ModuleNotFoundError"),
    ("raise SystemExit(0)", "exit()"),
]


@pytest.mark.parametrize(("mistake", "cause"), MISTAKES)
def test_a_mistake_is_named_with_its_line(cli, write, mistake, cause):
    write("m.py", START + mistake + END)
    result = cli("prove", "m.py")
    assert result.exit_code == 2
    assert "m.py:4: " in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (START, "defines no `system`"),
        (START + "system = 3", "must be a System"),
        (START + 'system = System("s", [a])', "m.py:4: system 's' has no claims"),
        ("\0\0\0\1", "not a text file"),
    ],
)
def test_nothing_to_prove(cli, write, source, cause):
    write("m.py", source)
    result = cli("prove", "m.py")
    assert result.exit_code == 2
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["semibarriera"], "did you mean 'semibarriere'"),
        (["missing.py"], "no file or folder"),
        (["."], "nothing to prove"),
        (["--timeout", "nan"], "number of seconds"),
        (["--jobs", "0"], "--jobs"),
    ],
)
def test_bad_usage(cli, arguments, cause):
    result = cli("prove", *arguments)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_two_models_with_one_name(cli, write):
    result = cli("prove", write("one.py", START + END), write("two.py", START + END))
    assert result.exit_code == 2
    assert "duplicate model name 's'" in result.stderr


def test_an_output_file_that_cannot_be_written(cli, write):
    result = cli("prove", write("m.py", START + END), "--json", "m.py/results.json")
    assert result.exit_code == 2
    assert "cannot write" in result.stderr
