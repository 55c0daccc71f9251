"""A claim that is true whatever the machines do is vacuous, however it is written."""

from fractions import Fraction
from itertools import product

import pytest
import transitions
from hypothesis import given
from specs import MachineSpec, Spec, build, formulas

from interlocking import Always, Hazard, Machine, OnlyAfter, Reachable, System, Within, adopt, all_of, any_of, prove
from interlocking.prover.budget import Budget
from interlocking.prover.core.validity import can_hold
from interlocking.sharing.family import Family

door = Machine("door", ["shut", "ajar", "open"], "shut")
door.add_transition("unlatch", "shut", "ajar", door.elapsed >= 5)
door.add_transitions([["push", "ajar", "open"], ["slam", "open", "shut"]])
lamp = Machine("lamp", ["dark", "lit"], "dark")
lamp.add_transition("light", "dark", "lit", unless=door.at("shut"), urgent=True)
lamp.add_transition("dim", "lit", "dark", door.at("shut"), urgent=True)
shut, ajar, wide, lit, push = door.at("shut"), door.at("ajar"), door.at("open"), lamp.at("lit"), door.fires("push")
NOTHING, EITHER = all_of([]), lit | lamp.at("dark")

EMPTY = [
    Always("two conjuncts", ajar.implies(NOTHING) & wide.implies(NOTHING)),
    Always("named", (ajar.implies(NOTHING).named("a") & wide.implies(NOTHING).named("b")).named("c")),
    Always("negated", ~(wide & ~wide)),
    Always("itself", (wide & lit).implies(lit), settled=True),
    Always("every state", wide.implies(EITHER)),
    Always("two states at once", ~(wide & shut)),
    Always("any time", (door.elapsed < 3) | (door.elapsed >= 2)),
    Always("no negative time", wide.implies(door.elapsed >= 0)),
    Within("constant response", push, NOTHING, 1),
    Within("response in every state", wide, EITHER, 1),
    Within("event is the response", wide & lit, lit, 1),
    Within("response or excuse", push, ~lit, 1, unless=lit & EITHER),
    Within("no response", push, any_of([]), 1, unless=wide),
    OnlyAfter("constant cause", push, NOTHING),
    OnlyAfter("cause in every state", push, EITHER, since=shut),
    OnlyAfter("cause is the state before", wide, ajar | shut),
    OnlyAfter("cause is the start", push, shut, since=any_of([])),
    OnlyAfter("cause is its own since", push, shut, since=shut),
    Reachable("anywhere", NOTHING),
    Hazard("everywhere", EITHER),
]
MEANINGFUL = [
    Always("one empty conjunct", ajar.implies(NOTHING) & wide.implies(lit)),
    Within("answered at once", push, lit, 0),
    OnlyAfter("a pause", ajar, NOTHING, since=shut, delay=5),
    OnlyAfter("a cause", wide, ajar),
    OnlyAfter("a cause that holds at the start", wide, shut),
    Reachable("only an event", NOTHING, after=wide),
]


@pytest.mark.parametrize("prover", [prove, lambda system: Family().prove(system)])
def test_emptiness_is_decided_by_meaning(prover):
    result = prover(System("s", [door, lamp], EMPTY + MEANINGFUL))
    assert [claim.id for claim in EMPTY if result[claim.id].verdict != "vacuous"] == []
    assert [claim.id for claim in MEANINGFUL if not result[claim.id]] == []


@given(formulas([2, 3], [0]), formulas([2, 3], [0]))
def test_can_hold_agrees_with_trying_every_state(one, other):
    machines = (MachineSpec((None,) * 2, ()), MachineSpec((None,) * 3, ()))
    system = build(Spec(machines, (("always", (("and", one, ("not", other)), False)),)))
    (first, second), condition = system.machines, system.properties[0].condition

    def holds(state, other_state, halves):
        first.set_state(state)
        second.set_state(other_state)
        first.environment.now = Fraction(halves, 2)
        return condition.holds()

    assert can_hold(condition, Budget()) == any(holds(*at) for at in product(first.states, second.states, range(8)))


def test_what_an_adopted_machine_never_does_is_no_emptiness():
    """Its states are the combinations that it reaches, so a true claim can hold in all of them."""

    class Trap:
        def __init__(self):
            self.armed = False

    model = Trap()
    plain = transitions.Machine(model, ["idle", "live"], initial="idle", auto_transitions=False)
    plain.add_transition("arm", "idle", "live", before=lambda: setattr(model, "armed", True))
    trap = adopt("trap", plain, variables={"armed": [False, True]})
    live, armed = trap.at("live"), trap.has("armed", True)
    claims = [Always("a", live.implies(armed)), Within("b", live, armed, 0), Within("c", live, live, 0)]
    assert [claim.verdict for claim in prove(System("s", [trap], claims)).claims] == ["proved", "proved", "vacuous"]
