"""What is lowered to the core, what is left out, and what is refused."""

import re
from fractions import Fraction

import pytest
from plc_programs import OUTPUTS, random_program

from interlocking import Always, Machine, ModelError, Reachable, System, prove
from interlocking.plc import wiring
from interlocking.plc.constants import with_constants
from interlocking.plc.interpreter import Interpreter
from interlocking.plc.reader import read_program, read_project
from interlocking.plc.refusals import Refusals
from interlocking.plc.slicing import sliced
from interlocking.plc.sources import Source
from interlocking.plc.translation import IN_RANGE, translate
from interlocking.reports.wording import untranslated

HEAD = """{attribute 'qualified_only'} \
TYPE Colore : (rosso := 2, verde := 5) BYTE; Verso : INT (su := 1, giu); END_TYPE \
TYPE Punto : STRUCT x : INT := 3; y : ARRAY[0..1] OF INT; END_STRUCT END_TYPE VAR_GLOBAL g : INT := 1; END_VAR \
FUNCTION PUBLIC Doppio : INT; VAR_INPUT v : INT := 4; END_VAR Doppio := 2 * v; END_FUNCTION \
FUNCTION Conta : INT VAR_IN_OUT c : INT; END_VAR c := c + g; Conta := c; END_FUNCTION \
FUNCTION Origine : Punto Origine.y[1] := 6; END_FUNCTION \
FUNCTION Sempre : INT Sempre := Sempre(); END_FUNCTION \
FUNCTION_BLOCK TP VAR_INPUT i : INT; END_VAR VAR_OUTPUT Q : INT; END_VAR Q := i + 1; END_FUNCTION_BLOCK \
FUNCTION_BLOCK Legge VAR_IN_OUT CONSTANT c : INT; END_VAR VAR q : INT; END_VAR q := c; END_FUNCTION_BLOCK \
FUNCTION_BLOCK Somma VAR q : INT; END_VAR q := q + 1; ACTION Azzera: q := 0; END_ACTION END_FUNCTION_BLOCK \
FUNCTION_BLOCK Oggetto METHOD m : BOOL m := TRUE; END_METHOD END_FUNCTION_BLOCK"""


def program(declarations, body):
    """The declarations are on line 2, and the body starts on line 3."""
    own = "PROGRAM p VAR_INPUT a : BOOL; END_VAR VAR x : BOOL; n, i : INT;"
    return read_program(f"{HEAD} {own}\n{declarations} END_VAR\n{body}\nEND_PROGRAM", "p.st")


def translated(source, morsetti=None, outputs=("x",), **options):
    switch = Machine("a", ["0", "1"], "0", [["on", "0", "1"], ["off", "1", "0"]])
    return switch, translate(source, morsetti or {}, Fraction(1, 20), {"a": switch.at("1")}, outputs, **options)


