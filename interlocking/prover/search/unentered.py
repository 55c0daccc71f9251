"""The states that no transition can enter, such as those of a fault that is off. The search leaves them out.

Every guard is shorter for it, and deduction sees further: a detector that is not off is then known to be on.
"""

from functools import cache

from interlocking.language.conditions import AllOf, At, Condition, Implies, Junction, Not
from interlocking.language.machine import Machine
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.core.network import Network

Places = frozenset[tuple[Machine, str]]


def unentered(network: Network, among: Places | None = None) -> Places:
    """A state that is not `among` those given counts as entered."""
    entered = {machine: {machine.initial_name} for machine in network.machines}
    for machine in network.machines if among is not None else ():
        entered[machine] |= {str(state) for state in machine.states if (machine, state) not in (among or ())}

    @cache
    def may_be(node: Condition, wanted: bool) -> bool:
        match node:
            case At():
                known = entered[node.machine]
                return not known.isdisjoint(node.states) if wanted else not known.issubset(node.states)
            case Not():
                return may_be(node.operand, not wanted)
            case Implies():
                return (any if wanted else all)([may_be(node.premise, not wanted), may_be(node.consequence, wanted)])
            case Junction():
                return (all if isinstance(node, AllOf) == wanted else any)(may_be(p, wanted) for p in node.parts)
        return True

    leaving: dict[tuple[Machine, str], list[tuple[str, Condition]]] = {}
    for edge in dict.fromkeys(each for leader in network.edges for each in (leader, *leader.joined)):
        leaving.setdefault((edge.machine, edge.source), []).append((edge.dest, edge.ready))
    places = [(machine, state) for machine in network.machines for state in entered[machine]]
    count = 0
    while count < (count := len(places)):
        may_be.cache_clear()
        for machine, source in places:
            for dest, ready in leaving.get((machine, source), ()):
                if dest not in entered[machine] and may_be(ready, True):
                    entered[machine].add(dest)
                    places.append((machine, dest))
    return frozenset((m, str(state)) for m in network.machines for state in m.states if state not in entered[m])


def lemmas_against(places: Places, network: Network) -> list[Lemma]:
    """They are inductive by themselves."""
    states = ((m, tuple(str(state) for state in m.states if (m, state) in places)) for m in network.machines)
    return [Lemma((At(machine, names),), ()) for machine, names in states if names]
