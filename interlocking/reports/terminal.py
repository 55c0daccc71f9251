"""Results for a terminal. Users' text is only ever appended to a `Text`, so it is never read as markup."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from rich.text import Text

from interlocking.language.doubts import Doubt
from interlocking.prover.results import ClaimResult, Result, Verdict
from interlocking.reports.outcomes import (
    OUTCOMES,
    PROTECTION,
    Caveats,
    counted,
    family,
    in_part,
    open_doubts,
    outcome,
    ranked,
    short_assumption,
)
from interlocking.reports.timeline import aligned, definitions, explanation

__all__ = [
    "STYLES",
    "assumptions",
    "closing",
    "counted",
    "declared",
    "details",
    "doubts",
    "exceptions",
    "family",
    "left_out",
    "line",
    "listing",
    "not_checked",
    "remarks",
    "section",
    "table",
    "total",
]

STYLES = {
    "proved": "green",
    "hazard": "magenta",
    "violated": "bold red",
    "vacuous": "bold red",
    "unknown": "yellow",
}
_NAMED_MODELS = 4
_MOST_LISTED = 50
_MOST_DOUBTS = 10
_SETTLED = "once settled = once the logic has reacted, that is, when no urgent step is pending"


def line(text: str, style: str = "") -> Text:
    return Text("".join(character if character.isprintable() else " " for character in text), style)


def table(result: Result) -> Iterator[Text]:
    """Every claim, with its formula."""
    claims = [claim for claim in result.properties if claim.kind != "doubt"]
    others = [claim for claim in claims if outcome(claim) != "hazard"]
    yield line(result.name, "bold") + line(f": {result.description}" if result.description else "")
    yield from declared([result])
    yield from section("Safety claims", [claim for claim in others if claim.rank == "safety"], formulas=True)
    yield from section("Detail claims", [claim for claim in others if claim.rank == "detail"], formulas=True)
    yield from section("Residual hazards", [claim for claim in claims if claim not in others], formulas=True)
    if defined := _names(result, claims):
        yield from (Text(), line("Named conditions", "bold"), *(line(f"  {text}") for text in defined))
    yield Text()
    yield from remarks(result)


def remarks(result: Result) -> Iterator[Text]:
    yield from (line(figure.text) for figure in result.figures)
    yield from (line("warning:", "yellow") + line(f" {warning}") for warning in result.warnings)
    yield from [Text()] * bool(result.figures or result.warnings)


def details(result: Result, *, every_trace: bool, one_trace: bool = False) -> Iterator[Text]:
    """Why claims failed, safety first. Of copies, the one with the shortest trace speaks.

    One mistake often breaks several claims, so `one_trace` keeps only one: the protection's, or else the shortest.
    """
    groups: dict[tuple[str, ...], list[ClaimResult]] = {}
    for claim in sorted(result.properties, key=lambda claim: claim.rank == "detail"):
        if (claim.trace and every_trace) or (not claim and (claim.verdict is not Verdict.UNKNOWN or claim.trace)):
            key = claim.id if every_trace else family(claim.id)
            groups.setdefault((key, claim.verdict, claim.description), []).append(claim)
    copies = [(min(claims, key=_length), len(claims)) for claims in groups.values()]
    traced = [claim for claim, _ in copies if claim.trace]
    traced.sort(key=lambda claim: (family(claim.id) != PROTECTION, claim.rank == "detail", _length(claim)))
    folded = traced[1:] if one_trace and not every_trace else []
    shown = [(claim, count) for claim, count in copies if claim not in folded]
    for claim, count in shown:
        others = f" (and {count - 1} more like it)" if count > 1 else ""
        verb = "reachable" if claim else claim.verdict.value
        yield line(f"{result.name}: {claim.id} is {verb}{others}", STYLES[outcome(claim)])
        yield from (line(f"  {text}".rstrip()) for text in explanation(claim))
        yield Text()
    if defined := _names(result, [claim for claim, _ in shown]):
        yield line(f"{result.name}: the names in these formulas", "bold")
        yield from (*(line(f"  {text}") for text in defined), Text())
    if folded:
        yield from (line(f"--verbose shows {counted(len(folded), 'more trace')} of {result.name}.", "dim"), Text())


def closing(results: Sequence[Result], *, brief: bool = False) -> Iterator[Text]:
    """What every reader has to know: the limits of the verdicts, and their count.

    `brief` is for a line, where each crossing's own numbers would make the lists endless.
    """
    hazards = [
        (f"{family(claim.id)}: {claim.description or claim.formula}", result.name)
        for result in results
        for claim in result.claims
        if outcome(claim) == "hazard"
    ]
    yield from listing("Residual hazards", hazards, len(results))
    yield from exceptions(results)
    yield from assumptions(results, brief=brief)
    yield from left_out(results)
    yield from not_checked(results)
    yield from doubts(results)
    yield total(results)


def declared(models: Sequence[Result | Caveats]) -> Iterator[Text]:
    return _doubts(models, lambda model: [doubt for doubt in model.doubts if doubt.declared])


def doubts(models: Sequence[Result | Caveats]) -> Iterator[Text]:
    """Those that are open, each with the line to paste on a line of its own."""
    return _doubts(models, open_doubts)


def exceptions(results: Sequence[Result]) -> Iterator[Text]:
    entries = [
        (f"{family(claim.id)}: {text}", result.name)
        for result in results
        for claim in result.claims
        for text in claim.exceptions
    ]
    return listing("Exceptions", entries, len(results))


def assumptions(results: Sequence[Result], *, brief: bool = False, verbose: bool = False) -> Iterator[Text]:
    entries = [(text if verbose else short_assumption(text), r.name) for r in results for text in r.assumptions]
    return listing("Assumptions", entries, len(results), most=_MOST_LISTED if brief else None)


def left_out(results: Sequence[Result], *, most: int | None = None) -> Iterator[Text]:
    entries = []
    for result in results:
        by_reason: dict[str, dict[str, None]] = {}
        for claim in result.left_out:
            by_reason.setdefault(claim.reason, {})[claim.id] = None
        entries += [(f"{', '.join(ids)}: {reason}", result.name) for reason, ids in by_reason.items()]
    return listing("Claims left out", entries, len(results), most=most)


def not_checked(results: Sequence[Result | Caveats]) -> Iterator[Text]:
    entries = [
        (f"{family(rule.id)} ({', '.join(rule.clauses)}) needs: {', '.join(rule.needs)}", result.name)
        for result in results
        for rule in result.not_checked
    ]
    return listing("Not checked: design rules that lack their data", entries, len(results))


def total(results: Sequence[Result]) -> Text:
    claims = [claim for result in results for claim in result.properties if claim.kind != "doubt"]
    parts = []
    for name in STYLES:
        if some := [claim for claim in claims if outcome(claim) == name]:
            ranks = f" ({ranked(some)})" if any(claim.rank == "detail" for claim in some) else ""
            parts.append(counted(len(some), "residual hazard") if name == "hazard" else f"{len(some)} {name}{ranks}")
    if doubted := sum(len(open_doubts(result)) for result in results):
        parts.append(counted(doubted, "open doubt"))
    if declarations := sum(len(result.declared) for result in results):
        parts.append(f"{declarations} declared")
    if warnings := sum(len(result.warnings) for result in results):
        parts.append(counted(warnings, "warning"))
    if omitted := sum(len(result.left_out) for result in results):
        parts.append(f"{omitted} left out")
    if unchecked := sum(len(result.not_checked) for result in results):
        parts.append(f"{unchecked} not checked")
    colour = "red" if not all(results) else "yellow" if in_part(results) else "green"
    return line(f"{counted(len(results), 'model')}: {', '.join(parts)}", f"bold {colour}")


def listing(
    title: str, entries: Iterable[tuple[str, str]], model_count: int, *, most: int | None = None
) -> Iterator[Text]:
    """Each text once, with the models that have it. Past `most`, those that the fewest have are only counted."""
    models: dict[str, dict[str, None]] = {}
    for text, model in entries:
        models.setdefault(text, {})[model] = None
    kept = dict(Counter({text: len(names) for text, names in models.items()}).most_common(most))
    if models:
        yield line(title, "bold")
        for text, names in models.items():
            if text in kept:
                yield line(f"  - {text}") + line("" if len(names) == model_count else _scope(names), "dim")
        if more := len(models) - len(kept):
            yield line(f"  and {more} more: --json lists all", "dim")
        yield Text()


def _scope(names: Collection[str]) -> str:
    return f" [{', '.join(names) if len(names) <= _NAMED_MODELS else counted(len(names), 'model')}]"


def _doubts(models: Sequence[Result | Caveats], chosen: Callable[[Result | Caveats], list[Doubt]]) -> Iterator[Text]:
    """Each once. Of several models' doubts, those that the fewest have may be only counted."""
    names: dict[Doubt, list[str]] = {}
    for model in models:
        for doubt in chosen(model):
            names.setdefault(doubt, []).append(model.name)
    several = len(models) > 1
    shown = sorted(names, key=lambda doubt: -len(names[doubt]))[: _MOST_DOUBTS if several else None]
    for doubt in shown:
        label = line("declared:" if doubt.declared else "not checked:", "bold yellow")
        yield label + line(f" {doubt.text}") + line(_scope(names[doubt]) * several, "dim")
        if not doubt.declared:
            yield from (line(f"  {text}") for text in doubt.remedy.splitlines())
            yield from (line(f"    {text}", "bold") for text in doubt.paste.splitlines())
    if more := len(names) - len(shown):
        yield line(f"and {more} more: `prove --csv FILE` lists each", "yellow")


