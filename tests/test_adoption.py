"""What an adopted machine means, and what is refused."""

import functools
import itertools
import random
import threading
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from types import SimpleNamespace

import pytest
import transitions
from transitions import extensions
from transitions.extensions.asyncio import AsyncMachine
from transitions.extensions.states import Retry, Timeout, add_state_features

from interlocking import Always, Machine, ModelError, OnlyAfter, Reachable, System, Verdict, adopt, prove
from interlocking.adoption import exploration
from interlocking.language.conditions import FALSE

BOOLEAN = [False, True]
EXAMPLE = Path(__file__).parent.parent / "examples" / "adopted_controller.py"


def plain(*rows, kind=transitions.Machine, options=None, **members):
    """A machine over a, b and c. Functions and properties go on the model's class, and data on the model."""
    code = {name: value for name, value in members.items() if callable(value) or hasattr(value, "__get__")}
    model = type("Model", (), code)()
    vars(model).update({name: value for name, value in members.items() if name not in code})
    options = {"states": ["a", "b", "c"], "initial": "a", "auto_transitions": False, **(options or {})}
    return model, kind(model, transitions=list(rows), **options)


def row(trigger="go", source="a", dest="b", **rest):
    return {"trigger": trigger, "source": source, "dest": dest, **rest}


def decide(claim, *machines):
    return prove(System("test", machines, [claim])).claims[0]


def reaches(condition, *machines):
    return bool(decide(Reachable("reach", condition), *machines))


def increment(self):
    self.n += 1


def test_a_trigger_with_its_callbacks_is_one_step():
    _, machine = plain(row(before="up", after="up"), n=0, up=increment)
    gate = adopt("gate", machine, variables={"n": range(3)})
    assert decide(Always("x", gate.at("b").implies(gate.has("n", 2))), gate)
    assert not reaches(gate.has("n", 1), gate)
    assert gate.warnings == ()
    assert all(part.generated for part in gate.machines)


def test_a_trace_sets_inputs_and_runs_on_the_users_object():
    seen = []
    model, machine = plain(row(conditions="clear", after=lambda: seen.append(model.clear)), clear=False)
    gate = adopt("gate", machine, inputs={"clear": BOOLEAN})
    seen.clear()
    model.state = "c"
    steps = decide(Always("x", ~gate.at("b")), gate).trace.steps
    assert [(step.machine, step.trigger) for step in steps] == [("gate.clear", "set True"), ("gate", "go")]
    assert (seen, model.state, model.clear) == ([True], "c", False)


def test_the_object_and_its_classes_are_left_as_found_even_after_an_error():
    def work(self):
        self.notes["list"].append(1)
        self.added = True
        self.n += 1

    notes = {"list": []}
    model, machine = plain(row(dest="=", after="work"), n=0, notes=notes, work=work)
    places = [model, type(model), machine, transitions.Machine, transitions.Transition, transitions.core.Condition]
    found = [dict(vars(place)) for place in places]
    with pytest.raises(ModelError, match=r"'go' fires in a\(n=2\), 'n' becomes 3, outside its values"):
        adopt("gate", machine, variables={"n": range(3)})
    assert [dict(vars(place)) for place in places] == found
    assert model.notes is notes
    assert notes == {"list": []}


def test_enum_states_slots_and_events():
    Light = Enum("Light", ["RED", "GREEN"])

    class Model:
        __slots__ = ("__dict__", "clear", "secret")

        def check(self, event):
            return event.model.clear or self.secret

    model = Model()
    model.clear = model.secret = False
    machine = transitions.Machine(model, Light, initial=Light.RED, send_event=True, model_attribute="colour")
    machine.add_transition("state", Light.RED, Light.GREEN, conditions="check")
    with pytest.raises(ModelError, match="undeclared attribute 'secret'"):
        adopt("gate", machine, inputs={"clear": BOOLEAN})
    gate = adopt("gate", machine, inputs={"clear": BOOLEAN}, variables={"secret": [False]}, triggers="state")
    assert decide(OnlyAfter("x", gate.at(Light.GREEN), gate.has("clear", True)), gate)
    assert (model.colour, model.clear) == (Light.RED, False)


