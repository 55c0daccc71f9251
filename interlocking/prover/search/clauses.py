"""The nogoods in a SAT solver, which finds an obligation empty where splitting it would take countless cases.

It knows nothing of time: a bound in a formula counts as true, and a nogood with bounds as absent unless they hold.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product

from pysat.solvers import Minicard

from interlocking.prover.search import zones
from interlocking.prover.search.layout import Layout
from interlocking.prover.search.terms import Choice, Term, members
from interlocking.prover.search.zones import Zone

_MOST_CONFLICTS = 2000


class Clauses:
    """The variable of a state is its position plus one. Each group of nogoods has a switch."""

    def __init__(self, layout: Layout, system: int, settled: Term) -> None:
        self._layout = layout
        self._system = system
        self._solver = Minicard()
        self._fresh = count(layout.width + 1)
        self._choices: dict[Choice, int] = {}
        self._denials: dict[int, list[int]] = {}
        # By observer and key clock, the switches that are in use, each with its zone.
        self._switches: dict[tuple[int, int], dict[int, Zone]] = {}
        self._nogoods: dict[int, int] = {}
        self._places: dict[int, tuple[dict[int, Zone], int]] = {}
        for field in layout.field.values():
            self._exactly_one([position + 1 for position in members(field)])
        # Most obligations end with all of this, and one literal is far quicker.
        self._settled, self._is_settled = settled, self._implying(settled)

    def tie(self, ways: Sequence[Term], classes: Sequence[int]) -> None:
        """The ways that hold together are all in one of the classes."""
        causes = [next(self._fresh) for _ in classes]
        self._exactly_one(causes)
        for way, cube in enumerate(ways):
            own = [cause for cause, among in zip(causes, classes, strict=True) if among >> way & 1]
            self._solver.add_clause([*self._outside(cube), *own])

    def add(self, cubes: Iterable[tuple[int, Term]]) -> None:
        """Numbered nogoods that stand or fall together."""
        switches: dict[tuple[int, Zone], int] = {}
        for number, cube in cubes:
            observer = self._layout.concerns(cube) & ~self._system
            if (observer, cube.zone) not in switches:
                switch = switches[observer, cube.zone] = next(self._fresh)
                place = self._switches.setdefault((observer, zones.key_clock(cube.zone)), {})
                place[switch], self._nogoods[switch], self._places[number] = cube.zone, number, (place, switch)
            self._solver.add_clause([-switches[observer, cube.zone], *self._outside(cube)])

    def remove(self, numbers: Iterable[int]) -> None:
        for place, switch in filter(None, (self._places.pop(number, None) for number in numbers)):
            del place[switch], self._nogoods[switch]
            self._solver.add_clause([-switch])

    def grounds(self, term: Term, zone: Zone, observer: int, shunned: int = 0) -> int | None:
        """Nogoods that leave nothing of the term, within its closed zone. None if there may be something."""
        settled, own = self._settled, len(term.choices) - len(self._settled.choices)
        if own >= 0 and term.choices[own:] == settled.choices and not settled.excluded & ~term.excluded:
            assumed = [
                self._is_settled,
                *self._literals(Term(term.excluded ^ settled.excluded, (), term.choices[:own])),
            ]
        else:
            assumed = list(self._literals(term))
        for place in product({0, observer}, zones.clocks_in(zone)):
            switches = self._switches.get(place, {}).items()
            assumed += [switch for switch, outer in switches if not outer or zones.contains(outer, zone)]
        if shunned:
            assumed = [x for x in assumed if x not in self._nogoods or not shunned >> self._nogoods[x] & 1]
        self._solver.conf_budget(_MOST_CONFLICTS)
        # Otherwise the solver would take Ctrl-C for itself.
        if self._solver.solve_limited(assumed, expect_interrupt=True) is not False:
            return None
        return sum(
            1 << self._nogoods[switch] for switch in set(self._solver.get_core() or ()) if switch in self._nogoods
        )

    def _literals(self, term: Term) -> Iterator[int]:
        yield from (-position - 1 for position in members(term.excluded))
        known = self._choices
        yield from [known.get(choice) or self._defined(choice) for choice in term.choices]

    def _defined(self, choice: Choice) -> int:
        literal = self._choices[choice] = next(self._fresh)
        self._solver.add_clause([-literal, *map(self._implying, choice.members)])
        return literal

    def _implying(self, term: Term) -> int:
        parts = list(self._literals(term))
        if len(parts) == 1:
            return parts[0]
        literal = next(self._fresh)
        for part in parts:
            self._solver.add_clause([-literal, part])
        return literal

    def _outside(self, cube: Term) -> list[int]:
        return [position + 1 for position in members(cube.excluded)]

    def _exactly_one(self, variables: list[int]) -> None:
        self._solver.add_clause(variables)
        self._solver.add_atmost(variables, 1)
