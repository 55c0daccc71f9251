"""What an earlier proof found, of this system or of a relative. None of it is believed.

A run counts once it has been replayed, and an invariant once it has passed `checked`, both on the system as it is
now. The rest only tells the search where to look.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, Self
from zlib import crc32

from interlocking.cache.folders import Shelf
from interlocking.errors import InterlockingError
from interlocking.language.claims import Claim, OnlyAfter, Reachable, Within
from interlocking.language.conditions import At
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core.argument import MALFORMED, Argument, checked
from interlocking.prover.core.goals import Goal
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import Network
from interlocking.prover.core.packing import Packed, pack, unpack
from interlocking.run.replay import Action, Trace, replay_in
from interlocking.run.simulation import Simulation

Faults = frozenset[str]
Run = list[Action]

_USELESS = (*MALFORMED, InterlockingError, RecursionError)
# The formula for a burst can grow exponentially with its length.
_LONGEST_BURST = 200
_MOST_INVARIANTS = 500
_LARGEST_NUMBER = 10**100


def vacuity_checks_of(claim: Claim) -> dict[str, Claim]:
    """Its vacuity checks, by the keys under which their runs are kept. No claim's id has a line break."""
    return {f"{claim.id}\n{number}": check for number, check in enumerate(claim.vacuity_checks())}


@dataclass(frozen=True)
class Invariant:
    """Packed evidence, with the names of the machines and observers that it gives by number.

    `numbering` stands for the states and edges, which have to be the same for the evidence to be tried as a whole.
    """

    faults: Faults
    evidence: Packed
    machines: list[str]
    observers: list[str]
    numbering: int

    @classmethod
    def of(cls, faults: Faults, evidence: Packed, system: System) -> Self:
        watched = {claim.id for claim in system.properties if isinstance(claim, OnlyAfter | Within)}
        observers = [id for id in evidence["claims"] if id in watched]
        return cls(faults, evidence, [m.name for m in system.machines], observers, _numbering(system, faults))

    @cached_property
    def claims(self) -> frozenset[str]:
        with suppress(*_USELESS):
            return frozenset(self.evidence["claims"])
        return frozenset()

    @cached_property
    def size(self) -> int:
        with suppress(*_USELESS):
            return len(self.evidence["lemmas"])
        return 0

    def argument(
        self, system: System, claims: Collection[Claim], budget: Budget, *, unaided: bool = False, timed: bool = True
    ) -> Argument | None:
        """The whole, if it upholds these claims and, if `timed`, that time advances: if `unaided`, by no fault."""
        if self.numbering != _numbering(system, self.faults) or any(claim.id not in self.claims for claim in claims):
            return None
        with suppress(*_USELESS, OutOfTime):
            progress = self.evidence["progress"] | {"unaided": unaided} if timed else None
            if progress and max(progress["bursts"], default=0) > _LONGEST_BURST:
                return None
            data: Packed = self.evidence | {"further_goals": [], "progress": progress}
            if len(claims) != len(data["claims"]):
                evidence = unpack(data, system, self.faults, budget)
                data = pack(replace(evidence, goals=[goal for goal in evidence.goals if goal.claim in claims]), system)
            argument = checked(system, self.faults, data, budget)
            # A forced step is reported as an assumption, and only the search can tell that it is still needed.
            return None if argument.forced_steps else argument
        return None

    def lemmas(self, network: Network, goals: Iterable[Goal]) -> list[Lemma]:
        """Those that can be said of another system's machines and observers, going by their names."""
        machines = {machine.name: machine for machine in network.machines}
        safety = (goal for goal in goals if not isinstance(goal.claim, Reachable))
        # A claim comes before its vacuity checks, which have the same id.
        observers = {goal.claim.id: goal.observer.machine for goal in reversed(list(safety)) if goal.observer}
        lemmas = []
        with suppress(*_USELESS):
            numbered = [*map(machines.get, self.machines), *map(observers.get, self.observers)]
            known = {number: machine for number, machine in enumerate(numbered) if machine}
            for states, gaps in self.evidence["lemmas"]:
                with suppress(KeyError):
                    lemmas.append(_renamed(states, gaps, known))
        return lemmas


