"""Undeclared data is refused if it can decide a step on any path, and needs nothing if it cannot.

The thresholds here are out of reach of any run, so it is the analysis of the code that is tested.
"""

import re
from textwrap import indent

import controllers
import pytest

from interlocking import ModelError, adopt
from interlocking.adoption import backstop, suggestions

SOURCE = """
import copy, datetime, heapq, json, pathlib, queue, random, sys, typing
from unittest import mock
N = 10**6
{top}
class Controller:
    logger = logging.getLogger("controllers")
    def __init__(self):
        self.n, self.total, self.calls, self.note, self.clear = 0, 0, 0, None, False
        self.log, self.pending, self.listeners, self.visits = [], [], [journal.append], {{}}
        self.tally, self.recent, self.relay = collections.defaultdict(int), collections.deque(maxlen=2), Relay(self)
        self.machine = Kind(self, ["a", "b", "tripped"], "a", auto_transitions=False, **{options})
        self.machine.add_transition("trip", "*", "tripped")
        self.machine.add_transition("go", "a", "b", {slot}="tested")
        self.machine.add_transition("back", "b", "a", after="count")
        self.alarm = self.trip
        {setup}
    level = property(lambda self: self._level, lambda self, value: setattr(self, "_level", value))
    def raise_n(self): self.n = 2
    def pick(self, index, size): self.note = ([0] * size)[index]
    def remember(self, what): self.log.append(what)
    def count(self, *args, **kwargs):
        self.total += 1
        {count}
    def tested(self, event=None):
{body}
def put_plain(value):
    global plain
    plain = value
"""
PRELUDE = compile(controllers.PRELUDE + "\nKind = transitions.Machine", "prelude.py", "exec")


@pytest.fixture(autouse=True)
def _no_long_runs(monkeypatch):
    monkeypatch.setattr(backstop, "LONG", 0)
    monkeypatch.setattr(backstop, "SHORT", 0)
    monkeypatch.setattr(suggestions, "STEPS", 0)


def adopted(body, setup="", top="", count="", slot="after", options=None, **declared):
    words = {"X": "self.total", "K": "1000", "DO": "self.trip()", "ACT": "self.trip"}
    body = indent(re.sub(r"\b(X|K|DO|ACT)\b", lambda word: words[word[0]], body), " " * 8)
    names = {"__name__": "controller"}
    exec(PRELUDE, names)
    exec(SOURCE.format(body=body, setup=setup, top=top, count=count, slot=slot, options=options or {}), names)
    usual = {"inputs": {"clear": [False, True]}, "variables": {"n": range(3)}, "triggers": ["go", "back"]}
    return adopt("gate", names["Controller"]().machine, **usual | declared)


LEVERS = [
    *controllers.EFFECTS,
    "self.clear = True",
    "del self.n",
    "self.machine.send_event = True",
    "self.machine.get_transitions('go')[0].dest = 'a'",
    "self.machine.states['a'].on_enter.append('trip')",
    "self.machine.on_enter_b('trip')",
    "self.count = self.trip",
    "Controller.count = lambda self: self.trip()",
    "self.back = self.trip",
    "vars(self)['state'] = 'a'",
    "object.__setattr__(self, 'n', 2)",
    "transitions.Machine.set_state(self.machine, 'a')",
    "copy.copy(self).trip()",
    "weakref.ref(self)().trip()",
    "dict(act=self.trip)['act']()",
    "types.SimpleNamespace(get=self.trip).get()",
    "list(map(operator.call, [self.trip]))",
    "self.__init__()",
    "sys.exit()",
]
DETOURS = [
    "self.n = len(str(self.log)) // N; self.log.append(X)",
    "self.n = int(any(value == N for value in vars(self).values()))",
    "self.n = copy.copy(self).total // N",
    "box = []; heapq.heappush(box, X); self.n = box[0] // N",
    "box = {}; box.setdefault('k', []).append(X); self.n = box['k'][0] // N",
    "box = [0, 1]\nif X > N: box.reverse()\nself.n = box[0]",
    "each = iter([0, 1]); X > N and next(each); self.n = next(each)",
    "def echo(): yield (yield)\nrun = echo(); next(run); self.n = run.send(X) // N",
    "try: raise KeyError(X)\nexcept KeyError as error: self.n = error.args[0] // N",
    "try: self.note = (None if X > N else 1) + 1\nexcept TypeError: DO",
    "try: chr(X)\nexcept* ValueError: DO",
    "if X > N: self.flag = 1\ntry: self.flag\nexcept AttributeError: return\nDO",
    "if X > N: flag = 1\ntry: flag\nexcept NameError: return\nDO",
    "match self:\n    case Controller(total=1000): DO",
]


@pytest.mark.parametrize("body", [*controllers.CHANNELS[:-1], *DETOURS, *(f"if X > K: {each}" for each in LEVERS)])
def test_every_way_from_a_count_to_the_outcome_is_refused(body):
    with pytest.raises(ModelError, match=r"'(total|__dict__)'|changes its own"):
        adopted(body)


@pytest.mark.parametrize(("setup", "read", "write"), [*controllers.STORES, controllers.CLOCK])
def test_wherever_the_count_is_kept(setup, read, write, monkeypatch):
    monkeypatch.setenv("CONTROLLER_H", "0")
    with pytest.raises(ModelError, match=r"undeclared attribute|changes as|can give an|another machine|be followed"):
        adopted(f"if {read} > N: DO", setup, count=write.replace("{}", f"{read} + 1"))


