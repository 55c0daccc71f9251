"""What the reader of Structured Text takes, what it refuses, and what the interpreter makes of it."""

import re
from fractions import Fraction

import pytest

from interlocking import Machine, ModelError
from interlocking.plc import structured_text
from interlocking.plc.interpreter import Interpreter
from interlocking.plc.reader import read_program
from interlocking.plc.translation import translate
from interlocking.plc.wires import Wire, read_wire


def program(body, declarations="", before="", after=""):
    """The body is on line 3."""
    head = f"{before} PROGRAM p VAR_INPUT a, b : BOOL; END_VAR\nVAR x : BOOL; n : INT; {declarations} END_VAR"
    return f"{head}\n{body}\nEND_PROGRAM {after}"


def translated(text, morsetti=None):
    switch = Machine("switch", ["0", "1"], "0")
    inputs = dict.fromkeys(["a", "b", "comando"], switch.at("1"))
    return translate(read_program(text, "p.st"), morsetti or {}, Fraction(1, 20), inputs, ["x", "abbassa"])


def result(text, name):
    interpreter = Interpreter(read_program(text, "p.st"))
    interpreter.scan(Fraction(0), {"a": True})
    return interpreter.memory[name]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("TRUE OR TRUE AND FALSE", True),
        ("TRUE XOR TRUE & FALSE", True),
        ("TRUE OR TRUE XOR TRUE", True),
        ("NOT FALSE AND FALSE", False),
        ("1 < 2 = 2 < 3", True),
        ("10 - 3 - 2 * 2 = 3", True),
        ("-7 / 2 = -3 AND -7 MOD 2 = -1", True),
        ("16#f_F = 2#1111_1111 AND INT#-3 = -3 AND 8#17 = 15", True),
        ("t#1m_30s = TIME#90000ms AND T#1.5h + T#1d = T#25h30m AND 2 * T#1s = T#2s", True),
        ("1", True),
        ("BOOL#0 OR bool#False", False),
        ("A = 1", True),
        ("(* a (* nested *) comment *) a /* another */ // and (* a third\n", True),
    ],
)
def test_expressions(expression, value):
    assert result(program(f"x := {expression};"), "x") is value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (program("case n of 1, 2: n := 5; -3..0: n := 6; n := n + 1; else n := 8; end_case"), 7),
        (program("CASE n OF K: n := 1; END_CASE;", "END_VAR VAR CONSTANT K : INT := 0;"), 1),
        (program("IF s = B_ THEN n := 1; END_IF", "s : E;", "TYPE E : (a_, b_) := b_; END_TYPE"), 1),
        (program("s := due; CASE s OF uno: ; due: n := 2; END_CASE;", "s : (uno := 0, due := 10);"), 2),
        (program("c(CU := a, RESET := b, PV := 2, CV => n);", "c : CTU;"), 1),
        (program("c.CU := a; c(NOT Q => x); IF x THEN n := c.PV; END_IF;", "c : CTU := (PV := 4);"), 4),
        (program("n := g;", "END_VAR VAR_EXTERNAL g : INT;", "VAR_GLOBAL g : INT := 3; END_VAR"), 3),
        (program("n := m;", "END_VAR VAR RETAIN m AT %MW0 : INT (2..4);"), 2),
        ("FUNCTION_BLOCK f VAR_INPUT a : BOOL; END_VAR VAR n : INT; END_VAR n := 9; END_FUNCTION_BLOCK", 9),
    ],
)
def test_declarations_and_statements(text, value):
    assert result(text, "n") == value


