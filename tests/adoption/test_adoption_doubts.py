"""Whatever could hide a violation of an adopted machine leaves its claims unknown, until it is vouched for."""

import re
import sys
from types import ModuleType

import pytest

from interlocking import OnlyAfter, System, adopt, assert_proved, prove
from interlocking.adoption import backstop, remarks

SOURCE = """
import dataclasses, enum, functools, transitions
BYPASS, LIMIT, lower = False, 2, False
Mode = enum.Enum("Mode", "NORMAL FORCED")
@dataclasses.dataclass(frozen=True)
class Options:
    bypass: bool = False
class Limits:
    BYPASS = False
    def __init__(self): self.LIMIT = LIMIT
OPTIONS = Options()
def never(): return False
def closed():
    KEY = False
    def get(): return KEY
    def put():
        nonlocal KEY
        KEY = True
    return get, put
class Gate:
    def __init__(self):
        self.train, self.rate, self.log = False, 1, []
        self.machine = transitions.Machine(self, ["closed", "open"], "closed", auto_transitions=False)
        self.machine.add_transition("lift", "closed", "open", conditions="may_open", after="note")
        self.machine.add_transition("drop", "open", "closed")
    def may_open(self{parameters}): return not self.train or bool({term})
    def note(self, *args, **kwargs): pass
{rest}
"""
CLAIM = """
from interlocking import OnlyAfter, System, adopt
gate = adopt("gate", Gate().machine, inputs={{"train": [False, True]}}, {})
system = System("m", [gate], [OnlyAfter("safe", gate.at("open"), gate.has("train", False))])
"""


@pytest.fixture(autouse=True)
def _short_runs(monkeypatch):
    monkeypatch.setattr(backstop, "LONG", 30)


def source(term="False", rest="", parameters=""):
    return SOURCE.format(term=term, rest=rest, parameters=parameters)


@pytest.fixture
def system(monkeypatch):
    """The controller is the module `crossing`, and `other` is the source of a module that imports it."""

    def build(text, other="", **declared):
        for name, code in {"crossing": text, "panel": f"import crossing\n{other}"}.items():
            monkeypatch.setitem(sys.modules, name, ModuleType(name))
            exec(code, vars(sys.modules[name]))
        inputs = {"train": [False, True], **declared.pop("inputs", {})}
        gate = adopt("gate", sys.modules["crossing"].Gate().machine, inputs=inputs, **declared)
        return System("m", [gate], [OnlyAfter("safe", gate.at("open"), gate.has("train", False))])

    return build


REBINDS = "def turn():\n    global {0}\n    {0} = {1}"
DOUBTED = [
    ("BYPASS", source("BYPASS", REBINDS.format("BYPASS", True)), {}),
    ("BYPASS", source("BYPASS", "@functools.cache\n" + REBINDS.format("BYPASS", True)), {}),
    ("BYPASS", source("BYPASS", "def wire():\n    def turn():\n        global BYPASS\n        BYPASS |= True"), {}),
    ("BYPASS", source("BYPASS", "def load(settings): globals().update(settings)"), {}),
    ("BYPASS", source("BYPASS"), {"other": "def turn(): crossing.BYPASS = True"}),
    ("BYPASS", source("BYPASS"), {"other": "def turn(key): setattr(crossing, key, True)"}),
    ("BYPASS", source("BYPASS"), {"other": "def turn(where): setattr(where, 'BYPASS', True)"}),
    ("Limits.BYPASS", source("Limits.BYPASS", "def turn(kind): kind.BYPASS = True"), {}),
    ("OPTIONS", source("OPTIONS.bypass", REBINDS.format("OPTIONS", "Options(True)")), {}),
    ("never", source("never()", REBINDS.format("never", "lambda: True")), {}),
    ("ask", source("self.ask()", "    def ask(self): pass\n    def turn(self): self.ask = lambda: True"), {}),
    ("Gate.KEY", source("Gate.KEY", "    KEY = False\n    def turn(self, key): setattr(type(self), key, True)"), {}),
    ("KEY", source("get()", "get, put = closed()"), {}),
    ("lower", source("lower"), {}),
    ("force", source("force", parameters=", force=False"), {}),
    ("mode", source("mode is Mode.FORCED", parameters=", mode=Mode.NORMAL"), {}),
    ("options", source("options.bypass", parameters=", options=OPTIONS"), {}),
    ("force", source("force", parameters=", *args, force=False"), {"arguments": {"lift": {0: [1]}}}),
    ("may_open", source("kwargs", parameters=", **kwargs"), {}),
    ("rate", source(rest="    def note(self): self.log.append(1 / self.rate)"), {}),
    ("note", source(rest="    def note(self): self.drop()"), {"skip": "note"}),
    ("lift", source(rest="    def lift(self): self.state = 'open'"), {}),
    ("__setattr__", source(rest="    def __setattr__(self, key, to): object.__setattr__(self, key, to)"), {}),
    ("ask", source("self.ask() != self.ask()", "    def ask(self): pass"), {"inputs": {"ask": [False, True]}}),
]


