"""What an adopted machine means."""

from enum import Enum
from pathlib import Path

import pytest
import transitions
from plain_machines import BOOLEAN, Box, decide, increment, plain, reaches, row
from transitions import extensions

from interlocking import Always, Machine, ModelError, OnlyAfter, Reachable, System, Verdict, adopt, prove
from interlocking.language.conditions import FALSE

EXAMPLE = Path(__file__).parents[2] / "examples" / "adopted_controller.py"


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
    assert decide(OnlyAfter("x", gate.fires("onward"), gate.fires("go")), gate)
    assert not decide(OnlyAfter("x", gate.at("b"), gate.fires("onward")), gate)


@pytest.mark.parametrize("queued", BOOLEAN)
@pytest.mark.parametrize(
    "leave",
    [
        lambda self: self.back(),
        lambda self: self.trigger("on"),
        lambda self: setattr(self, "state", "a"),
        lambda self: object.__setattr__(self, "state", "a"),
    ],
)
def test_a_state_that_is_entered_and_left_within_a_step_counts(leave, queued):
    rows = [row(after="check"), row("back", "*", "a"), row("on", "b", "c", after="back")]
    members = {"train": False, "check": lambda self: self.train and leave(self)}
    gate = adopt("gate", plain(*rows, options={"queued": queued}, **members)[1], inputs={"train": BOOLEAN})
    assert decide(OnlyAfter("x", gate.at("b"), gate.has("train", False)), gate).trace.steps[-1].dest == "b (passing)"
    assert reaches(gate.at("a") & gate.has("train", True), gate)


def test_a_passing_state_takes_no_time_and_has_the_variables_with_which_it_is_left():
    rows = [row(after=["up", "on"]), row("on", "b", "c", before="up")]
    gate = adopt("gate", plain(*rows, n=0, up=increment)[1], variables={"n": range(3)}, triggers="go")
    assert decide(Always("x", gate.at("b").implies(gate.has("n", 1) & (gate.elapsed <= 0))), gate)
    assert decide(Always("x", ~gate.at("b"), settled=True), gate)
    assert reaches(gate.at("c") & gate.has("n", 2), gate)
    motor = Machine("motor", ["off", "on"], "off")
    motor.add_transition("start", "off", "on", conditions=gate.at("b"), urgent=True)
    assert reaches(motor.at("on") & gate.at("c"), gate, motor)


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
    assert (result.ok, result["x"].verdict) == (False, "proved")
    assert any("'ring' was left out" in text for text in result.assumptions)
    assert "can set a declared attribute" in gate.warnings[0]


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
