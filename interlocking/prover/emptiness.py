"""Claims that are true whatever the machines do."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import count

from interlocking.language.claims import Always, Claim, OnlyAfter, Reachable, Within
from interlocking.language.conditions import (
    FALSE,
    TRUE,
    At,
    Condition,
    Implies,
    Junction,
    Not,
    holds_at_start,
    nodes,
)
from interlocking.language.machine import Machine
from interlocking.language.messages import message
from interlocking.language.terminals import Terminal
from interlocking.prover.budget import Budget
from interlocking.prover.core.validity import can_hold

_HINT = "as `all_of` an empty list does"


def emptiness(claim: Claim, budget: Budget, terminals: Iterable[Terminal] = ()) -> str:
    """Why the claim asks nothing of the machines, or else an empty text."""
    outputs = {terminal.condition for terminal in terminals if terminal.direction == "output"} - {TRUE, FALSE}
    unmet = (why for needed, why in _needs(claim) if not can_hold(_opaque(needed, outputs), budget))
    return next((message("it asks for nothing: {why}", why=message(why)) for why in unmet), "")


def _opaque(condition: Condition, outputs: set[Condition]) -> Condition:
    """Each output, and each test of a generated machine, becomes a free one: how it is made is what the logic does."""
    numbers = count()

    @cache
    def freed(node: Condition) -> Condition:
        if node in outputs or (isinstance(node, At) and node.machine.generated):
            return _free(next(numbers))
        match node:
            case Junction():
                return type(node)(tuple(map(freed, node.parts)))
            case Not() | Implies():
                return type(node)(*map(freed, node.operands))
        return node

    is_opaque = not outputs.isdisjoint(nodes(condition)) or any(machine.generated for machine in condition.machines)
    return freed(condition) if is_opaque else condition


@cache
def _free(number: int) -> Condition:
    return Machine(f"free{number}", ["false", "true"], "false").at("true")


def _needs(claim: Claim) -> Iterator[tuple[Condition, str]]:
    """Each condition that has to be possible for the claim to say something, and what is wrong if it is not."""
    match claim:
        case Always():
            yield ~claim.condition, f"it holds in any state, {_HINT}"
        case Within():
            yield ~claim.response, f"its response holds in any state, {_HINT}"
            yield claim.response, "its response holds in no state, so only `unless` ever meets it"
            unmet = ~claim.response & ~claim.unless
            owed = unmet & claim.event if isinstance(claim.event, Condition) else unmet
            yield owed, "its response or its `unless` holds in any state that its event can leave"
        # With a delay, even a constant cause says how long after `since` the event may come.
        case OnlyAfter(cause=Condition() as cause, delay=0):
            yield ~cause, f"its cause holds in any state, {_HINT}"
            if isinstance(claim.event, Condition):
                yield ~cause & ~claim.event, "its cause holds in any state from which its event can happen"
            if isinstance(claim.since, Condition) and holds_at_start(cause):
                yield ~claim.since, "its cause holds at the start, and `since` cannot happen"
                yield ~cause & claim.since, "its cause holds at the start, and whenever it is asked for anew"
        case Reachable(after=Condition() as after):
            yield ~claim.condition | ~after, f"it holds in any state, {_HINT}"