def _length(claim: ClaimResult) -> int:
    return len(claim.trace.steps) if claim.trace else 0


def _names(result: Result, claims: Sequence[ClaimResult]) -> list[str]:
    return [*definitions(result, claims), *[_SETTLED] * any(claim.settled for claim in claims)]


def section(title: str, claims: Sequence[ClaimResult], *, formulas: bool = False) -> Iterator[Text]:
    """A row for the claims that differ only in their suffix and fared alike, the worst first."""
    groups: dict[tuple[str, str], list[ClaimResult]] = {}
    for claim in sorted(claims, key=lambda claim: OUTCOMES.index(outcome(claim))):
        groups.setdefault((outcome(claim), family(claim.id)), []).append(claim)
    rows = [(name, id, _clauses(some)) for (name, id), some in groups.items()]
    yield from (Text(), line(title, "bold")) if rows else ()
    for (name, _, _), text, some in zip(rows, aligned(rows), groups.values(), strict=True):
        row = line(f"  {text}", "dim")
        row.stylize(f"not dim {STYLES[name]}", 2, 2 + len(name))
        yield row
        yield from (line(f"    {sentence}") for sentence in _sentences(some, formulas))


def _sentences(claims: Sequence[ClaimResult], formulas: bool) -> Iterator[str]:
    said: dict[tuple[str, tuple[str, ...], bool], list[ClaimResult]] = {}
    for claim in claims:
        said.setdefault((claim.description, claim.exceptions, claim.settled), []).append(claim)
    for (description, excepted, settled), copies in said.items():
        sentence = description or copies[0].formula + f" (and {len(copies) - 1} more)" * (len(copies) > 1)
        yield sentence + " (Checked once the logic has reacted.)" * settled
        yield from (f"  Except: {text}" for text in excepted)
        yield from (f"  {claim.id}: {claim.formula}" for claim in copies if formulas)


def _clauses(claims: Sequence[ClaimResult]) -> str:
    if claims[0].verdict is Verdict.UNKNOWN:
        return claims[0].reason
    return ", ".join(dict.fromkeys(clause for claim in claims for clause in claim.clauses))
