"""Substitution in formulas, with constants folded away."""

from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction

from interlocking.errors import EvidenceError
from interlocking.language.conditions import (
    FALSE,
    RELATIONS,
    TRUE,
    AllOf,
    AnyOf,
    At,
    Condition,
    Implies,
    Junction,
    Not,
    Timed,
)
from interlocking.language.machine import Machine
from interlocking.prover.core.network import Edge

_Done = dict[object, Condition]
_ZERO = Fraction(0)


def conjunction(parts: Iterable[Condition]) -> Condition:
    return _folded(AllOf, TRUE, FALSE, parts)


def disjunction(parts: Iterable[Condition]) -> Condition:
    return _folded(AnyOf, FALSE, TRUE, parts)


def negation(condition: Condition) -> Condition:
    return FALSE if condition is TRUE else TRUE if condition is FALSE else Not(condition)


def given(
    condition: Condition,
    states: Mapping[Machine, str],
    clocks: Mapping[Machine, Fraction] | None = None,
    done: _Done | None = None,
) -> Condition:
    """What is left of `condition` once some machines' states and clocks are known."""

    def value(atom: At | Timed, _positive: bool) -> bool | None:
        if isinstance(atom, At):
            return states[atom.machine] in atom.states if atom.machine in states else None
        if clocks and atom.machine in clocks:
            return RELATIONS[atom.relation](clocks[atom.machine], atom.seconds)
        return None

    return _rewrite(condition, value, {*states, *(clocks or ())}, done)


def before(edge: Edge, condition: Condition) -> Condition:
    """What is left of `condition` where `edge` starts."""
    return given(condition, {edge.machine: edge.source}, None, edge.rewritten["before"])


def after(edge: Edge, condition: Condition) -> Condition:
    """What must be true before `edge` for `condition` to be true after it."""
    restarted = {edge.machine: _ZERO} if edge.reenters else None
    own = given(condition, {edge.machine: edge.dest}, restarted, edge.rewritten["after"])

    def earlier(atom: At | Timed, _positive: bool) -> Condition | None:
        if not (joined := edge.companions.get(atom.machine)):
            return None
        leads_in = {e: after(e, atom) is TRUE for e in joined}
        # From a state on the same side of the atom, a move makes no difference to it.
        matter = [e for e in joined if isinstance(atom, Timed) or leads_in[e] != (e.source in atom.states)]
        stays = conjunction([atom, *(negation(e.ready) for e in matter if not leads_in[e])])
        return disjunction([stays, *(e.ready for e in matter if leads_in[e])])

    return _rewrite(own, earlier, edge.companions, edge.rewritten["joined"]) if edge.joined else own


def at_best(condition: Condition, may_change: Callable[[At | Timed], bool]) -> Condition:
    """A weaker formula, in which every atom that may change goes the condition's way."""
    return _rewrite(condition, lambda atom, positive: positive if may_change(atom) else None, condition.machines)


def _rewrite(
    condition: Condition,
    value: Callable[[At | Timed, bool], Condition | bool | None],
    machines: Collection[Machine],
    earlier: _Done | None = None,
) -> Condition:
    """Only the atoms of `machines` may have a value. `earlier` is kept between calls with the same values."""
    done = {} if earlier is None else earlier

    def walk(node: Condition, positive: bool) -> Condition:
        if node.machines and node.machines.isdisjoint(machines):
            return node
        key = (type(node), node.parts, positive) if isinstance(node, Junction) else (node, positive)
        if key not in done:
            done[key] = rewritten(node, positive)
        return done[key]

    def rewritten(node: Condition, positive: bool) -> Condition:
        match node:
            case At() | Timed():
                known = value(node, positive)
                return node if known is None else TRUE if known is True else FALSE if known is False else known
            case Not():
                return negation(walk(node.operand, not positive))
            case AllOf():
                return conjunction(walk(part, positive) for part in node.parts)
            case AnyOf():
                return disjunction(walk(part, positive) for part in node.parts)
            case Implies():
                return walk(AnyOf((Not(node.premise), node.consequence)), positive)
        raise EvidenceError(f"cannot rewrite a condition of class {type(node).__name__}")

    return walk(condition, True)


def _folded(junction: type[Junction], neutral: Condition, decisive: Condition, parts: Iterable[Condition]) -> Condition:
    kept = []
    for part in parts:
        if part is decisive:
            return decisive
        if part is not neutral:
            kept.append(part)
    return neutral if not kept else kept[0] if len(kept) == 1 else junction(tuple(kept))