@pytest.mark.parametrize("kind", [transitions.Machine, extensions.LockedMachine, extensions.GraphMachine])
def test_a_machine_that_is_its_own_model(kind):
    class Door(kind):
        def count(self):
            self.n = min(self.n + 1, 1)

    door = Door(states=["a", "b"], initial="a", auto_transitions=False)
    door.n, door.clear = 0, False
    door.add_transition("go", "a", "b", conditions="clear", after="count")
    gate = adopt("gate", door, inputs={"clear": BOOLEAN}, variables={"n": [0, 1]})
    assert reaches(gate.at("b") & gate.has("n", 1), gate)
    assert (door.state, door.n, gate.warnings) == ("a", 0, ())


@pytest.mark.parametrize(("dest", "restarts"), [("=", True), (None, False)])
def test_only_entering_a_state_restarts_the_clock(dest, restarts):
    gate = adopt("gate", plain(row(dest=dest))[1])
    clock = Machine("clock", ["running"], "running")
    assert reaches((clock.elapsed > 5) & (gate.elapsed < 1), gate, clock) == restarts


def test_elapsed_is_refused_where_a_variable_changes_inside_a_state():
    _, machine = plain(row(dest=None, unless="n", after="up"), n=0, up=increment)
    with pytest.raises(ModelError, match="has no `elapsed`"):
        _ = adopt("gate", machine, variables={"n": [0, 1]}).elapsed


def test_a_blocked_trigger_can_change_a_variable_but_does_not_fire():
    _, machine = plain(row(prepare="mark", conditions=lambda: False), n=0, mark=lambda self: setattr(self, "n", 1))
    gate = adopt("gate", machine, variables={"n": [0, 1]})
    assert decide(Reachable("x", gate.has("n", 1)), gate).trace.steps[0].trigger == "go (blocked)"
    assert decide(OnlyAfter("x", gate.fires("go"), FALSE), gate).verdict is Verdict.VACUOUS


def test_a_trigger_fired_by_a_callback_counts():
    _, machine = plain(row(after="onward"), row("onward", "b", "c"))
    gate = adopt("gate", machine, triggers=["go"])
    assert decide(OnlyAfter("x", gate.fires("onward"), FALSE), gate).verdict is Verdict.VIOLATED
    assert "passes through state 'b'" in gate.warnings[0]


def test_shortcuts_count_unless_the_triggers_are_named():
    _, machine = plain(row(), options={"auto_transitions": True})
    everything, named = adopt("gate", machine), adopt("gate", machine, triggers=["go"])
    assert reaches(everything.at("c"), everything)
    assert "bypass the guards" in everything.warnings[0]
    assert not reaches(named.at("c"), named)
    assert named.warnings == ()


@pytest.mark.parametrize(("value", "states"), [(None, ""), (2, ""), ("yes", ""), (1, "b"), (0, "c")])
def test_a_guard_that_is_no_boolean_is_judged_by_the_library(value, states):
    _, machine = plain(row(conditions="x"), row(dest="c", unless="x"), x=value)
    gate = adopt("gate", machine, inputs={"x": [value]})
    assert "".join(state for state in "bc" if reaches(gate.at(state), gate)) == states
    assert f"guard 'x' returns {value!r}" in gate.warnings[0]


def test_one_and_true_are_two_values():
    model, machine = plain(row(conditions=lambda: model.x is True), x=1)
    gate = adopt("gate", machine, inputs={"x": [1, True, "1"]})
    assert decide(OnlyAfter("x", gate.at("b"), gate.has("x", True)), gate)


@dataclass
class Box:
    size: int


def test_unhashable_values_that_change_in_place():
    def push(self):
        self.stack.append(self.box.size)

    model, machine = plain(row(dest="=", conditions=lambda: not model.stack, after="push"), stack=[], push=push)
    model.box = Box(1)
    gate = adopt("gate", machine, inputs={"box": [Box(1), Box(2)]}, variables={"stack": [model.stack, [1], [2], [3]]})
    assert [reaches(gate.has("stack", [size]), gate) for size in (1, 2, 3)] == [True, True, False]
    assert model.stack == []


def test_only_reachable_combinations_count():
    def step(self):
        self.x = self.y = self.z = (self.x + 1) % 5

    _, machine = plain(row(dest="=", after="step"), x=0, y=0, z=0, step=step)
    gate = adopt("gate", machine, variables=dict.fromkeys("xyz", range(10**30)))
    assert decide(Always("x", gate.has("x", 4).implies(gate.has("z", 4))), gate)