@pytest.mark.parametrize(("name", "text", "declared"), DOUBTED, ids=[name for name, _, _ in DOUBTED])
def test_a_claim_is_unknown_until_the_paste_settles_the_doubt(system, name, text, declared):
    result = prove(system(text, **declared))
    (doubt,) = result.doubts
    assert (result.ok, result["safe"].verdict, doubt.paste) == (False, "unknown", f'vouch=["{name}"]')
    result = prove(system(text, **declared, **eval(f"dict({doubt.paste})")))
    assert result.ok
    assert [each.id for each in result.declared] == [doubt.id]


@pytest.mark.parametrize(
    "text",
    [
        source("BYPASS or LIMIT > 2 or Limits.BYPASS or OPTIONS.bypass or never()"),
        source("never()", "def other(thing): thing.never = BYPASS = 1"),
        source(rest="    def note(self): self.log.append(BYPASS)\n" + REBINDS.format("BYPASS", True)),
    ],
    ids=["constants", "namesakes", "only logged"],
)
def test_what_hides_nothing_is_no_doubt(system, text):
    assert prove(system(text)).ok


def test_the_suggested_arguments_find_the_violation(system):
    text = source("force", parameters=", force=False")
    declared = eval(f"dict({re.search('arguments=.*}}', system(text).doubts[0].remedy)[0]})")
    result = prove(system(text, **declared))
    assert (result["safe"].verdict, result.doubts) == ("violated", ())


def test_the_paste_keeps_what_was_vouched_for_and_covers_every_doubt(system):
    doubts = system(source("lower or a or b", parameters=", a=0, b=0"), vouch="lower").doubts
    assert [doubt.paste for doubt in doubts] == ["", *['vouch=["lower", "a", "b"]'] * 2]


@pytest.mark.parametrize(("module", "setting"), [(backstop, ("_MOST_SECONDS", -1)), (remarks, ("TESTED_PYTHONS", ()))])
def test_a_doubt_that_depends_on_the_computer_can_be_vouched_for_on_any(system, monkeypatch, module, setting):
    with monkeypatch.context() as patch:
        patch.setattr(module, *setting)
        declared = eval(f"dict({system(source()).doubts[0].paste})")
        assert prove(system(source(), **declared)).ok
    assert prove(system(source(), **declared)).ok


def test_a_gate_fails_on_a_function_that_the_file_defines_later(cli, write):
    path = write("model.py", source("BYPASS") + CLAIM.format("") + REBINDS.format("BYPASS", True))
    result = cli("prove", path)
    assert (result.exit_code, 'vouch=["BYPASS"]' in result.output) == (3, True)
    with pytest.raises(AssertionError, match="'turn' can rebind"):
        assert_proved(path)
    write("model.py", source("BYPASS") + CLAIM.format('vouch=["BYPASS"]') + REBINDS.format("BYPASS", True))
    assert cli("prove", path).exit_code == 0
