"""Each reading on which compilers differ is run by the interpreter, and covered by a proof."""

from fractions import Fraction

import pytest

from interlocking import Always, Machine, System, prove
from interlocking.plc.compilers import CHOICES, COPIES, LATE, PASSES, SORTS, STOPS
from interlocking.plc.interpreter import Interpreter
from interlocking.plc.reader import read_program
from interlocking.plc.translation import translate
from interlocking.reports.wording import Wording, untranslated

HEAD = """VAR_GLOBAL g : BOOL; END_VAR
FUNCTION_BLOCK Globale VAR_IN_OUT io : BOOL; END_VAR VAR_OUTPUT q : BOOL; END_VAR io := TRUE; q := g; END_FUNCTION_BLOCK
FUNCTION_BLOCK Due VAR_IN_OUT p, q : BOOL; END_VAR p := TRUE; END_FUNCTION_BLOCK
FUNCTION_BLOCK Uscite VAR_OUTPUT p, q : BOOL; END_VAR p := TRUE; q := FALSE; END_FUNCTION_BLOCK
PROGRAM p VAR_INPUT a : BOOL; END_VAR VAR x, y : BOOL;
"""
# The choice, the block `f`, the body, `a` in each scan, and `x` in the plain reading and in matiec's.
DIFFERENCES = [
    (STOPS, "CTU", "f(CU := a, R := f.CV > 1, PV := 1); x := f.CV = 2;", "1010", "0010", "0000"),
    (STOPS, "CTD", "f(CD := a, LD := f.CV < 0); x := f.CV < 0;", "10", "10", "00"),
    (STOPS, "CTUD", "f(CU := a, R := f.CV > 1, PV := 1); x := f.CV = 2;", "1010", "0010", "0000"),
    (STOPS, "CTUD", "f(CD := a, R := f.CV < 0); x := f.CV < 0;", "10", "10", "00"),
    (LATE, "TON", "f(IN := a); x := a AND NOT f.Q;", "0110", "0000", "0100"),
    (LATE, "TOF", "f(IN := a, PT := T#0s); x := f.Q AND NOT a;", "0100", "0000", "0010"),
    (LATE, "TP", "f(IN := a, PT := T#0s, Q => x);", "0110", "0000", "0100"),
    (COPIES, "Globale", "g := a; f(io := g); x := NOT f.q;", "01", "00", "10"),
    (COPIES, "Due", "y := a; f(p := y, q := y); x := NOT y;", "01", "00", "10"),
    (SORTS, "SR", "f(R := f.S1, S1 := a); x := f.R <> a;", "010", "011", "000"),
    (PASSES, "SR", "f(EN := FALSE, S1 := a); x := f.S1;", "01", "00", "01"),
    (PASSES, "SR", "y := TRUE; y := MOVE(EN := NOT a, IN := TRUE); x := NOT y;", "01", "00", "01"),
    (SORTS, "Uscite", "f(q => x, p => x);", "0", "1", "0"),
]


def program(block, body):
    return read_program(f"{HEAD} f : {block}; END_VAR {body} END_PROGRAM", "p.st")


def logic_of(block, body):
    switch = Machine("a", ["0", "1"], "0", [["on", "0", "1"], ["off", "1", "0"]])
    return switch, translate(program(block, body), {}, Fraction(1, 20), {"a": switch.at("1")}, ["x"])


@pytest.mark.parametrize(("choice", "block", "body", "inputs", "plain", "matiec"), DIFFERENCES)
def test_both_readings(choice, block, body, inputs, plain, matiec):
    for chosen, expected in ((False, plain), (True, matiec)):
        interpreter, seen = Interpreter(program(block, body)), ""
        for second, a in enumerate(inputs):
            interpreter.scan(Fraction(second), {"a": a == "1", choice: chosen})
            seen += str(int(interpreter.memory["x"]))
        assert seen == expected

    # `x` is true in one reading alone, and the trace, which the interpreter replays, says in which.
    switch, logic = logic_of(block, body)
    begun = ~logic.macchine[-1].at("avvio")
    claim = prove(System("s", [switch, *logic.macchine], [Always("off", ~(begun & logic.uscite["x"]))]), warn=False)
    assert CHOICES[choice].readings["1" in matiec] in claim["off"].trace.facts


@pytest.mark.parametrize(
    ("block", "body"),
    [
        ("CTU", "f(CU := a, R := f.Q, PV := 2, Q => x);"),
        ("TON", "f(PT := T#1s, IN := a, Q => x);"),
        ("Due", "g := a; f(q := g, p := y); x := g AND y;"),
    ],
)
def test_a_difference_that_the_program_avoids_costs_no_machine(block, body):
    assert not [machine for machine in logic_of(block, body)[1].macchine if "compilatore" in machine.name]


def test_the_edge_of_a_down_counter_is_a_stated_assumption():
    assumptions = logic_of("CTD", "f(CD := a, LD := f.Q, PV := 2, Q => x);")[1].ipotesi
    assert "A compiler that does so as CD falls is not covered." in assumptions
    assert not [
        key for text in (*assumptions, *(c.description for c in CHOICES.values())) for key in untranslated(text)
    ]
    assert all(Wording("it").text(text) != text for choice in CHOICES.values() for text in choice.readings)