def test_an_input_that_a_callback_sets_changes_in_the_same_step():
    def take(self):
        self.asked = False

    _, machine = plain(row(conditions="asked", after="take"), row("on", "b", "c"), asked=False, take=take)
    gate = adopt("gate", machine, inputs={"asked": BOOLEAN})
    assert not decide(OnlyAfter("x", gate.at("c"), gate.at("b") & gate.has("asked", True)), gate)


def test_many_inputs_that_callbacks_set_stay_apart():
    flags = {f"f{number}": False for number in range(20)}
    rows = [row(flag, conditions=f"{flag}_", after="wipe") for flag in flags]

    def wipe(self):
        for flag in flags:
            setattr(self, f"{flag}_", False)

    _, machine = plain(*rows, wipe=wipe, **{f"{flag}_": False for flag in flags})
    gate = adopt("gate", machine, inputs={f"{flag}_": BOOLEAN for flag in flags})
    assert reaches(gate.at("b"), gate)
    with pytest.raises(ModelError, match="callbacks set inputs"):
        gate.has("f0_", True)


def test_skipped_callbacks_do_not_run_and_are_assumptions():
    def ring(self):
        self.n = 1 / 0

    gate = adopt("gate", plain(row(after="ring"), n=0, ring=ring)[1], variables={"n": [0]}, skip=["ring"])
    result = prove(System("test", [gate], [Reachable("x", gate.at("b"))]))
    assert result
    assert any("'ring' was left out" in text for text in result.assumptions)
    assert "can set a declared attribute" in gate.warnings[0]


@pytest.mark.parametrize("after", ["boom", "up", "peek"])
@pytest.mark.parametrize("fault", [None, "stuck"])
def test_a_bad_step_counts_only_if_the_system_reaches_it(after, fault):
    def peek(self):
        self.n = self.hidden

    _, machine = plain(
        row(conditions="x", after=after), x=False, n=0, hidden=0, up=increment, peek=peek, boom=lambda self: 1 / 0
    )
    world = Machine("world", ["off", "on"], "off")
    world.add_transition("switch", "off", "on", fault=fault)
    gate = adopt("gate", machine, inputs={"x": world.at("on")}, variables={"n": [0]})
    if fault:
        assert decide(Always("x", gate.at("a")), gate, world)
    with pytest.raises(ModelError, match=r"'go' fires in a\(n=0\) with x=True"):
        decide(Always("x", world.at("on", "off"), faults=[fault] if fault else []), gate, world)


class Undeclared:
    limit = 1

    def __init__(self):
        self.n, self.step, self.total, self.verbose, self.diary = 0, 1, 0, False, []
        self.handlers = [self._maybe]

    def copies(self):
        self.n = self.step

    def branches(self):
        if self.verbose:
            self.n = 1

    def detours(self):
        box = []
        box.append(self.step)
        self.n = box[0]

    def delegates(self):
        self._maybe(self.verbose)

    def _maybe(self, really):
        if really:
            self.n = 1

    def asks(self):
        if self._wanted():
            self.n = 1

    def _wanted(self):
        return self.total > 17

    def steers(self):
        if self.verbose:
            self.to_c()

    def shares(self):
        self.n = self.limit

    def guesses(self):
        self.n = getattr(self, "absent", 0)

    def rummages(self):
        self.n = vars(self)["step"]

    def chains(self):
        self.total = self.n = self.step

    def swaps(self):
        self.total, self.n = 0, self.step

    def dispatches(self):
        self.handlers[0](False)

    def notes(self):
        self._note("one more")
        self.n = 1

    def _note(self, words):
        self.diary.append(words)

    def logs(self):
        self.diary.append(f"{self.total} so far")
        self.total += self.step
        self.n = 1

    def chats(self):
        if self.verbose:
            self.diary.append("hello")


