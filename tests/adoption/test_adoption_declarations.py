"""Arguments, dotted names, free guards, vouching, long runs, other machines, and the user's own parts."""

import io
import itertools
import random
import sys
import weakref
from types import SimpleNamespace

import pydantic
import pytest
import transitions
from plain_machines import BOOLEAN, Box, decide, increment, plain, reaches, row

from interlocking import Always, Machine, ModelError, OnlyAfter, Reachable, System, adopt, prove
from interlocking.adoption import backstop

JOURNAL = []
LIMIT = 1


@pytest.fixture(autouse=True)
def _shorter_runs(monkeypatch):
    monkeypatch.setattr(backstop, "LONG", 300)


@pytest.mark.parametrize("key", [0, "degrees"])
@pytest.mark.parametrize("send_event", BOOLEAN)
def test_arguments_are_lists_of_values(key, send_event):
    by_event = (
        (lambda self, event: event.args[0] > 50) if key == 0 else lambda self, event: event.kwargs["degrees"] > 50
    )
    guard = by_event if send_event else lambda self, degrees=0: degrees > 50
    _, machine = plain(row(conditions="hot"), hot=guard, options={"send_event": send_event})
    gate = adopt("gate", machine, arguments={"go": {key: [20, 80]}})
    assert decide(OnlyAfter("x", gate.at("b"), gate.has(f"go.{key}", 80)), gate)
    assert f"{key} in [20, 80]" in gate.assumptions[1]
    assert gate.warnings == ()
    cold = adopt("gate", machine, arguments={"go": {key: [20]}})
    assert not reaches(cold.at("b"), cold)


def test_an_argument_that_is_missing_is_named():
    _, machine = plain(row(conditions="hot"), hot=lambda self, degrees, force=False: force or degrees > 50)
    with pytest.raises(ModelError, match="list the values of its arguments"):
        adopt("gate", machine)
    assert "argument 'force', which was not given" in adopt("gate", machine, arguments={"go": {0: [1]}}).warnings[0]


class Sensor:
    def __init__(self):
        self.hot, self.tries = False, 0

    def retry(self):
        self.tries = min(self.tries + 1, 2)

    def is_sure(self):
        return random.random() < 0.5


@pytest.mark.parametrize("sensor", [Sensor(), SimpleNamespace(hot=False)])
def test_a_dotted_input_is_followed_through_any_alias(sensor):
    _, machine = plain(row(conditions=lambda: sensor.hot), rack=Box(sensor))
    gate = adopt("gate", machine, inputs={"rack.size.hot": BOOLEAN})
    assert decide(OnlyAfter("x", gate.at("b"), gate.has("rack.size.hot", True)), gate)
    assert (gate.warnings, sensor.hot) == ((), False)


def test_a_dotted_variable_and_a_helper_that_is_replaced():
    model, machine = plain(row(dest="=", after="again"), sensor=Sensor(), again=lambda self: self.sensor.retry())
    gate = adopt("gate", machine, variables={"sensor.tries": range(9)})
    assert [reaches(gate.has("sensor.tries", count), gate) for count in (2, 3)] == [True, False]
    assert decide(Always("x", ~gate.has("sensor.tries", 3)), gate)
    machine.add_transition("swap", "a", "b", after=lambda: setattr(model, "sensor", Sensor()))
    with pytest.raises(ModelError, match="replaces 'sensor'"):
        adopt("gate", machine, variables={"sensor.tries": range(9)})


def toss(*_):
    return random.random() < 0.5


@pytest.mark.parametrize(
    ("guard", "name"),
    [("heads", "heads"), ("flip", "flip"), (toss, "toss"), ("asks", "flip"), ("senses", "sensor.is_sure")],
)
def test_a_guard_or_a_property_as_a_free_input(guard, name):
    asking = {"asks": lambda self: self.flip(), "senses": lambda self: self.sensor.is_sure()}
    _, machine = plain(row(conditions=guard), heads=property(toss), flip=toss, sensor=Sensor(), **asking)
    gate = adopt("gate", machine, inputs={name: BOOLEAN})
    assert decide(OnlyAfter("x", gate.at("b"), gate.has(name, True)), gate)
    assert (f"'{name}' is not run" in gate.assumptions[1], gate.warnings) == (True, ())