@pytest.mark.parametrize(
    ("declarations", "body", "value"),
    [
        ("", "n := Doppio(3) + Doppio(v := Doppio(1)) + Doppio(v := );", 18),
        ("", "i := 4; Conta(i); n := Conta(c := i);", 6),
        ("", "n := SEL(TRUE, 1, 2) + MUX(2, 10, 20, 30) + LIMIT(MN := 0, MX := 100, IN := 500);", 132),
        ("", "n := MIN(4, 2, 3) * MAX(-1, 5) + ABS(-7) + MOD(7, 4) + ADD(1, 2, 3) + MOVE(1);", 27),
        ("", "n := BOOL_TO_INT(AND(GE(3, 2, 2), NOT(LT(1, 1)), XOR(TRUE, FALSE)));", 1),
        ("w : WORD;", "w := 16#1FF; n := WORD_TO_SINT(w) + TO_INT(WORD_TO_BYTE(w));", 254),
        ("w : BYTE;", "w := 16#81; w.%X1 := w.7; n := ROL(w, 1) XOR SHR(w, 4) AND NOT 16#80;", 15),
        ("", "n := 1; n.15 := TRUE;", -32767),
        ("c : Colore; v : Verso := Verso#giu;", "c := Colore.verde; v := giu; n := TO_INT(c) + v;", 7),
        (
            "END_VAR VAR CONSTANT K : INT := 2; t : ARRAY[1..2, 0..K - 1] OF INT := [1, 2(5), 9];",
            "n := t[2, 0] + t[2, 1];",
            14,
        ),
        ("p, q : Punto;", "p := Origine(); i := 1; q := p; n := q.x + q.y[i];", 9),
        ("", "n := 0; FOR i := 9 TO 1 BY -2 DO IF i = 7 THEN CONTINUE; END_IF n := n + i; END_FOR n := n + i;", 17),
        ("", "FOR i := 1 TO 9 DO IF i * i > 10 THEN EXIT; END_IF; END_FOR; n := i;", 4),
        ("", "n := 1; Passo(); Passo(); ACTION Passo: n := n * 3; RETURN; n := 0; END_ACTION", 9),
        ("t : ARRAY[1..2] OF TP;", "FOR i := 1 TO 2 DO t[i](i); END_FOR; n := t[2].Q;", 3),
        ("t : Standard.TP; e : BOOL;", "t(EN := FALSE, IN := TRUE, Q => , ENO => e); n := TO_INT(e OR t.ENO);", 0),
        ("s : STRING(9) := 'it$'s (*'; d : DT := DT#2020-01-01-12:00:00;", "{region 'r'} n := g; {endregion}", 1),
        ("f : Legge; p : Punto;", "p.x := 8; f(p.x); n := f.q;", 8),
        ("END_VAR; VAR action : INT;", "action := 2; n := DINT_TO_INT(action * 3);", 6),
        ("t : ARRAY[2..5] OF T_MaxString;", "n := i := UPPER_BOUND(t, 1); n := THIS^.n + i + LOWER_BOUND(t, 1);", 12),
        ("f : Somma;", "f(); f.Azzera(); f(); f(); n := f.q;", 2),
        ("g : INT;", "g := 5; n := 0; Conta(n); n := n + g;", 6),
    ],
)
def test_the_interpreter_and_the_translation_give_the_known_value(declarations, body, value):
    source = with_constants(
        program(declarations, f"{body} x := n = {value};"),
        {"VAR_GLOBAL.g" if declarations == "g : INT;" else "g": 1},
        Refusals(()),
    )
    interpreter = Interpreter(source)
    interpreter.scan(Fraction(0), {})
    assert interpreter.memory["n"] == value
    assert translated(source)[1].uscite["x"]()


