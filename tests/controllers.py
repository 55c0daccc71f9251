"""Seeded small controllers in many styles, and what they can really do, by brute force on the library.

Each hides some data in one of the STORES, and lets it reach one of the EFFECTS through one of the CHANNELS, or only
makes one of the HARMLESS uses of it. `python benchmarks/adoption_campaign.py` runs thousands.
"""

import os
import random
import re
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from inspect import signature
from itertools import product
from textwrap import indent
from types import SimpleNamespace

from interlocking import Always, ModelError, System, Verdict, adopt, prove

STATES = ["idle", "busy", "done", "tripped"]
CEILING = 6
# No object holds the environment, so it is not put back.
OUT_OF_REACH = ["os.environ"]

PRELUDE = """
import collections, contextlib, dataclasses, functools, logging, operator, os, threading, time, types, weakref
import transitions

class Cell:
    def __init__(self): self.h = 0
    def get(self): return self.h
    def put(self, value): self.h = value
class Slim:
    __slots__ = ("h",)
    def __init__(self): self.h = 0
@dataclasses.dataclass
class Record:
    h: int = 0
class Relay:
    def __init__(self, owner): self.owner, self.weak = owner, weakref.proxy(owner)
    def when(self, wanted, action):
        if wanted: action()
    def __call__(self, wanted, action): self.when(wanted, action)
class Rescue:
    def __init__(self, action): self.action = action
    def __enter__(self): return self
    def __exit__(self, kind, *rest):
        if kind: self.action()
        return True
@contextlib.contextmanager
def rescue(action):
    try: yield
    except LookupError: action()
def closed():
    h = 0
    def get(): return h
    def put(value):
        nonlocal h
        h = value
    return get, put
def memo(value=None, kept=[0]):
    if value is not None: kept[0] = value
    return kept[0]
def marked(): pass
def traced(method):
    @functools.wraps(method)
    def inner(*args, **kwargs):
        LOGGER.info("in %s", method.__name__)
        return method(*args, **kwargs)
    return inner
def counted(method):
    def inner(self, *args, **kwargs):
        self.calls += 1
        return method(self, *args, **kwargs)
    return inner
def relay(value): return value
LOGGER, LOCK = logging.getLogger("controllers"), threading.Lock()
marked.h, plain, TABLE, SHARED, shared, journal = 0, 0, {"h": 0}, Cell(), Cell(), []
get_closed, put_closed = closed()
lamp = Cell()
lamp_machine = transitions.Machine(lamp, [f"s{n}" for n in range(9)], "s0")
"""

