"""Variables that a program reads and never changes, and the table that fixes them."""

import re
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

from interlocking import Machine, ModelError
from interlocking.installation.keys import KEYS
from interlocking.installation.spelling import read_value
from interlocking.plc.constants import with_constants
from interlocking.plc.reader import read_project
from interlocking.plc.sources import Source
from interlocking.plc.translation import translate
from interlocking.reports.wording import untranslated
from interlocking.targets import resolve

HEAD = """TYPE Modo : (normale, prova); END_TYPE VAR_GLOBAL g : BOOL; END_VAR
FUNCTION_BLOCK Interno VAR_INPUT i : BOOL; END_VAR VAR_OUTPUT q, mai : BOOL; END_VAR VAR v : BOOL; END_VAR q := i OR v;
END_FUNCTION_BLOCK FUNCTION_BLOCK Scrive VAR_INPUT i : BOOL; END_VAR g := i; END_FUNCTION_BLOCK
FUNCTION_BLOCK Legge VAR_IN_OUT io : BOOL; END_VAR VAR_OUTPUT q : BOOL; END_VAR q := io; END_FUNCTION_BLOCK
FUNCTION_BLOCK Gira VAR_IN_OUT io : BOOL; END_VAR io := NOT io; END_FUNCTION_BLOCK
"""


def translated(declarations, body, **costanti):
    """The declarations are on line 7, and the body on line 8."""
    text = f"{HEAD}PROGRAM p VAR_INPUT a : BOOL; END_VAR VAR x : BOOL; END_VAR\nVAR {declarations} END_VAR\n{body}"
    program, refusals = read_project([Source("p.st", f"{text} END_PROGRAM")], "p.st")
    program = with_constants(program, costanti, refusals)
    return translate(
        program, {}, Fraction(1, 20), {"a": Machine("a", ["0", "1"], "0").at("1")}, ["x"], refusals=refusals
    )


def free(logic):
    return [m.name.removeprefix("plc_libero_") for m in logic.macchine if m.name.startswith("plc_libero_")]


@pytest.mark.parametrize(
    ("declarations", "body", "name"),
    [
        ("v : BOOL := TRUE;", "x := v;", "v"),
        ("RETAIN v AT %MW0 : INT (0..3);", "x := v = 2;", "v"),
        ("v AT %QX0.1 : BOOL;", "x := v;", "v"),
        ("END_VAR VAR_OUTPUT v : BOOL;", "x := v;", "v"),
        ("v : Modo;", "CASE v OF prova: x := a; ELSE x := NOT a; END_CASE;", "v"),
        ("", "", "x"),
        ("f : Interno;", "f(q => x);", "f.v"),
        ("f : Interno;", "f(mai => x);", "f.mai"),
        ("f : Interno;", "x := f.q;", "f.q"),
        ("f : Scrive;", "x := g;", "g"),
        ("f : Legge;", "f(io := g, q => x);", "g"),
        ("v : BOOL; f : Legge;", "f(io := v, q => x);", "v"),
        ("v : BOOL;", "IF FALSE AND a THEN v := a; END_IF; x := v;", "v"),
        ("CONSTANT k : INT := 1; END_VAR VAR f : Scrive;", "CASE k OF 0..1: ; ELSE f(i := a); END_CASE; x := g;", "g"),
    ],
)
def test_what_is_never_set_may_do_anything_until_it_is_fixed(declarations, body, name):
    logic = translated(declarations, body)
    assert free(logic) == [name.replace(".", "_")]
    [warning] = logic.macchine[-1].warnings
    assert not untranslated(warning)
    pasted = tomllib.loads(re.search(r"put `(.*)` under \[costanti\]", warning)[1])
    logic = translated(declarations, body, **dict(read_value(KEYS["costanti"], pasted)))
    assert not free(logic)
    [doubt] = logic.macchine[-1].doubts
    assert (doubt.id, doubt.declared, untranslated(doubt.text)) == (f"costante[{name}]", True, [])


@pytest.mark.parametrize(
    ("declarations", "body", "line"),
    [
        ("v : BOOL;", "x := v; v := FALSE;", "v = false"),
        ("v : BOOL;", "v := v AND a; x := v;", "v = false"),
        ("v : INT;", "x := v > 0; IF v > 0 THEN v := v - 1; END_IF;", "v = 0"),
        ("v : Modo;", "x := v = prova; IF a THEN v := normale; END_IF;", 'v = "normale"'),
        ("END_VAR VAR_TEMP manovre : BOOL;", "x := manovre;", "MANOVRE = false"),
        ("t : TON;", "x := a OR t.Q;", "t.Q = false"),
    ],
)
def test_what_only_keeps_its_first_value_is_a_doubt_that_its_line_settles(declarations, body, line):
    [doubt] = translated(declarations, body).macchine[-1].doubts
    assert (doubt.paste, doubt.taints, doubt.declared) == (line, True, False)
    assert "(p.st:7)" in doubt.text
    assert not untranslated(str(doubt))
    [doubt] = (
        translated(declarations, body, **dict(read_value(KEYS["costanti"], tomllib.loads(line)))).macchine[-1].doubts
    )
    assert doubt.declared