@pytest.mark.parametrize(
    ("declarations", "body", "line", "cause"),
    [
        ("", "i := SEL(a, 1, 2); FOR n := 1 TO i DO x := a; END_FOR;", 3, "a bound or a step that is not constant"),
        ("", "FOR n := 1 TO 1001 DO x := a; END_FOR;", 3, "more turns than the limit of 1,000"),
        ("", "FOR n := 1 TO 2 BY 0 DO x := a; END_FOR;", 3, "more turns than the limit"),
        ("b : USINT;", "FOR b := 0 TO 255 DO x := a; END_FOR;", 3, "the counter would leave 0..255"),
        ("", "FOR n := 1 TO 2 DO n := 1; END_FOR;", 3, "setting `n` within its own loop"),
        pytest.param(
            "", "FOR n := 1 TO 999 DO FOR i := 1 TO 999 DO END_FOR END_FOR", 1, "100,000 steps", marks=pytest.mark.slow
        ),
        ("t : ARRAY[0..999, 0..999] OF BOOL;", "", 2, "more elements than the limit of 20,000"),
        ("t : ARRAY[1..2] OF BOOL := [3(TRUE)];", "", 2, "more values than"),
        ("t : ARRAY[1..2] OF BOOL;", "FOR i := 1 TO 3 DO x := t[i]; END_FOR;", 3, "the index 3 is outside 1..2"),
        ("t : ARRAY[0..1] OF TON;", "t[SEL(a, 0, 1)](IN := a);", 3, "a variable index for a block's call"),
        ("", "x := a AND Conta(n) > 1;", 3, "Conta, which sets `n`, within a larger expression"),
        ("", "n := Conta(g);", 1, "naming `g` in a function that has it as a VAR_IN_OUT"),
        ("", "n := Sempre();", 1, "`Sempre` calls itself"),
        ("", f"IF a THEN {'x := a; ELSIF Doppio(n) > 1 THEN ' * 160} END_IF;", 1, "branches over 150 deep"),
        ("", "EXIT;", 3, "EXIT is in no loop"),
        ("", "x := n.16;", 3, "has no bit `16`"),
        ("o : Oggetto;", "", 1, "METHOD is outside"),
        ("r : POINTER TO INT;", "x := r^ > 0;", 2, "POINTER TO is outside"),
        ("", "{attribute 'noinit'} x := a;", 3, "the pragma"),
        ("h : REAL; v : BOOL;", "h := h + 0.5; v := h > 9.0;\nIF v THEN x := a; END_IF;", 3, "by `h` -> `v` -> `x`"),
        ("h : REAL;", "IF h > 1.0 THEN RETURN; END_IF; x := a;", 3, "a REAL is not calculated"),
        ("t : TON;", "t(IN := a, PT := T#1s); x := TIME_TO_DINT(t.ET) > 5;", 3, "a conversion from TIME to DINT"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals(declarations, body, line, cause):
    with pytest.raises(ModelError, match=f"^p.st:{line}: [^\n]*{re.escape(cause)}[^\n]*$"):
        translated(program(declarations, body))


def test_one_run_lists_every_refusal_and_none_that_follows_from_another():
    body = """x := a +;
        IF aa THEN n := a; ELSEIF a THEN x := m.Q; END_IF;
        WHILE a DO x := b; END_WHILE;
        IF a a THEN x := 2; END_IF;"""
    with pytest.raises(ModelError) as caught:
        program("m : Ignoto; k : ; j : INT;", f"{body} n := k;")
    lines = str(caught.value).splitlines()
    assert [int(line.split(":")[1]) for line in lines] == [2, 2, 3, 4, 4, 4, 5, 5, 6, 6]
    assert "p.st:4: `ELSEIF` is spelt `ELSIF`" in lines


def test_one_run_lists_the_refusals_of_every_stage(write, cli):
    text = """PROGRAM p VAR_INPUT comando_1_dispari : BOOL; END_VAR VAR luci, abbassa, alza, fase : BOOL; END_VAR
        VAR t, u : TON; h : REAL; n, i : INT; d, e : TIME; k : Ignoto; END_VAR
        VAR_STAT s : INT; END_VAR
        WHILE fase DO n := 1; END_WHILE;
        FOR i := 1 TO n DO END_FOR;
        alza := h > 1.0 OR n > 0;
        t(IN := NOT t.Q, PT := T#500ms); fase := fase XOR t.Q; luci := comando_1_dispari AND fase;
        IF ignota THEN abbassa := t.ET = T#100ms; END_IF;
        u(IN := fase, PT := t.ET); abbassa := abbassa OR u.Q;
        END_PROGRAM"""
    write("p.st", text)
    site = 'tipo = "semibarriere"\nbinari = 1\ndistanza_comando_m = 1300\nlogica = "p.st"\n'
    site += '[morsetti]\nsuoneria = "k.Q"\nallarme_a = "nessuna"'
    result = cli("prove", write("p.toml", f'nome = "p"\nvelocita_max_kmh = 90\n{site}'))
    assert result.exit_code == 2
    assert {int(line) for line in re.findall(r"p\.st:(\d+):", result.output)} == {2, 3, 4, 5, 6, 7, 8, 9}
    said = " ".join(result.output.split())
    assert all(part in said for part in ("`nessuna`", "must be steady", "may never see", "as a preset"))
    assert "k.Q" not in said


def test_names_that_an_earlier_release_took_are_still_names():
    words = [
        "to",
        "by",
        "do",
        "for",
        "exit",
        "return",
        "until",
        "array",
        "struct",
        "function",
        "and_then",
        "end_for",
        "end_step",
        "elseif",
        "repeat",
    ]
    text = f"""TYPE Date : (p, while); END_TYPE FUNCTION_BLOCK Final VAR continue : TON; END_VAR continue(IN := TRUE);
        END_FUNCTION_BLOCK PROGRAM p VAR_INPUT a : BOOL; END_VAR VAR x, {", ".join(words)} : BOOL; d : Date; f : Final;
        END_VAR f(); {"".join(f"{word} := a;" for word in words)} d := p; x := {" AND ".join(words)}; END_PROGRAM"""
    interpreter = Interpreter(read_program(text, "p.st"))
    interpreter.scan(Fraction(0), {"a": True})
    assert interpreter.memory["x"]


def test_a_name_that_is_both_local_and_global_is_wired_only_in_full():
    text = "VAR_GLOBAL x : BOOL; END_VAR PROGRAM p VAR x : BOOL; END_VAR x := TRUE; gvl.x := FALSE; END_PROGRAM"
    source, _ = read_project([Source("gvl.st", text, ("gvl",))], "gvl.st")
    assert [translated(source, {"x": name})[1].uscite["x"]() for name in ("p.x", "GVL.x")] == [True, False]
    for wires in ({}, {"x": "x"}):
        with pytest.raises(ModelError, match="no variable of"):
            translated(source, wires)


def test_addresses_that_cannot_disturb_an_output_are_taken():
    declarations = "u AT %QX0.0 : BOOL; w AT %QW2 : WORD; b AT %IX0.0 : BOOL; v AT %IW0 : INT;"
    assert translated(program(declarations, "u := b; w := 1; n := v; x := u;"))


def test_parts_and_bits_stand_at_terminals():
    source = program("w AT %IW2 : WORD; t : ARRAY[0..1, 1..2] OF BOOL;", "t[1, 2] := w.3 AND w.4;")
    switch, logic = translated(source, {"a": "%IW2.3", "x": "P.t[1, 2]"})
    claims = [Reachable("on", logic.uscite["x"]), Always("off", ~logic.uscite["x"])]
    result = prove(System("s", [switch, *logic.macchine], claims), warn=False)
    assert [str(claim.verdict) for claim in result.claims] == ["proved", "violated"]
    assert [m.name for m in logic.macchine if "libero" in m.name] == ["plc_libero_w_4"]


def test_an_index_that_leaves_its_array_is_an_error_with_the_run():
    switch, logic = translated(program("t : ARRAY[0..1] OF BOOL;", "t[SEL(a, 0, 2)] := a; x := t[0];"))
    assert [claim.id for claim in logic.affermazioni] == [IN_RANGE]
    with pytest.raises(ModelError, match=r"p\.st:3: the index 2 is outside 0\.\.1"):
        prove(System("s", [switch, *logic.macchine], logic.affermazioni), warn=False)


def tables(logic):
    return [(m.name, [(t, r.source, r.dest, str(r.guard)) for t, r in m.table()]) for m in logic.macchine]


def test_what_reaches_no_output_costs_nothing_and_what_could_stop_a_scan_is_named():
    declarations = "t : TON; u : USINT; h : REAL; s : STRING; log : ARRAY[0..99] OF DINT; w : WORD;"
    core = "t(IN := a, PT := T#1s, Q => x);"
    rest = """u := u - 1; h := h + TIME_TO_REAL(t.ET) / 3.6E+6; s := CONCAT(s, 'x'); w.3 := h > 2.0;
        log[u] := 1;
        n := 100 / n;"""
    (_, plain), (switch, whole) = (translated(program(declarations, body)) for body in (core, core + rest))
    assert tables(plain) == tables(whole)
    [*_, assumed] = added = [text for text in whole.ipotesi if text not in plain.ipotesi]
    assert assumed.endswith("left out: p.st:4, p.st:5.")
    assert not [key for text in added for key in untranslated(text)]
    assert prove(System("s", [switch, *whole.macchine], [Reachable("on", whole.uscite["x"])]), warn=False)


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=pytest.mark.slow if n < 3 else pytest.mark.large) for n in range(1, 24)]
)
def test_slicing_changes_no_verdict(seed, monkeypatch):
    """It is compared with a slice for every variable. Statements that can fail are made harmless first."""
    text = re.sub(r"tally := .*", "", random_program(seed)).replace("k - 1", "0").replace("2 / n", "0")
    source = read_program(text, "random.st")

    def verdicts():
        switches = {name: Machine(name, ["0", "1"], "0", [["on", "0", "1"], ["off", "1", "0"]]) for name in "abc"}
        logic = translate(source, {}, Fraction(1, 20), {n: m.at("1") for n, m in switches.items()}, OUTPUTS[2:])
        z, begun = logic.uscite["z"], logic.macchine[-1].at("riposo")
        claims = [Always(f"{n}", ~(begun & c)) for n, c in enumerate([z, ~z, z & switches["a"].at("1")])]
        result = prove(System("s", [*switches.values(), *logic.macchine], claims), warn=False)
        return [str(claim.verdict) == "violated" for claim in result.claims]

    def everything(core, outputs, inputs, refusals):
        written = [path for path in core.cells if path not in (*inputs, "tally", "hours", "worn")]
        return sliced(core, [*outputs, *written], inputs, refusals)

    expected = verdicts()
    monkeypatch.setattr(wiring, "sliced", everything)
    assert verdicts() == expected


