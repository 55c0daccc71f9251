"""An acceptance test sheet: few tests, from rest to rest, that between them take every transition of the logic."""

from dataclasses import dataclass
from fractions import Fraction

from interlocking.conformance.aims import Aims
from interlocking.conformance.bench import Bench, Expectation, Outcome
from interlocking.conformance.latitude import widened
from interlocking.conformance.scripts import PACE_S, Script, Scripts
from interlocking.conformance.views import clauses_of, is_failure, union
from interlocking.language.system import System
from interlocking.prover.search.moves import Move
from interlocking.prover.search.terms import members

# The most scripts that each kind of search looks at.
_SURVEYED, _NEARBY, _HOMING, _SOUGHT = 2_500, 120, 2_000, 1_000
# A test takes on further aims until it has this many actions. It then returns to rest.
_LONG_ENOUGH = 12


@dataclass(frozen=True)
class Instant:
    """The inputs to set at a time, and what the outputs do from then until the next one. `bits` are the bench's."""

    time: Fraction
    inputs: dict[str, bool]
    expected: tuple[Expectation, ...]
    bits: int = 0


@dataclass(frozen=True)
class Trial:
    """One test. It starts at rest, and is back at rest by its `end`."""

    instants: tuple[Instant, ...]
    end: Fraction
    clauses: tuple[str, ...]
    transitions: tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    """`uncovered` has each transition that no test takes, with the reason. `tolerance` widens every window."""

    system: System
    resting: dict[str, bool]
    tolerance: Fraction
    trials: tuple[Trial, ...]
    transitions: int
    uncovered: tuple[tuple[str, str], ...]


def sheet_for(system: System, tolerance: Fraction = Fraction(1, 2)) -> Sheet:
    writer = _Writer(bench := Bench(system))
    writer.use_each_input()
    writer.survey(failures=False)
    writer.survey(failures=True)
    writer.seek_the_rest()
    uncovered = tuple((_name(m), _reason(bench, m)) for n, m in enumerate(bench.moves) if not writer.met >> n & 1)
    return Sheet(system, bench.resting, tolerance, tuple(writer.trials), len(bench.moves), uncovered)


class _Writer:
    """`met` is the aims that the tests so far meet on the bench."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.aims = bench, Aims(bench)
        self.scripts = Scripts(bench, self.aims)
        self.trials: list[Trial] = []
        self.met = 0
        # By state of the logic, some scripts that end in it.
        self._entries: dict[int, list[Script]] = {}

    def use_each_input(self) -> None:
        """The plain passages, which a sheet should open with."""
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

    def _add(self, script: Script) -> Script:
        """As a test, if it can be brought back to rest and meets a new aim. Returns it as far as it was brought."""
        scripts = self.scripts
        ways = ((scripts.by_return(script), False), (scripts.by_entry, False), (scripts.by_entry, True))
        origin = script._replace(met=-1)
        onward = (s for keys, wild in ways for s in scripts.onward(origin, _HOMING, keys, failures=wild, calm=not wild))
        if (whole := next(filter(scripts.is_at_rest, onward), None)) and whole.actions:
            end = Fraction(-(-whole.now // scripts.layout.second) + PACE_S)
            outcome = self.bench.run(whole.actions, end)
            if (met := self.aims.met(outcome.fired, outcome.settled)) & ~self.met:
                self.met |= met
                self.trials.append(trial_of(self.bench, whole, outcome, end))
        return whole or script


def trial_of(bench: Bench, script: Script, outcome: Outcome, end: Fraction) -> Trial:
    inputs, before = {}, {name: bench.resting[name] for name in bench.inputs}
    for time, bits in script.actions:
        after = bench.values(bits)
        inputs[time], before = {name: value for name, value in after.items() if value != before[name]}, after
    expected, states = widened(bench, inputs, outcome.expectations, end), dict(script.actions)
    times = sorted({*inputs, *(expectation.earliest for expectation in expected)})
    instants = (
        Instant(t, inputs.get(t, {}), tuple(e for e in expected if e.earliest == t), states.get(t, 0)) for t in times
    )
    moves = dict.fromkeys(move for move, _ in outcome.fired)
    clauses = dict.fromkeys(clause for move in moves for clause in clauses_of(move))
    return Trial(tuple(instants), end, tuple(clauses), tuple(map(_name, moves)))


def _name(move: Move) -> str:
    return f"{move.edge.machine.name}.{move.edge.trigger}: {move.edge.source} -> {move.edge.dest}"


def _reason(bench: Bench, move: Move) -> str:
    if is_failure(move) or bench.is_free(move):
        return "No input brings it about."
    return "No run of the model was found that takes it at a person's pace."