@pytest.mark.parametrize(
    ("declarations", "body"),
    [
        ("CONSTANT v : BOOL;", "x := a OR v;"),
        ("unread : INT;", "x := a;"),
        ("v : BOOL;", "IF a THEN v := FALSE; ELSE v := FALSE; END_IF; x := a OR v;"),
        ("v : BOOL; f : Gira;", "f(io := v); x := v;"),
        ("f : Scrive;", "x := g; f(i := a);"),
        ("f : Scrive; s : SR;", "f(); s(S1 := a OR g, Q1 => x);"),
        ("first : BOOL := TRUE;", "x := a OR first; first := FALSE;"),
    ],
)
def test_the_rest_is_left_alone(declarations, body):
    logic = translated(declarations, body)
    assert (free(logic), logic.macchine[-1].doubts, logic.macchine[-1].warnings) == ([], (), ())


def test_a_time_with_a_first_value_is_a_listed_setting():
    declarations = "d : TIME := T#2s; e : TIME := T#1s; t : TON := (PT := T#500ms); u : TON;"
    body = "t(IN := a); u(IN := t.Q, PT := d, Q => x);"
    [listed] = [text for text in translated(declarations, body).ipotesi if "settings" in text]
    assert listed.endswith(": d = T#2s, t.PT = T#0.5s.")
    assert not untranslated(listed)
    assert "oltre_3s" in next(m for m in translated(declarations, body, D="t#3s").macchine if m.name == "plc_u").states


@pytest.mark.parametrize(
    ("declarations", "body", "advice"),
    [
        ("v : INT := 2;", "x := v > 1;", "a subrange of up to 32 values, make it CONSTANT, or put `v = 2` under"),
        ("v : TIME; t : TON;", "t(IN := a, PT := v, Q => x);", 'a first value, make it CONSTANT, or put `v = "T#0s"`'),
    ],
)
def test_too_many_values_are_refused(declarations, body, advice):
    with pytest.raises(ModelError, match=f"^p.st:7: `v` is read and never set.*{re.escape(advice)}"):
        translated(declarations, body)


def test_a_constant_counts_with_its_stated_value():
    assert translated("v : INT; m : Modo;", "x := v = -3 AND m = prova;", v=-3, m="Modo#PROVA").uscite["x"]()
    assert free(translated("v, w : BOOL;", "IF v THEN w := a; END_IF; x := w;", v=False)) == ["w"]


@pytest.mark.parametrize(
    ("costanti", "cause"),
    [
        ({"vv": "true"}, "`vv`, which is no variable of p.st, or is CONSTANT there already: did you mean 'V'?"),
        ({"v": "2"}, "`v` in [costanti] must be true or false, not '2'"),
        ({"v": True, "V": True}, "has `v` twice"),
        ({"n": 4}, "must be a whole number from 0 to 3, not '4'"),
        ({"n": True}, "must be a whole number"),
        ({"n": "1.5"}, "must be a whole number"),
        ({"d": 5}, 'must be a time such as "T#5s"'),
        ({"m": "collaudo"}, "must be one of normale, prova"),
        ({"t.Q": True}, "is an output of TON"),
        ({"x": False}, "p.st:8: `x` is set here, so [costanti] cannot keep it FALSE"),
        ({"a": False}, "a terminal's input cannot be fixed"),
    ],
)
def test_a_wrong_constant_is_an_error(costanti, cause):
    with pytest.raises(ModelError, match=re.escape(cause)):
        translated("v : BOOL; n : INT (0..3); d : TIME; m : Modo; t : TON;", "x := a;", **costanti)


def test_the_table_tells_variables_from_keys():
    key = KEYS["costanti"]
    assert read_value(key, {"MANOVRE": True, "preavviso": "T#7s"}) == (("manovre", "true"), ("preavviso", "T#7s"))
    assert read_value(key, "via.prova = false; N = 2") == (("via.prova", "false"), ("n", "2"))
    with pytest.raises(ValueError, match="holds the key `manovre`"):
        read_value(key, {"manovre": True})
    with pytest.raises(ValueError, match="one value"):
        read_value(key, {"n": [1]})


@pytest.mark.slow
def test_a_test_mode_refutes_the_program_until_it_is_declared(cli):
    def proved():
        return cli("prove", "pl.toml", "--jobs", 1, "--fail-fast")

    cli("init", "senza_barriere", "pl.toml", "--logic", "--binari", 1, "--sensi", "pari")
    source, installation = Path("pl.st"), Path("pl.toml")
    text = source.read_text().replace("luci := richiesta;", "luci := richiesta AND NOT prova;")
    source.write_text(text.replace("protetto, richiesta : BOOL", "protetto, richiesta, prova : BOOL"))
    result = proved()
    assert result.exit_code == 1
    assert "put `prova = false` under [costanti]" in " ".join(result.output.split())
    installation.write_text(f"{installation.read_text()}\n[costanti]\nprova = false\n")
    assert proved().exit_code == 0
    assert "`prova` is taken to be always FALSE" in str(*resolve(["pl.toml"])[0].load().doubts)
    installation.write_text(installation.read_text().replace("logica =", "#"))
    assert proved().exit_code == 2