# What `__init__` sets up, how to read the datum, and how to write `{}` to it.
_PLACES = {
    "self.h": "self.h = 0",
    "self._h": "self._h = 0",
    "self.cell.h": "self.cell = Cell()",
    "self.outer.h.h": "self.outer = Cell(); self.outer.h = Cell()",
    "self.slim.h": "self.slim = Slim()",
    "self.record.h": "self.record = Record()",
    "self.space.h": "self.space = types.SimpleNamespace(h=0)",
    "self.table['h']": "self.table = {'h': 0}",
    "self.counter['h']": "self.counter = collections.Counter()",
    "self.row[0]": "self.row = [0]",
    "self.cells[0].h": "self.cells = (Cell(),)",
    "self.machine.h": "self.machine.h = 0",
    "self.relay.owner.behind": "self.behind = 0",
    "self.relay.weak.weakly": "self.weakly = 0",
    "type(self).kept": "type(self).kept = 0",
    "Controller.named": "Controller.named = 0",
    "vars(self)['raw']": "self.raw = 0",
    "self.__dict__['rawer']": "self.rawer = 0",
    **dict.fromkeys(["TABLE['h']", "SHARED.h", "shared.h", "marked.h", "lamp.h"], "pass"),
}
STORES = [
    *((setup, place, f"{place} = {{}}") for place, setup in _PLACES.items()),
    ("pass", "plain", "globals().update(plain={})"),
    ("pass", "plain", "put_plain({})"),
    ("pass", "get_closed()", "put_closed({})"),
    ("pass", "memo()", "memo({})"),
    ("self.box = Cell()", "self.box.get()", "self.box.put({})"),
    ("self.held = Cell(); self.peek = self.held.get", "self.peek()", "self.held.put({})"),
    ("pass", "getattr(self, 'late', 0)", "setattr(self, 'late', {})"),
    ("self.by_name = 0", "getattr(self, '_'.join(['by', 'name']))", "self.by_name = {}"),
    ("self.fetched = 0", "operator.attrgetter('fetched')(self)", "self.fetched = {}"),
    ("self.shown = 0", "int('{0.shown}'.format(self))", "self.shown = {}"),
    ("self._level = 0", "self.level", "self.level = {}"),
    ("self.pile = []", "len(self.pile)", "self.pile[:] = [0] * ({})"),
    ("self.marks = set()", "len(self.marks)", "self.marks.clear(); self.marks.update(range({}))"),
    ("pass", "int(lamp.state[1])", "lamp.trigger('to_s%d' % min({}, 8))"),
    ("pass", "int(os.environ.get('CONTROLLER_H', 0))", "os.environ['CONTROLLER_H'] = str({})"),
]
CLOCK = ("self.born = time.time()", "int((time.time() - self.born) / 1e6)", "self.born = time.time() - 1e6 * ({})")