@pytest.mark.parametrize(
    "body",
    [
        *controllers.HARMLESS,
        "self.log.append((datetime.datetime.now().isoformat(), random.random(), json.dumps({'total': X})))",
        "self.log.insert(0, X); del self.log[5:]",
        "self.log.append((self.is_b(), self.may_back(), self.machine.get_state(self.state).name, self.trip))",
        "self.log.append(Entry(self.state, X)); self.n = Entry('', 1).size",
        "if LOGGER.isEnabledFor(logging.DEBUG): LOGGER.debug('%r', self)",
        "try: self.log.append(X); self.n = 2\nexcept Exception: DO",
        "self.mock.lamp.on(X); self.queue.put(X)",
        "with self.lock: self.total += 1; self.n = 2",
        "self.n = sum(1 for step in range(TOP) if step > self.n)",
        "from math import floor; self.n = floor(1.5)",
        "assert self.n < 5, f'after {X}'",
        "lamp.to_s1()",
        "self.log.append(dataclasses.asdict(Record(X)))",
        "setattr(self, f'in_{self.state}', getattr(self, f'in_{self.state}', 0) + time.time())",
        "if X % 2: print(self.may_back(), self.machine.states.keys())",
        "def boxed(value): return [value]\nself.n = boxed(1)[0]; self.log.append(boxed(X))",
    ],
)
def test_what_decides_nothing_needs_nothing(body):
    top = "TOP = 2\nclass Entry(typing.NamedTuple):\n    name: str\n    size: int"
    setup = "self.mock, self.queue, self.lock = mock.Mock(), queue.Queue(), threading.Lock()"
    assert adopted(f"{body}\nself.n = 1", setup, top).warnings == ()


@pytest.mark.parametrize(
    ("source", "named"),
    [
        ("time.monotonic() > 0", "time.monotonic"),
        ("random.random() < 2", "random.random"),
        ("datetime.date.today().year > 0", "datetime.date.today"),
        ("'ABSENT' not in os.environ", "os.environ"),
        ("pathlib.Path('.').exists()", "pathlib.Path"),
        ("QUEUE.empty()", "QUEUE"),
        ("getattr(LOCAL, 'ready', True)", "LOCAL"),
        ("eval('True')", "eval"),
        ("lamp.is_s0()", "lamp"),
        ("lamp.state == 's0'", "lamp"),
        ("cached(self)", "<lambda>"),
    ],
)
@pytest.mark.parametrize("slot", ["conditions", "after"])
def test_what_can_give_another_answer_is_refused_unless_vouched_for(source, named, slot):
    top = (
        "QUEUE, LOCAL = queue.SimpleQueue(), threading.local(); cached = functools.cache(lambda model: not model.clear)"
    )
    body = f"return {source}" if slot == "conditions" else f"self.n = int({source})"
    with pytest.raises(ModelError, match=f"'{named}'"):
        adopted(body, top=top, slot=slot)
    gate = adopted(body, top=top, slot=slot, vouch=named)
    assert f"'{named}' is vouched for" in gate.assumptions[1]


@pytest.mark.parametrize("source", ["plain", "shared.h", "SHARED.h", "TABLE['h']", "marked.h", "get_closed()"])
def test_outside_data_gets_a_warning_while_no_step_can_change_it(source):
    assert "which is outside the model" in adopted(f"if {source}: DO").warnings[0]


@pytest.mark.parametrize(("read", "write"), [("plain", "put_plain(1)"), ("TABLE['h']", "TABLE['h'] = 1")])
def test_a_count_cannot_pass_through_data_that_seemed_constant(read, write):
    with pytest.raises(ModelError, match="'total'"):
        adopted(f"return not {read}", count=f"if self.total > N: {write}", slot="conditions")


@pytest.mark.parametrize(
    "top",
    [
        "class State(transitions.State):\n    def enter(self, event): event.model.total < N and super().enter(event)\n"
        "class Kind(transitions.Machine): state_cls = State",
        "class Kind(transitions.Machine):\n    def set_state(self, state, model=None):\n"
        "        super().set_state(state if model.total < N else 'tripped', model)",
        "class Kind(transitions.Machine):\n    def callback(self, func, event):\n"
        "        try: super().callback(func, event)\n        except IndexError: self.set_state('tripped')",
    ],
)
def test_overrides_of_the_library_are_followed(top):
    with pytest.raises(ModelError, match="'total'"):
        adopted("self.pick(X, K)", top=top)


def test_a_decorator_does_not_confuse_the_model_with_the_event():
    body = "self.tally[self.state] += 1"
    assert adopted(body, "Controller.tested = counted(Controller.tested)", options={"send_event": True}).warnings == ()


def test_an_exception_that_nothing_catches():
    assert "can raise on the undeclared 'total'" in adopted("self.pick(X, K)").warnings[0]
    with pytest.raises(ModelError, match="'total'"):
        adopted("self.pick(X, K)", options={"on_exception": "raise_n"})
    gate = adopted("try: self.visits[self.n]\nexcept KeyError: self.n = 1")
    assert "'visits', which is undeclared and can make it raise" in gate.warnings[0]


@pytest.mark.parametrize(
    "source",
    ["event.kwargs.get('force', False)", "'force' in event.kwargs", "bool(event.args)", "forced(**event.kwargs)"],
)
def test_an_argument_that_was_not_given_gets_a_warning(source):
    top = "def forced(force=False): return force"
    gate = adopted(f"return {source}", top=top, slot="conditions", options={"send_event": True})
    assert "list" in gate.warnings[0]
    assert "in `arguments`" in gate.warnings[0]