@pytest.mark.parametrize("restarts", [False, True])
def test_a_first_scan_that_only_prepares_is_part_of_the_start_unless_restarts_count(restarts):
    body = "IF first THEN first := FALSE; RETURN; END_IF; e(CLK := a); x := x XOR e.Q;"
    switch, logic = translated(program("first : BOOL := TRUE; e : R_TRIG;", body), restarts=restarts)
    assert ("plc_e_M" in [machine.name for machine in logic.macchine]) == restarts
    assert not [key for text in logic.ipotesi for key in untranslated(text)]
    assert prove(System("s", [switch, *logic.macchine], [Reachable("on", logic.uscite["x"])]), warn=False)


def test_a_first_scan_that_only_prepares_may_use_what_is_retained():
    declarations = "first : BOOL := TRUE; e : R_TRIG; lost : BOOL; END_VAR VAR RETAIN begun : BOOL;"
    body = """IF first THEN first := FALSE; lost := begun; begun := TRUE; RETURN; END_IF;
        e(CLK := a); lost := lost AND NOT e.Q; x := lost;"""
    switch, logic = translated(program(declarations, body))
    assert "plc_e_M" not in [machine.name for machine in logic.macchine]
    claims = [Always("sound", ~logic.uscite["x"]), Always("restarted", ~logic.uscite["x"], faults="riavvio_logica")]
    result = prove(System("s", [switch, *logic.macchine], claims), warn=False)
    assert [str(claim.verdict) for claim in result.claims] == ["proved", "violated"]