@pytest.mark.parametrize(
    ("block", "call", "first", "second", "expected"),
    [
        ("TON", "IN := a, PT := T#2s, Q => x", "0111101100", "", "0001100000"),
        ("TOF", "IN := a, PT := T#2s, Q => x", "0100010100", "", "0111011111"),
        ("TP", "IN := a, PT := T#3s, Q => x", "0101111010", "", "0111000011"),
        ("R_TRIG", "CLK := a, Q => x", "110011", "", "100010"),
        ("F_TRIG", "CLK := a, Q => x", "001100", "", "000010"),
        ("SR", "S1 := a, R := b, Q1 => x", "01000100", "00010110", "01100100"),
        ("RS", "S := a, R1 := b, Q1 => x", "01000100", "00010110", "01100000"),
        ("CTU", "CU := a, R := b, PV := 2, Q => x", "1101010", "0000001", "0001110"),
        ("CTD", "CD := a, LD := b, PV := 2, Q => x", "0010110", "0100001", "1000110"),
        ("CTUD", "CU := a, CD := b, PV := 1, QU => x", "1010000", "0010100", "1111000"),
    ],
)
def test_standard_blocks_scanned_each_second(block, call, first, second, expected):
    interpreter, seen = Interpreter(read_program(program(f"f({call});", f"f : {block};"), "p.st")), ""
    for second_, (a, b) in enumerate(zip(first, second or "0" * len(first), strict=True)):
        interpreter.scan(Fraction(second_), {"a": a == "1", "b": b == "1"})
        seen += str(int(interpreter.memory["x"]))
    assert seen == expected


