"""An acceptance test sheet: the tests that the safety claims call for, and then few that cover the logic."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from interlocking.conformance.aims import Aims
from interlocking.conformance.bench import Bench, Expectation, Outcome
from interlocking.conformance.latitude import widened
from interlocking.conformance.purposes import Purpose, purposes
from interlocking.conformance.scripts import MARGIN_S, PACE_S, Script, Scripts
from interlocking.conformance.views import clauses_of, is_failure, union
from interlocking.language.system import System
from interlocking.prover.core.network import Edge
from interlocking.prover.search.terms import members

# The most scripts that each kind of search looks at.
_SURVEYED, _NEARBY, _HOMING, _SOUGHT = 2_500, 120, 2_000, 1_000
# A test takes on further aims until it has this many actions. It then returns to rest.
_LONG_ENOUGH = 12
_COVERAGE = Purpose(
    "", "For coverage: it is the first test to take these transitions, or to let one of their terms decide."
)


@dataclass(frozen=True)
class Instant:
    """The inputs to set at a time, and what the outputs do from then until the next one. `bits` are the bench's."""

    time: Fraction
    inputs: dict[str, bool]
    expected: tuple[Expectation, ...]
    bits: int = 0


@dataclass(frozen=True)
class Trial:
    """One test. It starts at rest, and is back at rest by its `end`.

    `answers` are the logic's own, with no latitude. A test for coverage `covers` transitions that no earlier one does.
    """

    instants: tuple[Instant, ...]
    end: Fraction
    clauses: tuple[str, ...]
    transitions: tuple[str, ...]
    answers: tuple[Expectation, ...] = ()
    purpose: Purpose = _COVERAGE
    covers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sheet:
    """`uncovered` has each transition that no test takes, with the reason. `tolerance` widens every window.

    An output may also be late by the equipment's `reaction`. `unmade` are the purposes for which no run was found.
    """

    system: System
    resting: dict[str, bool]
    tolerance: Fraction
    trials: tuple[Trial, ...]
    transitions: int
    uncovered: tuple[tuple[str, str], ...]
    reaction: Fraction = Fraction(0)
    unmade: tuple[Purpose, ...] = ()

    @property
    def lateness(self) -> Fraction:
        return self.tolerance + self.reaction


def sheet_for(
    system: System,
    tolerance: Fraction = Fraction(1, 2),
    *,
    reaction: Fraction = Fraction(0),
    answer: Fraction = Fraction(0),
    coverage: bool = True,
) -> Sheet:
    """`reaction` is the equipment's delay. `answer` is the logic's own, which a timer meets at both of its ends."""
    writer = _Writer(bench := Bench(system, answer), max(PACE_S, ceil(tolerance + reaction + answer + MARGIN_S)))
    reaction += 2 * answer
    unmade = tuple(purpose for purpose in purposes(system) if not writer.serve(purpose))
    if coverage:
        writer.use_each_input()
        writer.survey(failures=False)
        writer.survey(failures=True)
        writer.seek_the_rest()
    edges = writer.aims.edges
    uncovered = tuple((_name(edge), _reason(bench, edge)) for n, edge in enumerate(edges) if not writer.met >> n & 1)
    return Sheet(system, bench.resting, tolerance, tuple(writer.trials), len(edges), uncovered, reaction, unmade)