def test_a_free_guard_that_is_asked_twice_or_has_effects_gets_a_warning():
    _, machine = plain(row(conditions="up"), row(dest="c", unless="up"), n=0, up=increment)
    warnings = adopt("gate", machine, inputs={"up": BOOLEAN}, variables={"n": [0]}).warnings
    assert ["guard 'up' was left out" in warnings[0], "asks 'up' more than once" in warnings[1]] == [True, True]


def test_one_refusal_gives_every_declaration_to_paste():
    def work(self):
        self.n = (self.n + 1) % self.size
        self.mode = "late" if self.sensor.hot else "early"
        self.diary.append(self.n)

    rows = [row(conditions=["ready", "armed"]), row("on", "b", "=", after="work"), row("end", "b", "c", unless="done")]
    members = {"ready": False, "armed": False, "n": 0, "size": 3, "mode": "none", "sensor": Sensor(), "diary": []}
    _, machine = plain(*rows, work=work, done=lambda self: self.n == 2 and self.mode == "late", **members)
    with pytest.raises(ModelError) as refusal:
        adopt("gate", machine)
    declared = eval(f"dict({str(refusal.value).splitlines()[-1]})")
    assert declared["inputs"].keys() == {"ready", "armed", "sensor.hot"}
    assert declared["variables"].keys() == {"n", "size", "mode"}
    gate = adopt("gate", machine, **declared)
    assert reaches(gate.has("mode", "late") & gate.at("c"), gate)


def test_a_long_run_catches_what_was_vouched_for_wrongly():
    def up(self):
        self.n += 1
        if self.n == 40:
            self.stop()

    _, machine = plain(row(dest=None, after="up"), row("stop"), n=0, up=up)
    with pytest.raises(ModelError, match=r"at step 40.*recorded: goes to a; now: goes to b.*go \(40 times\)"):
        adopt("gate", machine, triggers="go", vouch="n")
    with pytest.raises(ModelError, match="no name to vouch for 'upp': did you mean 'up'"):
        adopt("gate", machine, triggers="go", vouch=["n", "upp"])


@pytest.mark.parametrize("jobs", [list(range(5_000)), iter(range(5_000))])
def test_a_supply_that_runs_down_is_refused(jobs):
    take = (lambda self: self.jobs.pop()) if isinstance(jobs, list) else (lambda self: next(self.jobs))
    with pytest.raises(ModelError, match="uses up the undeclared 'jobs'"):
        adopt("gate", plain(row(dest="=", before="take"), jobs=jobs, take=take)[1])


def test_everything_that_steps_change_is_put_back(capsys):
    def work(self):
        JOURNAL.append((self.dice.random(), random.random(), next(self.ids)))
        type(self).made += 1
        self.text.write("more")
        lamp.go() if lamp.is_a() else None
        sys.stdout.write("at work")

    lamp, _ = plain(row())
    members = {"dice": random.Random(1), "text": io.StringIO(), "ids": itertools.count()}
    model, machine = plain(row(after="work"), work=work, **members)
    type(model).made = 0

    def standing():
        return list(JOURNAL), model.made, model.dice.getstate(), model.text.getvalue(), lamp.state

    before, shared = standing(), random.getstate()
    gate = adopt("gate", machine)
    assert (standing(), random.getstate()) == (before, shared)
    assert reaches(gate.at("b"), gate)
    assert (standing(), capsys.readouterr().out) == (before, "")
    assert "'ids' is an iterator" in gate.warnings[0]


def test_a_guard_on_another_machine_is_refused_until_it_is_bound():
    door_model, door_machine = plain(row("open"))
    door, (_, machine) = adopt("door", door_machine), plain(row(conditions=door_model.is_b))
    with pytest.raises(ModelError, match="'is_b', another machine"):
        adopt("lift", machine)
    lift = adopt("lift", machine, inputs={"is_b": door.at("b")})
    assert decide(Always("x", lift.at("b").implies(door.at("b"))), door, lift)
    assert reaches(lift.at("b"), door, lift)