CONFIGURATION = "CONFIGURATION c RESOURCE r ON PLC TASK t({}); PROGRAM i WITH t : p; END_RESOURCE END_CONFIGURATION"
BLOCKS = "".join(f"FUNCTION_BLOCK f{n} VAR a, b, c, d, e : f{n + 1}; END_VAR END_FUNCTION_BLOCK " for n in range(6))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (program("WHILE (a) DO x := a; END_WHILE;"), 3, "WHILE is outside"),
        (program("n := Massimo(n, 1);"), 3, "the function Massimo is outside"),
        (program("x := %IX0.0;"), 3, "declare a variable `AT %IX0.0`"),
        (program("{IF defined(v)} x := a; {END_IF}"), 3, "the pragma"),
        (program("(* x := a;"), 3, "never closed"),
        (program("IF a THEN x := b;"), 4, "or `END_IF` missing"),
        (program("x := a\nx := b;"), 4, "is `;` missing"),
        ("x := a;", 1, "between PROGRAM and END_PROGRAM"),
        ("(* nothing *)", 1, "no PROGRAM"),
        (program("x := aa;"), 3, "`aa` is not declared: did you mean 'a'?"),
        (program("x := n;"), 3, "BOOL is needed here, not INT"),
        (program("n := 40000;"), 3, "outside -32768..32767"),
        (program("x := n < u;", "u : UINT;"), 3, "INT and UINT do not mix"),
        (program("", "X : BOOL;"), 2, "declared twice"),
        (program("t(IN := a, PT := 5);", "t : TON;"), 3, "TIME is needed"),
        (program("t(a);", "t : TON;"), 3, "TON takes IN, PT: give them all"),
        (program("t(ON_ := a);", "t : TON;"), 3, "TON has no VAR_INPUT or VAR_IN_OUT `ON_`"),
        (program("t.Q := a;", "t : TON;"), 3, "only its own block"),
        (program("x := t.M;", "t : R_TRIG;"), 3, "has no VAR_INPUT or VAR_OUTPUT `M`"),
        (program("CASE n OF 1..3: ; 2: ; END_CASE;"), 3, "repeats a value"),
        (program("u := a; x := v;", "u AT %MX0.1 : BOOL; v AT %M0.01 : BOOL;"), 2, "can be the same memory"),
        (program("x := v; v := a; w := 1;", "v AT %QX3.0 : BOOL; w AT %QW1 : INT;"), 2, "can be the same memory"),
        (program("x := v; w[9] := a;", "v AT %MB9 : BOOL; w AT %MB0 : ARRAY[0..9] OF BOOL;"), 2, "the same memory"),
        (program("FOR n := 1 TO 2 DO END_FOR", "by : BOOL;"), 2, "`by` is a keyword"),
        (program("", "h : f;", "FUNCTION_BLOCK f VAR g : f; END_VAR END_FUNCTION_BLOCK"), 1, "in terms of itself"),
        (program("", before="FUNCTION_BLOCK P END_FUNCTION_BLOCK"), 1, "already a type or a block"),
        (program("", after="PROGRAM q END_PROGRAM"), 4, "could both be the program"),
        (program("", after=CONFIGURATION.format("SINGLE := a")), 4, "a task's SINGLE"),
        (program(f"x := {'NOT ' * 5000} a;"), 3, "nested deeper than the limit"),
        (program("x := a;" * 80_000), 1, "longer than the limit"),
        (program("", "f, g : f0;", BLOCKS + "FUNCTION_BLOCK f6 END_FUNCTION_BLOCK"), 1, "limit of 20,000 variables"),
        (program("a := x;"), 3, "`a`, at the terminal `a`, is the program's to set"),
        (program("c := x;", "c AT %IX0.0 : BOOL;"), 3, "`c` is an input, and cannot be set"),
        (program("x := m > 1;", "m AT %IW0 : INT;"), 2, "can be any INT"),
        (program("t(IN := a, PT := T#2s); x := t.ET = T#1s;", "t : TON;"), 3, "may never see `t.ET` equal"),
        (program("t(IN := a, PT := T#2s); x := t.ET > T#2s;", "t : TON;"), 3, "by `>=` and `<` only"),
        (program("t(IN := a, PT := T#2s); x := t.ET + T#1s > T#2s;", "t : TON;"), 3, "arithmetic on a running time"),
        (program("d := d + T#50ms; x := d > T#5s;", "d : TIME;"), 2, "`d` can take more than the limit of 32"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals_give_the_line_and_the_name(text, line, cause):
    with pytest.raises(ModelError, match=f"^p.st:{line}: .*{re.escape(cause)}"):
        translated(text)


@pytest.mark.parametrize(
    ("morsetti", "cause"),
    [
        ({"abassa": "x"}, "no terminal `abassa`: did you mean 'abbassa'?"),
        ({"abbassa": "y"}, "`y`, which is no variable of p.st"),
        ({"abbassa": "n"}, "is INT, and a terminal takes a BOOL"),
        ({"abbassa": "a"}, "is an input"),
        ({"comando": "x"}, "is the program's to set"),
        ({"comando": "a", "b": "NOT a"}, "is wired to `b` too"),
        ({"abbassa": "NOT"}, "must be a name, or NOT and a name"),
    ],
)
def test_bad_wiring(morsetti, cause):
    with pytest.raises(ModelError, match=re.escape(cause)):
        translated(program("x := a;"), morsetti)


def test_wiring_by_name_address_and_negation():
    text = program("t(IN := treno, PT := T#1s);", "Treno AT %IX0.3 : BOOL; t : TON;")
    logic = translated(text, {"comando": "not %ix0.3", "abbassa": "NOT T.q"})
    assert logic.ingressi == {"a", "b", "comando"}
    assert logic.uscite["abbassa"]()
    assert read_wire("t", " NOT (Relè 1) ") == Wire("Relè 1", negated=True)
    assert read_wire("t", "NOTTE") == Wire("NOTTE")


def test_a_misspelt_terminal_is_pointed_out():
    [*_, scanner] = translated(program("x := commando;", "commando AT %IX0.0 : BOOL;")).macchine
    assert scanner.warnings == ("`commando` is wired to no terminal: was `comando` meant? (p.st:2)",)


def test_a_slower_task_counts_for_the_cycle():
    slow, fast = (translated(program("", after=CONFIGURATION.format(f"INTERVAL := T#{n}ms"))) for n in (200, 20))
    assert (slow.ritardo, fast.ritardo) == (1, Fraction(1, 4))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(encoding, tmp_path):
    path = tmp_path / "p.st"
    path.write_bytes(program("(* perché *)\n\xa0x := y;").replace("\n", "\r\n").encode(encoding))
    with pytest.raises(ModelError, match=r"p\.st:4: `y` is not declared"):
        structured_text(path)
