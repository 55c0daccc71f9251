"""What to change, for a model that fails."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rich.text import Text

from interlocking.language.values import number_text
from interlocking.prover.results import Result, Verdict
from interlocking.reports import terminal
from interlocking.reports.outcomes import family, open_doubts
from interlocking.sharing.margins import Margin

__all__ = ["Cure", "advice"]


class Cure(NamedTuple):
    """What came of trying other numbers. `logic` names the user's own logic, if there is one.

    At `margin.bound` all was proved but the design rules that are `left`. At the numbers in `ruled_out`, a trace of
    the result still breaks its claim.
    """

    margin: Margin | None = None
    left: tuple[str, ...] = ()
    ruled_out: str = ""
    logic: str = ""


def advice(results: Sequence[Result], cures: Mapping[str, Cure], model_count: int) -> Iterator[Text]:
    entries = [(text, result.name) for result in results for text in _steps(result, cures.get(result.name))]
    return terminal.listing("What to change", entries, model_count)


def _steps(result: Result, cure: Cure | None) -> Iterator[str]:
    broken = [claim for claim in result.properties if claim.verdict is Verdict.VIOLATED]
    rules = [claim for claim in broken if claim.kind == "design"]
    if cure and cure.margin and cure.margin.bound is not None:
        bound, actual = (number_text(value) for value in (cure.margin.bound, cure.margin.actual))
        but = f" but {', '.join(cure.left)}" * bool(cure.left)
        yield f"With {cure.margin.scale.key} = {bound} in place of {actual}, every claim{but} is proved."
        rules = [claim for claim in rules if claim.id in cure.left]
    elif races := [claim.reason for claim in broken if claim.trace and claim.reason]:
        yield from races
    elif cure and cure.ruled_out:
        yield f"Change {cure.logic or 'the options or the times'}. A claim fails even with {cure.ruled_out}."
    elif cure and len(broken) > len(rules):
        yield "No other command distance or descent was found that passes. `interlocking margins` searches further."
    elif any(claim.trace for claim in broken):
        yield "A trace ends where its claim is broken. Change the guard or the time that allows its last steps."
    yield from (f"Meet the design rule {family(claim.id)}: {claim.formula}." for claim in rules)
    if any(claim.verdict is Verdict.VACUOUS for claim in result.properties):
        yield "A vacuous claim holds only because its case never arises. Make the case possible, or correct the claim."
    if not open_doubts(result) and not broken and any(claim.verdict is Verdict.UNKNOWN for claim in result.properties):
        yield "An unknown claim is neither proved nor refuted. If the search ran out of time, raise --timeout."
