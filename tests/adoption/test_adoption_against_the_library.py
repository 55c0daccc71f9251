"""Random plain machines: the verdicts have to match brute force on the library itself."""

from contextlib import suppress
from itertools import product
from unittest import mock

import pytest
import transitions
from hypothesis import given
from hypothesis import strategies as st

from interlocking import Always, Machine, ModelError, OnlyAfter, System, Verdict, adopt, prove
from interlocking.adoption import backstop
from interlocking.language.conditions import FALSE

STATES = ["a", "b", "c"]
TRIGGERS = ["go", "back", "inner"]
INPUTS = {"flag": [False, True], "level": [None, 1, 2]}
COUNTS = range(3)


class Model:
    def __init__(self):
        self.flag, self.level, self.count, self.mark = False, None, 0, False
        self.diary = []

    @property
    def is_low(self):
        return self.count < 2

    def is_odd(self):
        return self.level == 2 or (self.flag and self.mark)

    def cycle(self):
        self.diary.append("cycle")
        self.count = (self.count + 1) % 3

    def climb(self):
        self.count += 1

    def clear(self):
        self.count = 0

    def latch(self):
        self.mark = self.flag

    def consume(self):
        self.flag = False

    def chain(self):
        if self.may_inner():
            self.inner()

    def fail(self):
        if self.count == 2 and self.mark:
            raise ValueError("too far")


def some(items, most=1):
    return st.lists(st.sampled_from(items), max_size=most)


HARMLESS = ["cycle", "clear", "latch", "consume"]
GUARDS = ["flag", "level", "mark", "count", "is_low", "is_odd"]
ROWS = st.fixed_dictionaries(
    {
        "trigger": st.sampled_from(TRIGGERS),
        "source": st.sampled_from(["*", *STATES, ["a", "b"]]),
        "dest": st.sampled_from([*STATES, *STATES, "=", None]),
        "conditions": some(GUARDS, 2),
        "unless": some(GUARDS),
        "prepare": some(HARMLESS),
        "after": some([*HARMLESS, *HARMLESS, "chain", "chain", "climb", "fail"], 2),
    }
)
OPTIONS = st.fixed_dictionaries(
    {
        "queued": st.booleans(),
        "ignore_invalid_triggers": st.booleans(),
        "auto_transitions": st.sampled_from([False, False, False, True]),
        "finalize_event": some(["latch", "clear"]),
    }
)


def build(rows, options, on_enter):
    model = Model()
    states = ["a", {"name": "b", "on_enter": list(on_enter)}, "c"]
    machine = transitions.Machine(model, states, initial="a", **options)
    machine.add_transition("inner", "c", "a", conditions="mark")
    for row in rows:
        after = [name for name in row["after"] if name != "chain" or row["trigger"] != "inner"]
        machine.add_transition(**{**row, "after": after})
    return model, machine


def brute_force(model, machine, bound):
    """Each (state, count, mark) reached, each trigger taken and state entered, or None if a step goes wrong."""
    taken = []
    for trigger, event in machine.events.items():
        event.add_callback("before", lambda trigger=trigger: taken.append(trigger))
    for name, state in machine.states.items():
        state.on_enter.insert(0, lambda name=name: taken.append(name))
    reached, steps = [("a", 0, False)], {"a"}
    for start in reached:
        for trigger, flag, level in product(machine.events, *INPUTS.values()):
            model.state, model.count, model.mark = start
            model.flag, model.level = start[0] != "b" if bound else flag, level
            taken.clear()
            try:
                if trigger in machine.get_triggers(model.state):
                    model.trigger(trigger)
                else:
                    with suppress(transitions.MachineError):
                        model.trigger(trigger)
            except (ValueError, transitions.MachineError):
                return None
            if model.count not in COUNTS:
                return None
            steps |= set(taken)
            if (end := (model.state, model.count, model.mark)) not in reached:
                reached.append(end)
    return set(reached), steps


def verdicts(machine, bound):
    """If `bound`, the flag follows one of our machines, which follows the adopted one."""
    mirror = Machine("mirror", ["elsewhere", "in_b"], "elsewhere")
    inputs = {**INPUTS, "flag": mirror.at("elsewhere")} if bound else INPUTS
    gate = adopt("gate", machine, inputs=inputs, variables={"count": COUNTS, "mark": [False, True]})
    mirror.add_transition("follow", "elsewhere", "in_b", conditions=gate.at("b"), urgent=True)
    mirror.add_transition("follow", "in_b", "elsewhere", unless=gate.at("b"), urgent=True)
    claims = {
        (s, n, m): Always(f"{s}{n}{m}", ~(gate.at(s) & gate.has("count", n) & gate.has("mark", m)), settled=True)
        for s, n, m in product(STATES, COUNTS, [False, True])
    }
    claims |= {state: Always(state, ~gate.at(state)) for state in STATES}
    claims |= {trigger: OnlyAfter(trigger, gate.fires(trigger), FALSE) for trigger in machine.events}
    result = prove(System("random", [gate, mirror], claims.values()))
    assert result.time_advances
    assert all(claim.verdict is not Verdict.UNKNOWN for claim in result.claims)
    return {key for key, claim in claims.items() if result[claim.id].verdict is Verdict.VIOLATED}


@pytest.mark.slow
@mock.patch.object(backstop, "LONG", 30)
@given(st.lists(ROWS, min_size=3, max_size=7), OPTIONS, some(HARMLESS), st.booleans())
def test_verdicts_match_brute_force(rows, options, on_enter, bound):
    expected = brute_force(*build(rows, options, on_enter), bound)
    model, machine = build(rows, options, on_enter)
    found = dict(vars(model))
    if expected is None:
        with pytest.raises(ModelError, match=r"raises|outside its values"):
            verdicts(machine, bound)
    else:
        reached, taken = expected
        assert verdicts(machine, bound) == reached | taken
    assert vars(model) == found
    assert model.diary == []