EFFECTS = [
    "self.trip()",
    "self.trigger('trip')",
    "self.machine.dispatch('trip')",
    "self.machine.set_state('tripped')",
    "self.machine.events['trip'].trigger(self)",
    "self.relay.owner.trip()",
    "self.relay.weak.trip()",
    "self.alarm()",
    "getattr(self, 'tr' + str('ip'))()",
    "operator.methodcaller('trip')(self)",
    "self.raise_n()",
    "setattr(self, 'n', 2)",
    "self.n = 2",
    "self.state = 'tripped'",
]
# X is the datum, K a threshold, DO the effect, and ACT a function that has it.
CHANNELS = [
    "if X >= K: DO",
    "if X < K: return\nDO",
    "if X < K: self.log.append('not yet')\nelse: DO",
    "X >= K and ACT()",
    "(ACT if X >= K else int)()",
    "self.n = 2 if X >= K else self.n",
    "self.n = max(self.n, 2 * (X >= K))",
    "seen = X\nif seen >= K: DO",
    "a, b = 0, X\nif a + b >= K: DO",
    "if (seen := X) and seen >= K: DO",
    "box = []\nbox.append(X)\nif box[0] >= K: DO",
    "box = {}\nalias = box\nalias['x'] = X\nif box.get('x') >= K: DO",
    "box = Cell()\nbox.put(X)\nif box.get() >= K: DO",
    "box = 'a b'.split()\nbox.extend('c' * X)\nif len(box) - 2 >= K: DO",
    "ready = False\nif X >= K: ready = True\nif ready: DO",
    "if relay(X) >= K: DO",
    'if f"{X}" == "K": DO',
    "for _ in range(X // K): DO",
    "left = X\nwhile left >= K:\n    left = 0\n    DO",
    "for step in range(X + 1):\n    if step == K: break\nelse: return\nDO",
    "[ACT() for step in range(X + 1) if step == K]",
    "any(ACT() for step in range(X + 1) if step == K)",
    "list(map(lambda step: ACT(), range(X // K)))",
    "sorted(range(X // K), key=lambda step: bool(ACT()))",
    "match X:\n    case K: DO\n    case _: pass",
    "match {'x': [X]}:\n    case {'x': [K, *_]}: DO",
    "{K: ACT}.get(X, int)()",
    "[int, ACT][X >= K]()",
    "functools.partial(self.relay.when, X >= K)(ACT)",
    "self.relay.when(X >= K, ACT)",
    "self.relay(action=ACT, wanted=X >= K)",
    "self.relay.when(*[X >= K], **{'action': ACT})",
    "def inner(): return X >= K\nif inner(): DO",
    "ready = False\ndef inner():\n    nonlocal ready\n    ready = X >= K\ninner()\nif ready: DO",
    "def steps():\n    yield\n    DO\nrun = steps()\nnext(run)\nif X >= K: next(run, None)",
    "try: self.log.append(1 / (K - X))\nexcept ZeroDivisionError: DO",
    "try: self.note = ([0] * K)[X]\nexcept IndexError: DO",
    "try: self.note = {K: 0}[X]\nexcept KeyError: pass\nelse: DO",
    "try: self.pick(X, K)\nexcept IndexError: DO",
    "try:\n    try: self.pick(X, K)\n    finally: self.log.append('tried')\nexcept IndexError: DO",
    "try: assert X < K\nexcept AssertionError: DO",
    "try: self.note = int('1' if X < K else 'x')\nexcept ValueError: DO",
    "with contextlib.suppress(KeyError):\n    self.note = {K: 0}[X]\n    DO",
    "with rescue(ACT): self.pick(X, K)",
    "with Rescue(ACT): self.pick(X, K)",
    "with LOCK: ready = X >= K\nif ready: DO",
    "if X >= K: self.pending.append(ACT)\nwhile self.pending: self.pending.pop()()",
    "TABLE['ready'] = X >= K\nif TABLE['ready']: DO",
    "if X >= K: raise RuntimeError",
    "self.pick(X, K)",
]
GUARDS = ["return X >= K", "return not X < K", "if X >= K: return True\nreturn False", "return X in (K, K + 1)"]
HARMLESS = [
    "pass",
    "self.log.append(X)",
    'self.log.append(f"{self.state}: {X:>3}")',
    "self.log += [(self.state, X)]",
    "journal.append({'at': time.time(), 'x': X})",
    "print('seen', X)",
    "LOGGER.info('seen %s', X)",
    "self.logger.debug('seen %s in %s', X, self.state)",
    "self.note = X",
    "self.calls += X",
    "self.calls = max(self.calls, X)",
    "self.tally[self.state] += 1",
    "self.visits[self.state] = self.visits.get(self.state, 0) + X",
    "if X >= K: self.log.append('high')",
    "self.log.append(X)\nif len(self.log) > 3: self.log.pop(0)",
    "self.log.append(X)\nself.log = self.log[-3:]",
    "self.recent.append(X)",
    "self.remember(X)",
    "for listener in self.listeners: listener(X)",
    "with LOCK: self.log.append(X)",
    "try: self.log.append(X)\nfinally: self.calls += 1",
    "try: self.visits[X] += 1\nexcept KeyError: self.visits[X] = 1",
    "self.note = ', '.join(str(step) for step in range(min(X, 3)))",
    "self.note = time.monotonic()",
]
WORK = [
    "pass",
    "self.n = (self.n + 1) % 2",
    "self.n = int(self.clear)",
    "if self.clear: self.n = 0",
    "self.clear = False",
]
HOOKS = ["before", "after", "after", "prepare", "on_enter", "on_exit", "after_state_change", "finalize_event"]

TEMPLATE = """
def put_plain(value):
    global plain
    plain = value
class Controller{base}:
    logger = logging.getLogger("controllers.own")
    def __init__(self):
        self.clear, self.n, self.calls, self.note = False, 0, 0, None
        self.log, self.pending, self.listeners, self.visits = [], [], [journal.append], {{}}
        self.tally, self.recent, self.relay = collections.defaultdict(int), collections.deque(maxlen=2), Relay(self)
        {build}(states={states}, initial="idle", auto_transitions=False, ignore_invalid_triggers=True, **{options})
        self.machine.add_transition("trip", "*", "tripped")
{rows}
        self.alarm = self.trip
{setup}
    level = property(lambda self: self._level, lambda self, value: setattr(self, "_level", value))
    def raise_n(self): self.n = 2
    def pick(self, index, size): self.note = ([0] * size)[index]
    def remember(self, what): self.log.append(what)
    def is_low(self, *args, **kwargs): return self.n == 0
{methods}
def get(self): return ({reads})
def put(self, values):
{writes}
"""