@dataclass
class Memory:
    """`runs` are kept by the question that they answer. `tours` visit every state and transition that is not dead."""

    invariants: list[Invariant] = field(default_factory=list)
    runs: dict[str, Run] = field(default_factory=dict)
    tours: list[Run] = field(default_factory=list)
    is_own: bool = field(default=False, compare=False)

    @classmethod
    def recalled(cls, shelf: Shelf | None) -> Self:
        """The nearest that can be read, or an empty one."""
        for data, is_own in shelf.entries() if shelf else ():
            with suppress(*_USELESS):
                return cls._parsed(data, is_own)
        return cls()

    def invariant_near(self, faults: Faults) -> Invariant | None:
        """The one whose faults differ least from these."""
        return min(self.invariants, key=lambda known: len(known.faults ^ faults), default=None)

    def trace(self, simulation: Simulation, question: Claim, key: str) -> Trace | None:
        """The run that answered this question, if it still does."""
        with suppress(*_USELESS):
            return replay_in(simulation, question, self.runs[key])
        return None

    def after(self, earlier: "Memory") -> "Memory":
        """With what an earlier look at this very system found, which may have been about other claims."""
        if not earlier.is_own:
            return self
        mine = {(known.faults, known.claims) for known in self.invariants}
        others = [known for known in earlier.invariants if (known.faults, known.claims) not in mine]
        return Memory([*self.invariants, *others][:_MOST_INVARIANTS], earlier.runs | self.runs)

    def data(self) -> dict[str, Any]:
        """For JSON. A run gives its actions by number."""
        numbers: dict[Action, int] = {}

        def numbered(run: Run) -> list[int]:
            return [numbers.setdefault(action, len(numbers)) for action in run]

        return {
            "invariants": [
                {**{f.name: getattr(known, f.name) for f in fields(known)}, "faults": sorted(known.faults)}
                for known in self.invariants
            ],
            "runs": {key: numbered(run) for key, run in self.runs.items()},
            "tours": list(map(numbered, self.tours)),
            "actions": [action if isinstance(action, tuple) else action.as_integer_ratio() for action in numbers],
        }

    @classmethod
    def _parsed(cls, data: Any, is_own: bool) -> Self:
        actions = list(_actions(data["actions"]))
        return cls(
            [Invariant(frozenset(map(str, known.pop("faults"))), **known) for known in data["invariants"]],
            {key: [actions[number] for number in run] for key, run in data["runs"].items()},
            [[actions[number] for number in run] for run in data["tours"]],
            is_own,
        )


def _renamed(states: Any, gaps: Any, machines: dict[int, Machine]) -> Lemma:
    def clock(number: int | None) -> Machine | None:
        return None if number is None else machines[number]

    return Lemma(
        tuple(At(machines[n], tuple(name for name in names if name in machines[n].states)) for n, names in states),
        tuple(Gap(clock(left), clock(right), bool(strict), Fraction(*ratio)) for left, right, strict, ratio in gaps),
    )


def _actions(pairs: Iterable[Any]) -> Iterator[Action]:
    finest = 1
    for first, second in pairs:
        if isinstance(first, str):
            yield first, str(second)
        elif 0 < first < _LARGEST_NUMBER and second > 0 and (finest := lcm(finest, second)) < _LARGEST_NUMBER:
            yield Fraction(first, second)
        else:
            raise ValueError("no report could show such a wait")


def _numbering(system: System, faults: Faults) -> int:
    outline = [
        (machine.name, list(map(str, machine.states)), trigger, row.source, row.dest, row.urgent)
        for machine in system.machines
        for trigger, row in machine.table()
        if row.fault is None or row.fault in faults
    ]
    return crc32(repr(outline).encode(errors="replace"))