class _Writer:
    """`met` is the aims that the tests so far meet on the bench."""

    def __init__(self, bench: Bench, pace: int) -> None:
        self.bench, self.aims = bench, Aims(bench)
        self.scripts = Scripts(bench, self.aims, pace)
        self.trials: list[Trial] = []
        self.met = 0
        # By state of the logic, some scripts that end in it.
        self._entries: dict[int, list[Script]] = {}

    def serve(self, purpose: Purpose) -> bool:
        """Whether a run was found for it. One with nothing failed is preferred."""
        scripts, script, count = self.scripts, self.scripts.start._replace(met=-1), len(self.trials)
        for stage in purpose.stages:
            term = scripts.layout.term(stage)
            keep = scripts.layout.term(
                purpose.alone & purpose.meanwhile if stage is purpose.stages[-1] else purpose.alone
            )
            ways = (scripts.onward(script, _SOUGHT, scripts.by_entry, failures=f, keep=keep) for f in (False, True))
            if not (found := next((each for way in ways for each in way if term.may_hold(each.bits)), None)):
                return False
            script = found
        self._add(script, purpose)
        return len(self.trials) > count

    def use_each_input(self) -> None:
        scripts, used = self.scripts, 0
        shown, resting = scripts.view.shown, scripts.view.shown(scripts.start.bits)
        plain = list(scripts.onward(scripts.start, _SOUGHT, scripts.by_entry, failures=False))
        for terminal in sorted(members(scripts.inputs)):
            script = next((each for each in plain if (shown(each.bits) ^ resting) >> terminal & 1), None)
            if script and not used >> terminal & 1:
                used |= union(shown(action.bits) ^ resting for action in self._add(script).actions)

    def survey(self, *, failures: bool) -> None:
        """The aims that take longest to reach come first, as their tests meet others on the way."""
        scripts, firsts, reached = self.scripts, [], 0
        for script in scripts.onward(scripts.start, _SURVEYED, scripts.by_entry, failures=failures):
            if news := script.met & ~reached:
                firsts.append((script, news))
                reached |= news
                for state in members(script.bits & self.bench.logic):
                    self._entries.setdefault(1 << state, []).append(script)
        for script, news in reversed(firsts):
            if news & ~self.met:
                self._add(self._extended(script, failures))
            if news & ~self.met:
                self._add(script)

    def seek_the_rest(self) -> None:
        """What is left takes several things at once, so it is sought from the state that it leaves."""
        scripts = self.scripts
        for number, move in reversed(list(enumerate(self.bench.moves))):
            source = move.source
            entries = self._entries.get(source, [])
            for entry in dict.fromkeys(entries[:1] + entries[-2:]):
                if self.met >> number & 1 or self.bench.is_free(move):
                    break
                onward = scripts.onward(
                    entry, _SOUGHT, scripts.by_return(entry), failures=True, within=source, calm=True
                )
                if found := next((script for script in onward if script.met >> number & 1), None):
                    self._add(found)

    def _extended(self, script: Script, failures: bool) -> Script:
        while len(script.actions) < _LONG_ENOUGH:
            nearby = self.scripts.onward(script, _NEARBY, self.scripts.by_nothing, failures=failures)
            if not (longer := next((each for each in nearby if each.met & ~script.met & ~self.met), None)):
                break
            script = longer
        return script

    def _add(self, script: Script, purpose: Purpose | None = None) -> Script:
        """As a test, if it can be brought back to rest and is of use. Returns it as far as it was brought."""
        scripts = self.scripts
        ways = ((scripts.by_return(script), False), (scripts.by_entry, False), (scripts.by_entry, True))
        origin = script._replace(met=-1)
        onward = (s for keys, wild in ways for s in scripts.onward(origin, _HOMING, keys, failures=wild, calm=not wild))
        if (whole := next(filter(scripts.is_at_rest, onward), None)) and whole.actions:
            end = Fraction(-(-whole.now // scripts.layout.second) + scripts.pace)
            outcome = self.bench.run(whole.actions, end)
            if (news := self.aims.met(outcome.fired, outcome.settled) & ~self.met) or purpose:
                self.met |= news
                trial = trial_of(self.bench, whole, outcome, end)
                covers = tuple(dict.fromkeys(self.aims.names[aim] for aim in sorted(members(news))))
                self.trials.append(
                    replace(trial, purpose=purpose, clauses=purpose.clauses or trial.clauses)
                    if purpose
                    else replace(trial, covers=covers)
                )
        return whole or script


def trial_of(bench: Bench, script: Script, outcome: Outcome, end: Fraction) -> Trial:
    inputs, before = {}, {name: bench.resting[name] for name in bench.inputs}
    for time, bits in script.actions:
        after = bench.values(bits)
        inputs[time], before = {name: value for name, value in after.items() if value != before[name]}, after
    # The user's own logic, which alone takes time to answer, is held to the choices that it makes.
    expected = outcome.expectations if bench.answer else widened(bench, inputs, outcome.expectations, end)
    states = dict(script.actions)
    times = sorted({*inputs, *(expectation.earliest for expectation in expected)})
    instants = (
        Instant(t, inputs.get(t, {}), tuple(e for e in expected if e.earliest == t), states.get(t, 0)) for t in times
    )
    moves = dict.fromkeys(move for move, _ in outcome.fired)
    clauses = dict.fromkeys(clause for move in moves for clause in clauses_of(move))
    return Trial(
        tuple(instants), end, tuple(clauses), tuple(_name(move.edge) for move in moves), tuple(outcome.expectations)
    )


def _name(edge: Edge) -> str:
    return f"{edge.machine.name}.{edge.trigger}: {edge.source} -> {edge.dest}"


def _reason(bench: Bench, edge: Edge) -> str:
    if (move := bench.model.space.moves.get(edge)) and (is_failure(move) or bench.is_free(move)):
        return "No input brings it about."
    return "No run of the model was found that takes it at a person's pace."