@dataclass(frozen=True)
class Program:
    """`worldly` numbers the data that the world changes. `force` is a keyword that callers may give to `start`."""

    source: str
    declared: dict
    worldly: list
    force: bool
    is_harmless: bool

    def load(self):
        os.environ.pop("CONTROLLER_H", None)
        names = {"__name__": "controller"}
        exec(compile(self.source, "controller.py", "exec"), names)
        return SimpleNamespace(model=names["Controller"](), get=names["get"], put=names["put"])


def program(seed):
    chance = random.Random(seed)
    pick, events = chance.choice, chance.random() < 0.3
    options = {"send_event": events, "queued": chance.random() < 0.2}
    rows = [["start", "idle", "busy"], ["tick", "busy", pick(["=", None, "idle"])], ["stop", "busy", "done"]]
    rows += [["reset", pick(["done", "*"]), "idle"]] * pick([0, 1, 1])
    extras = [
        {"conditions": pick([[], [], ["clear"], ["is_low"]]), "unless": pick([[]] * 5 + [["clear"]])} for _ in rows
    ]
    methods, setup, worldly, is_harmless = [], [], [], True
    stores = chance.sample(STORES, 2)[: pick([1, 1, 2])]
    stores = [CLOCK] if chance.random() < 0.04 else list({read: (s, read, w) for s, read, w in stores}.values())

    def method(name, body):
        heading = f"def {name}(self, {'event' if events else pick(['*args, **kwargs', 'force=False'])}):"
        methods.append(f"{pick(['', '', '', '@traced', '@counted'])}\n{heading}\n{indent(body, '    ')}")
        return f"self.{name}" if chance.random() < 0.2 else repr(name)

    def hook(name, body):
        slot, function = pick(HOOKS), method(name, body)
        # To fire a trigger while leaving a state is to leave it again, without end.
        slot = "on_enter" if slot == "on_exit" and name.startswith("use") else slot
        if slot in ("on_enter", "on_exit"):
            setup.append(f"self.machine.get_state({pick(STATES[:3])!r}).{slot}.append({function})")
        elif slot in ("before", "after", "prepare"):
            setup.append(f"self.machine.events[{pick(rows[:3])[0]!r}].add_callback({slot!r}, {function})")
        else:
            setup.append(f"self.machine.{slot}.append({function})")

    for number, (start, read, write) in enumerate(stores):
        setup.append(start)
        kind, effect = pick(["channel"] * 4 + ["guard"] + ["harmless"] * 4), pick(EFFECTS)
        act = "lambda: self.raise_n()" if "=" in effect else pick([f"lambda: {effect}", "self.trip", "self.alarm"])
        body = pick({"channel": CHANNELS, "guard": GUARDS, "harmless": HARMLESS}[kind])
        for word, words in {"K": str(pick([1, 2, 3, 5])), "X": f"({read})", "DO": effect, "ACT": f"({act})"}.items():
            body = re.sub(rf"\b{word}\b", lambda _, words=words: words, body)
        is_harmless &= kind == "harmless"
        count = write.replace("{}", f"{read} + 1")
        if chance.random() < 0.2 or stores == [CLOCK]:
            worldly.append(number)
        elif kind != "guard" and chance.random() < 0.6:
            body = f"{count}\n{body}"
        else:
            hook(f"count{number}", count)
        if kind == "guard":
            function = method(f"guard{number}", body)
            setup.append(f"self.machine.add_transition('check', 'busy', 'tripped', conditions={function})")
        else:
            after = f"\n{pick(WORK)}" if chance.random() < 0.5 else ""
            hook(f"use{number}", f"if self.state == 'tripped': return\n{body}{after}")
    hook("work", pick(WORK))
    if chance.random() < 0.1:
        setup.append(f"self.machine.on_exception.append({method('failed', pick(['self.n = 2', 'self.calls += 1']))})")
    triggers = [row[0] for row in rows] + ["check"] * any("'check'" in line for line in setup)
    declared = {"inputs": {"clear": [False, True]}, "variables": {"n": range(3)}, "triggers": triggers}
    if force := chance.random() < 0.1:
        asked = "event.kwargs.get('force', False)" if events else "force"
        methods.append(f"def forced(self, {'event' if events else 'force=False'}): return {asked}")
        setup.append("self.machine.add_transition('start', 'done', 'tripped', conditions='forced')")
        declared |= pick([{}, {"arguments": {"start": {"force": [False, True]}}}])
    is_own_machine = chance.random() < 0.15
    source = TEMPLATE.format(
        base="(transitions.Machine)" * is_own_machine,
        build="self.machine = self; super().__init__" if is_own_machine else "self.machine = Build(self)",
        states=STATES,
        options=options,
        rows=indent(
            "\n".join(f"self.machine.add_transition(*{r}, **{e})" for r, e in zip(rows, extras, strict=True)), " " * 8
        ),
        setup=indent("\n".join(setup), " " * 8),
        methods=indent("\n".join(methods), " " * 4),
        reads="".join(f"{read}, " for _, read, _ in stores),
        writes=indent("\n".join(write.replace("{}", f"values[{n}]") for n, (_, _, write) in enumerate(stores)), "    "),
    )
    return Program(
        PRELUDE + source.replace("Build(self)(", "transitions.Machine(self, "), declared, worldly, force, is_harmless
    )


