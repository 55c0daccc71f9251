"""Turns a tree of inputs read into one short condition for each of its outcomes."""

from collections.abc import Callable

from interlocking.adoption.exploration import Fork
from interlocking.adoption.firing import Outcome
from interlocking.language.conditions import TRUE, Condition, all_of, any_of

# Conditions that all hold. Equal ones are the same object, so that branches can be compared.
Factors = tuple[Condition, ...]


class Guards:
    def __init__(self, input_is: Callable[[str, tuple[int, ...]], Condition]) -> None:
        self._input_is = input_is
        self._choices: dict[object, Factors] = {}

    def of(self, tree: Fork | Outcome) -> dict[Outcome, Condition]:
        """The conditions exclude one another, so the order of the transitions no longer matters."""
        return {outcome: all_of(factors) for outcome, factors in self._factors(tree).items()}

    def _factors(self, tree: Fork | Outcome) -> dict[Outcome, Factors]:
        if isinstance(tree, Outcome):
            return {tree: ()}
        ways: dict[Outcome, dict[int, Factors]] = {}
        for position, branch in enumerate(tree.branches):
            for outcome, factors in self._factors(branch).items():
                ways.setdefault(outcome, {})[position] = factors
        return {outcome: self._joined(tree, branches) for outcome, branches in ways.items()}

    def _joined(self, fork: Fork, branches: dict[int, Factors]) -> Factors:
        # Without this factoring, a trigger's last transition would have a guard as large as the tree.
        first, *others = branches.values()
        common = tuple(factor for factor in first if all(factor in other for other in others))
        groups: dict[Factors, tuple[int, ...]] = {}
        for position, factors in branches.items():
            rest = tuple(factor for factor in factors if factor not in common)
            groups[rest] = (*groups.get(rest, ()), position)
        key = (fork.input, *groups.items())
        if key not in self._choices:
            self._choices[key] = self._choice(fork.input, groups, is_total=len(branches) == len(fork.branches))
        return (*self._choices[key], *common)

    def _choice(self, name: str, groups: dict[Factors, tuple[int, ...]], *, is_total: bool) -> Factors:
        if is_total and len(groups) == 1:
            return ()
        # "x or (not x and y)" is "x or y".
        is_implied = is_total and len(groups) == 2 and () in groups
        ways = (
            all_of(TRUE if rest and is_implied else self._input_is(name, positions), rest)
            for rest, positions in groups.items()
        )
        return (any_of(ways),)