@pytest.mark.parametrize("link", ["calls", "reads", "writes", "shares a log"])
def test_two_machines_that_touch_each_other_are_refused_together(link):
    first, machine = plain(row(after="up"), n=0, up=lambda self: (increment(self), JOURNAL.append(1)))
    touch = {
        "calls": {"after": lambda: first.is_a() and first.go()},
        "reads": {"unless": lambda: first.n > 0},
        "writes": {"after": lambda: setattr(first, "n", 1)},
        "shares a log": {"after": lambda: JOURNAL.append(2)},
    }
    one, other = adopt("one", machine, variables={"n": range(2)}), adopt("other", plain(row(**touch[link]))[1])
    if link == "shares a log":
        assert reaches(one.at("b") & other.at("b"), one, other)
    else:
        with pytest.raises(ModelError, match="each was adopted alone"):
            reaches(one.at("b"), one, other)


def test_a_constant_that_another_machine_changes_is_none():
    def lift(self):
        global LIMIT
        LIMIT = 2

    one, other = (
        adopt("one", plain(row(after="lift"), lift=lift)[1]),
        adopt("other", plain(row(unless=lambda: LIMIT < 2))[1]),
    )
    with pytest.raises(ModelError, match="depends on 'LIMIT', which 'one' changes"):
        reaches(other.at("b"), one, other)


def test_unusual_models_and_subclasses():
    class Either(transitions.Transition):
        def _eval_conditions(self, event):
            return any(term.check(event) for term in self.conditions)

    class Kind(transitions.Machine):
        transition_cls = Either

        def callbacks(self, funcs, event_data):
            for func in funcs:
                self.callback(func=func, event_data=event_data)

    class Model(pydantic.BaseModel, extra="allow"):
        wet: bool = False
        cold: bool = False
        n: int = 0

        def up(self):
            self.n += 1

    model = Model()
    object.__setattr__(model, "gone", weakref.proxy(Box(1)))
    machine = Kind(model, ["a", "b"], "a", [row(conditions=["wet", "cold"], after="up")], auto_transitions=False)
    gate = adopt("gate", machine, inputs={"wet": BOOLEAN}, variables={"n": range(2), "cold": [False]})
    assert decide(Reachable("x", gate.has("n", 1), after=gate.fires("go")), gate)
    assert (gate.warnings, model.state, model.n) == ((), "a", 0)


def test_dead_parts_get_warnings():
    rows = [
        row(),
        row("reset", "*", "a"),
        row("reset", "b", "c"),
        row("on", "bb", "a"),
        row("off", "b", conditions="x"),
    ]
    world = Machine("world", ["off", "on"], "off")
    gate = adopt("gate", plain(*rows, x=False)[1], inputs={"x": world.at("on")})
    assert [
        text for text in prove(System("s", [gate, world], [Reachable("x", gate.at("b"))])).warnings if "gate" in text
    ] == [
        "state 'gate.c' cannot be reached",
        "transition 'gate.reset' (b -> c) can never fire: it is shadowed by an earlier one",
        "transition 'gate.on' names 'bb', which is no state: did you mean 'b'?",
        "transition 'gate.off' (b -> b) can never fire",
    ]


def test_captions_use_the_guards_names_in_the_users_order():
    members = {"x": False, "y": False, "is_safe": lambda self: self.x and not self.y}
    _, machine = plain(row(conditions="is_safe"), row(dest="c", conditions="y", unless="x"), **members)
    captions = adopt("gate", machine, inputs={"x": BOOLEAN, "y": BOOLEAN}).machines[0].captions()
    assert [(step.dest, lines) for step, lines in captions.items()] == [
        ("b", ("is_safe",)),
        ("c", ("y", "and not x")),
    ]


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({"inputs": {"sensor.hott": BOOLEAN}}, "did you mean 'sensor.hot'"),
        ({"inputs": {"sensor.hot": BOOLEAN}, "variables": {"sensor": [1]}}, "a part of it"),
        ({"arguments": {"og": {0: [1]}}}, "no trigger in use 'og'"),
        ({"arguments": {"go": [1, 2]}}, "by keyword or position"),
        ({"arguments": {"go": {1: [1]}}}, "count from 0"),
        ({"arguments": {"go": {"speed": 5}}}, "list of values"),
        ({"vouch": [3]}, "one line of text"),
    ],
)
def test_bad_declarations(declared, cause):
    with pytest.raises(ModelError, match=cause):
        adopt("gate", plain(row(), sensor=Sensor())[1], **declared)