@pytest.mark.parametrize(
    ("callback", "named"),
    {
        **dict.fromkeys(["copies", "detours", "chains", "swaps"], "step"),
        **dict.fromkeys(["branches", "delegates", "steers"], "verbose"),
        "dispatches": "handlers",
        **{"asks": "total", "shares": "limit", "guesses": "absent", "rummages": "__dict__"},
        **dict.fromkeys(["logs", "chats", "notes"]),
    }.items(),
)
def test_undeclared_data_is_refused_if_it_may_decide(callback, named):
    machine = transitions.Machine(Undeclared(), ["a", "b", "c"], "a", [row(after=callback)])
    if named:
        with pytest.raises(ModelError, match=f"undeclared attribute '{named}'"):
            adopt("gate", machine, variables={"n": [0, 1]}, triggers=["go"])
    else:
        gate = adopt("gate", machine, variables={"n": [0, 1]}, triggers=["go"])
        assert reaches(gate.at("b"), gate)


@pytest.mark.parametrize("guard", ["x", "method", "computed", "cached"])
def test_a_guard_may_not_read_undeclared_data(guard):
    def read(self):
        return self.x

    members = {"method": read, "computed": property(read), "cached": functools.cached_property(read)}
    with pytest.raises(ModelError, match=r"reads the undeclared attribute '(x|cached)'"):
        adopt("gate", plain(row(conditions=guard), x=False, **members)[1])


@pytest.mark.parametrize("source", [random.Random(1).random, itertools.cycle([0, 0, 0, 1]).__next__])
def test_an_outcome_that_varies_is_refused(source):
    with pytest.raises(ModelError, match="differs between two runs"):
        adopt("gate", plain(row(conditions=lambda: source() < 0.5))[1])


def test_an_outcome_that_varies_only_in_the_replay_is_refused():
    weather = {"dry": True}
    gate = adopt("gate", plain(row(conditions=lambda: weather["dry"]))[1])
    assert "'weather', which is outside the model" in gate.warnings[0]
    weather["dry"] = False
    with pytest.raises(ModelError, match="differs between two runs"):
        reaches(gate.at("b"), gate)


def test_state_kept_outside_the_model_is_refused():
    armed = threading.Event()
    _, machine = plain(row("arm", dest=None, after=armed.set), row(unless=lambda: armed.is_set()))
    with pytest.raises(ModelError, match="'armed', which is outside the model and changes"):
        adopt("gate", machine)


def test_a_guard_may_not_read_the_system_directly():
    world = Machine("world", ["off", "on"], "off")
    for guard in (world.at("on"), lambda: world.is_on()):
        with pytest.raises(ModelError, match="bind an input"):
            adopt("gate", plain(row(conditions=guard))[1])


def test_a_machine_that_changed_since_is_refused():
    _, machine = plain(row())
    gate = adopt("gate", machine)
    machine.add_transition("go", "b", "c")
    with pytest.raises(ModelError, match="changed after it was adopted"):
        decide(Always("x", ~gate.at("c")), gate)


def test_two_adopted_machines_may_not_share_a_model():
    _, machine = plain(row())
    one, other = adopt("one", machine), adopt("other", machine)
    with pytest.raises(ModelError, match="shares its model"):
        decide(Always("x", ~one.at("c")), one, other)


def test_the_librarys_helpers_and_its_log_are_no_undeclared_data(caplog):
    caplog.set_level("DEBUG")
    model, machine = plain(
        row(conditions=["is_a", lambda: model.may_back(), lambda: model.state == "a"], after="note"),
        row("back", dest="a"),
        hidden=0,
        note=lambda self: None,
        __repr__=lambda self: str(self.hidden),
    )
    gate = adopt("gate", machine)
    assert (reaches(gate.at("b"), gate), gate.warnings) == (True, ())