def test_a_pulse_that_no_scan_sees_is_a_fault():
    pulse = Machine("a", ["before", "on", "after"], "before", [["on", "before", "on"], ["off", "on", "after"]])
    logic = translate(program("", "x := x OR a;"), {}, Fraction(1, 20), {"a": pulse.at("on")}, ["x"])
    logic.completa([pulse])
    seen = pulse.at("after").implies(logic.uscite["x"])
    claims = [Always("sound", seen), Always("short", seen, faults="impulso_breve")]
    result = prove(System("s", [pulse, *logic.macchine], claims), warn=False)
    assert [str(claim.verdict) for claim in result.claims] == ["proved", "violated"]


def test_flashing_lights_are_refused_with_the_reason():
    text = """PROGRAM p VAR_INPUT comando_1_pari : BOOL; END_VAR VAR luci, fase : BOOL; t : TON; END_VAR
        t(IN := NOT t.Q, PT := T#500ms); fase := fase XOR t.Q;
        luci := comando_1_pari AND fase; END_PROGRAM"""
    inputs = {"comando_1_pari": Machine("a", ["0", "1"], "0").at("1")}
    with pytest.raises(ModelError, match=r"p\.st:3: `luci` must be steady.*flasher belongs after"):
        translate(read_program(text, "p.st"), {}, Fraction(1, 20), inputs, ["luci"])
