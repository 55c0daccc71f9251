"""A native machine has to run as its table says."""

from functools import partial

import pytest
import transitions

from interlocking import Always, Machine, ModelError, Reachable, System, prove
from interlocking.language.generated import warnings_of
from interlocking.language.validation import validate_machines


def lamp(kind=Machine, **options):
    machine = kind("lamp", ["off", "on", "burnt"], "off", **options)
    machine.add_transition("press", "off", "on", conditions=machine.at("off"))
    machine.add_transition("burn", "burnt", "burnt")
    return machine


def press(machine):
    return machine.events["press"].transitions["off"][0]


def burn(self, *_, **__):
    vars(self)["state"] = "burnt"


@pytest.mark.parametrize(
    ("name", "member"),
    [
        ("press", burn),
        ("press", property(lambda self: print)),
        ("trigger", burn),
        ("set_state", burn),
        ("state", property(lambda self: vars(self).get("state"), burn)),
        ("entered_at", property(lambda self: 0, lambda self, value: None)),
        ("__setattr__", lambda self, name, value: object.__setattr__(self, name, value)),
        ("__getattribute__", lambda self, name: object.__getattribute__(self, name)),
    ],
)
def test_a_subclass_that_changes_how_it_runs_is_refused(name, member):
    with pytest.raises(ModelError, match=f"`{name}`"):
        validate_machines(System("test", [lamp(type("Mine", (Machine,), {name: member}))]))


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda m: setattr(m, "press", partial(burn, m)), "its own `press`"),
        (lambda m: setattr(m, "press", m.burn), "its own `press`"),
        (lambda m: setattr(m, "press", partial(m.set_state, "burnt")), "its own `press`"),
        (lambda m: setattr(m, "trigger", print), "`trigger` replaced"),
        (lambda m: setattr(m, "set_state", print), "`set_state` replaced"),
        (lambda m: setattr(m, "state", "lost"), "unknown state 'lost'"),
        (lambda m: setattr(press(m), "source", "burnt"), "'press' from 'off' edited"),
        (lambda m: setattr(press(m), "execute", print), "'press' from 'off' edited"),
        (lambda m: setattr(press(m).conditions[0], "check", print), "'press' from 'off' edited"),
        (lambda m: setattr(press(m).conditions[0], "target", None), "'press' from 'off' edited"),
        (lambda m: m.events["press"].transitions["on"].append(press(m)), "'press' from 'on' edited"),
        (lambda m: setattr(m.events["press"], "_process", print), "event of 'press' edited"),
        (lambda m: m.events.update(press=transitions.Event("press", m)), "its own `press`"),
        (lambda m: m.events.update(press=lamp().events["press"]), "event of 'press' edited"),
        (lambda m: setattr(m.states["on"], "enter", print), "state 'on' edited"),
        (lambda m: setattr(m.states["on"], "_name", "burnt"), "state 'on' edited"),
    ],
)
def test_an_edit_that_the_table_does_not_show_is_refused(edit, cause):
    machine = lamp()
    edit(machine)
    with pytest.raises(ModelError, match=cause):
        validate_machines(System("test", [machine]))


def test_what_runs_as_its_table_says_is_accepted():
    machine = lamp(type("Mine", (Machine,), {"state": None, "is_lit": lambda self: self.is_on()}))
    machine.add_transitions([["role", "on", "off"], ["is_on", "on", "off"], ["table", "on", "off"]])
    machine.restrict("press", ~machine.at("on"))
    press(machine).dest = "burnt"
    assert prove(System("test", [machine], [Always("dark", ~machine.at("on"))]))


def test_ordered_transitions_go_round_the_states():
    machine = lamp(ordered_transitions=True)
    assert prove(System("test", [machine], [Reachable("x", machine.at("burnt"), after=machine.fires("next_state"))]))
    with pytest.raises(ModelError, match="two states"):
        Machine("lamp", ["off"], "off", ordered_transitions=True)
    with pytest.raises(ModelError, match="use `adopt`"):
        lamp(model=object())


@pytest.mark.parametrize(
    "move", [lambda m: m.press(), lambda m: m.set_state("on"), lambda m: setattr(m, "initial", "on")]
)
def test_a_machine_that_has_left_its_initial_state_gets_a_warning(move):
    machine = lamp()
    assert warnings_of(machine) == ()
    move(machine)
    assert "the proof starts from its initial state" in warnings_of(machine)[0]
