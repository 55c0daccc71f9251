"""The timed system as constrained Horn clauses. `sat` means that the claims hold, and `unsat` that one does not."""

from interlocking.exports.selection import Problem
from interlocking.language.conditions import AllOf, At, Implies, Junction, Not, Timed, Walker, nodes
from interlocking.language.machine import Machine
from interlocking.prover.core.duties import quoted
from interlocking.prover.core.encoding import conjoin, disjoin, real
from interlocking.prover.core.goals import reactions
from interlocking.prover.core.network import Edge

FORMAT = 1


def horn_clauses(problem: Problem) -> str:
    return _Writer(problem).text()


class _Writer(Walker[str]):
    """`reach` has a Boolean for each state, and a real for each clock that something reads."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        network = problem.network
        self._machines = [*network.machines, *(observer.machine for observer in problem.observers)]
        conditions = [edge.ready for edge in network.edges] + [goal.target for goal in problem.goals]
        conditions += [rule for o in problem.observers for rules in o.rules.values() for rule, _ in rules]
        timed = {node.machine for node in nodes(AllOf(tuple(conditions))) if isinstance(node, Timed)}
        self._clocks = {m: f"x{n}" for n, m in enumerate(self._machines) if m in timed or m.deadlines}
        self._states = {m: {str(s): f"s{n}_{i}" for i, s in enumerate(m.states)} for n, m in enumerate(self._machines)}
        self._sorts = {symbol: "Bool" for states in self._states.values() for symbol in states.values()}
        self._sorts |= dict.fromkeys(self._clocks.values(), "Real")
        self._settled = self(network.settled)

    def text(self) -> str:
        network = self._problem.network
        lines = [f"; interlocking Horn clauses, format {FORMAT}. sat: the claims hold. unsat: one is violated."]
        lines += [
            f"; {symbol}: {quoted(f'{m.name} is {state}')}"
            for m in self._machines
            for state, symbol in self._states[m].items()
        ]
        lines += [f"; {symbol}: {quoted(f'{machine.name}.elapsed')}" for machine, symbol in self._clocks.items()]
        lines += ["(set-logic HORN)", f"(declare-fun reach ({' '.join(self._sorts.values())}) Bool)"]
        start = {symbol: value for m in self._machines for symbol, value in self._entering(m, m.initial_name).items()}
        lines.append(f"(assert (reach {' '.join(start[symbol] for symbol in self._sorts)}))")
        for edge in network.edges:
            guards = [self(edge.ready), *([] if edge.urgent else [self._settled])]
            guards += [self(network.calm)] if edge.last else []
            lines += [f"; {quoted(f'{edge.machine.name}.{edge.trigger}')}", self._rule(guards, self._effect(edge))]
        if self._clocks:
            lines += ["; time passes", self._wait()]
        for goal in self._problem.goals:
            lines += [f"; claim {quoted(goal.claim.id)}", self._rule([self(goal.target)], None)]
        return "\n".join([*lines, "(check-sat)", ""])

    def _wait(self) -> str:
        later = {clock: f"(+ {clock} delay)" for clock in self._clocks.values()}
        limits = [
            f"(=> {self._states[machine][state]} (<= {later[clock]} {real(limit)}))"
            for machine, clock in self._clocks.items()
            for state, limit in machine.deadlines.items()
        ]
        return self._rule(["(> delay 0.0)", self._settled, *limits], later, {"delay": "Real"})

    def _effect(self, edge: Edge) -> dict[str, str]:
        changed = self._entering(edge.machine, edge.dest) if edge.reenters else {}
        for machine, rules in reactions(edge, self._problem.observers):
            for condition, state in reversed(rules):
                for symbol, value in self._entering(machine, state).items():
                    changed[symbol] = f"(ite {self(condition)} {value} {changed.get(symbol, symbol)})"
        return changed

    def _entering(self, machine: Machine, dest: str) -> dict[str, str]:
        values = {symbol: "true" if state == dest else "false" for state, symbol in self._states[machine].items()}
        return values | ({self._clocks[machine]: "0.0"} if machine in self._clocks else {})

    def _rule(self, guards: list[str], changed: dict[str, str] | None, more: dict[str, str] | None = None) -> str:
        """With None for `changed`, the rule says that the guards never hold."""
        fresh = {f"{symbol}_next": self._sorts[symbol] for symbol in changed or ()}
        bound = " ".join(f"({symbol} {sort})" for symbol, sort in (self._sorts | fresh | (more or {})).items())
        updates = [f"(= {symbol}_next {value})" for symbol, value in (changed or {}).items()]
        after = " ".join(f"{symbol}_next" if symbol in (changed or ()) else symbol for symbol in self._sorts)
        body = conjoin([f"(reach {' '.join(self._sorts)})", *guards, *updates])
        return f"(assert (forall ({bound}) (=> {body} {'false' if changed is None else f'(reach {after})'})))"

    def at(self, node: At) -> str:
        return disjoin(self._states[node.machine][state] for state in node.states)

    def timed(self, node: Timed) -> str:
        return f"({node.relation} {self._clocks[node.machine]} {real(node.seconds)})"

    def negation(self, node: Not) -> str:
        return f"(not {self(node.operand)})"

    def junction(self, node: Junction, every: bool) -> str:
        return (conjoin if every else disjoin)(map(self, node.parts))

    def implication(self, node: Implies) -> str:
        return f"(=> {self(node.premise)} {self(node.consequence)})"