def featured(feature):
    return add_state_features(feature)(type("Featured", (transitions.Machine,), {}))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: plain(kind=extensions.HierarchicalMachine)[1], "hierarchical"),
        (lambda: plain(kind=AsyncMachine)[1], "async"),
        (lambda: plain(kind=featured(Timeout))[1], "timeout"),
        (lambda: plain(row(), kind=featured(Retry))[1], "changes its own states"),
        (lambda: transitions.Machine([Box(1), Box(2)]), "2 models"),
        (lambda: transitions.Machine(SimpleNamespace()), "a class of its own"),
        (lambda: Machine("ours", ["a"], "a"), "already"),
        (lambda: plain()[0], "must be a transitions.Machine"),
        (lambda: plain(row(dest="nowhere"))[1], "raises ValueError"),
        (lambda: plain(row(after="go"))[1], "raises MachineError"),
        (lambda: plain(row(dest="=", after="go"), options={"queued": True})[1], "chain more than the limit"),
    ],
)
def test_machines_that_are_refused(build, cause):
    with pytest.raises(ModelError, match=cause):
        adopt("gate", build())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"inputs": {"claer": BOOLEAN}}, "did you mean 'clear'"),
        ({"inputs": ["clear"]}, "as dictionaries"),
        ({"inputs": {"clear": True}}, "list of values"),
        ({"inputs": {"clear": []}}, "no values"),
        ({"inputs": {"clear": range(10**30)}}, "limit of 100 values"),
        ({"inputs": {"clear": itertools.count()}}, "limit of 10000 values"),
        ({"inputs": {"state": ["a"]}}, "use `at`"),
        ({"inputs": {"computed": BOOLEAN}}, "property"),
        ({"inputs": {"clear": BOOLEAN}, "variables": {"clear": BOOLEAN}}, "both"),
        ({"variables": {"clear": [True]}}, "starts with clear=False"),
        ({"triggers": ["og"]}, "no trigger 'og'"),
        ({"triggers": [], "urgent": ["go"]}, "no trigger in use 'go'"),
        ({"skip": ["clear"]}, "no callback 'clear'"),
    ],
)
def test_declarations_that_are_refused(arguments, cause):
    _, machine = plain(row(), clear=False, computed=property(lambda self: True))
    with pytest.raises(ModelError, match=cause):
        adopt("gate", machine, **arguments)


def test_misspelt_questions_are_refused():
    gate = adopt("gate", plain(row(), n=0)[1], variables={"n": range(2)})
    for question in (lambda: gate.at("z"), gate.at, lambda: gate.has("m", 0), lambda: gate.has("n", 2)):
        with pytest.raises(ModelError):
            question()
    with pytest.raises(ModelError, match="no trigger"):
        gate.fires("stop")


def test_limits(monkeypatch):
    with pytest.raises(ModelError, match="limit of 1000 combinations"):
        adopt("gate", plain(row(dest="=", after="up"), n=0, up=increment)[1], variables={"n": range(10**9)})
    monkeypatch.setattr(exploration, "MOST_COMBINATIONS", 50)
    flags = {f"f{number}": False for number in range(20)}
    model, machine = plain(row(conditions=lambda: sum(getattr(model, flag) for flag in flags) == 3), **flags)
    with pytest.raises(ModelError, match="limit of 50 combinations"):
        adopt("gate", machine, inputs=dict.fromkeys(flags, BOOLEAN))


@pytest.mark.parametrize(
    ("old", "new", "code", "shown"),
    [
        ("", "", 0, "5 proved"),
        ("self.barriers_down and not", "not", 1, "down_for_the_train is violated"),
        ("self.tries < self", "self.tries <= self", 2, "'tries' becomes 3"),
    ],
)
def test_the_example_on_the_command_line(cli, write, old, new, code, shown):
    result = cli("prove", write("model.py", EXAMPLE.read_text().replace(old, new)))
    assert (result.exit_code, shown in result.output) == (code, True)


def test_certificates_scenarios_and_diagrams_of_the_example(cli, write, tmp_path):
    model = write("model.py", EXAMPLE.read_text())
    assert cli("prove", model, "--certificates", "proof").exit_code == 0
    assert cli("recheck", "proof", model).exit_code == 0
    scenario = write("run.txt", 'train.approach\n"gate.obstacle"."set True"\nwait 8\nbarriers.land\ngate.scan\n')
    assert "gate is closing(tries=1)" in cli("replay", model, scenario).output
    assert cli("diagram", model, "--out", "pictures").exit_code == 0
    assert "closing(tries=1)" in (tmp_path / "pictures" / "adopted_controller" / "gate.svg").read_text()


def test_warnings_reach_the_result_even_if_a_claim_fails():
    gate = adopt("gate", plain(row(), options={"auto_transitions": True})[1])
    result = prove(System("test", [gate], [Always("x", ~gate.at("c"))]))
    assert not result
    assert "bypass the guards" in result.warnings[0]