def reachable(program):
    """Each (state, n) that the real controller reaches, where a caller carries on after an exception."""
    real = program.load()
    model, met = real.model, [("idle", 0, real.get(real.model))]
    calls = [(trigger, {}) for trigger in program.declared["triggers"]] + [("start", {"force": True})] * program.force
    known = set(met)
    for state, n, hidden in met:
        ends = [(state, n, (*hidden[:at], hidden[at] + 1, *hidden[at + 1 :])) for at in program.worldly]
        for (trigger, keywords), clear in product(calls, [False, True]):
            real.put(model, hidden)
            model.state, model.n, model.clear = state, n, clear
            with suppress(Exception), redirect_stdout(None):
                model.trigger(trigger, **keywords)
            ends.append((model.state, model.n, real.get(model)))
        for state, n, hidden in ends:
            if (end := (state, n, tuple(min(value, CEILING) for value in hidden))) not in known:
                known.add(end)
                met.append(end)
    return {(state, n) for state, n, _ in met}


def judged(program):
    """One of "refused", "right", "unknown" (and nothing proved) and "false"; and if all was put back."""
    if not program.declared.keys() <= signature(adopt).parameters.keys():
        return "refused", True
    truth = reachable(program)
    real = program.load()
    before = real.get(real.model), real.model.state, list(real.model.log)
    try:
        gate = adopt("gate", real.model.machine, **program.declared)
        places = list(product(STATES, range(3)))
        claims = [Always(f"{s}{n}", ~(gate.at(s) & gate.has("n", n)), settled=True) for s, n in places]
        result = prove(System("campaign", [gate], claims), warn=False)
    except ModelError:
        gate = None
    is_intact = any(map(program.source.__contains__, OUT_OF_REACH)) or before == (
        real.get(real.model),
        real.model.state,
        real.model.log,
    )
    if gate is None:
        return "refused", is_intact
    violated = {place for place, c in zip(places, result.claims, strict=True) if c.verdict is Verdict.VIOLATED}
    if any(claim.verdict is Verdict.UNKNOWN for claim in result.claims):
        return "unknown" if violated <= truth and not any(result.claims) else "false", is_intact
    return "right" if violated == truth else "false", is_intact
