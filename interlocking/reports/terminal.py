"""Results for a terminal. Users' text is only ever appended to a `Text`, so it is never read as markup."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rich.text import Text

from interlocking.prover.results import ClaimResult, Result, Verdict
from interlocking.reports.timeline import aligned, explanation

STYLES = {
    "proved": "green",
    "hazard": "magenta",
    "violated": "bold red",
    "vacuous": "bold red",
    "unknown": "yellow",
}
_NAMED_MODELS = 4
_MOST_LISTED = 50


def line(text: str, style: str = "") -> Text:
    return Text("".join(character if character.isprintable() else " " for character in text), style)


def table(result: Result) -> Iterator[Text]:
    """One row for the proved claims that differ only in their suffix, and one for each other claim."""
    groups: dict[tuple[str, str, bool], list[ClaimResult]] = {}
    for claim in result.properties:
        groups.setdefault((_outcome(claim), family(claim.id) if claim else claim.id, claim.settled), []).append(claim)
    rows = [(outcome, _title(name, claims), _clauses(claims)) for (outcome, name, _), claims in groups.items()]
    yield line(result.name, "bold") + line(f": {result.description}" if result.description else "")
    for (outcome, _, _), text in zip(rows, aligned(rows), strict=True):
        row = line(f"  {text}")
        row.stylize(STYLES[outcome], 2, 2 + len(outcome))
        yield row
    yield from (line("  ") + line("warning:", "yellow") + line(f" {warning}") for warning in result.warnings)
    yield Text()


def details(result: Result, *, every_trace: bool) -> Iterator[Text]:
    """Why claims failed. Of those that differ only in their suffix, the one with the shortest trace speaks."""
    groups: dict[tuple[str, ...], list[ClaimResult]] = {}
    for claim in result.properties:
        if (claim.trace and every_trace) or (not claim and (claim.verdict is not Verdict.UNKNOWN or claim.trace)):
            key = claim.id if every_trace else family(claim.id)
            groups.setdefault((key, claim.verdict, claim.description), []).append(claim)
    for claims in groups.values():
        claim = min(claims, key=lambda claim: len(claim.trace.steps) if claim.trace else 0)
        others = f" (and {len(claims) - 1} more like it)" if len(claims) > 1 else ""
        yield line(f"{result.name}: {claim.id} is {_verb(claim)}{others}", STYLES[_outcome(claim)])
        yield from (line(f"  {text}".rstrip()) for text in explanation(claim))
        yield Text()


def closing(results: Sequence[Result], *, brief: bool = False) -> Iterator[Text]:
    """What every reader has to know: the hazards, the assumptions, what was not checked, and the count.

    `brief` is for a line, where each crossing's own numbers would make the lists endless.
    """
    hazards = [
        (f"{family(claim.id)}: {claim.description or claim.formula}", result.name)
        for result in results
        for claim in result.claims
        if _outcome(claim) == "hazard"
    ]
    unchecked = [
        (f"{family(rule.id)} ({', '.join(rule.clauses)}) needs: {', '.join(rule.needs)}", result.name)
        for result in results
        for rule in result.not_checked
    ]
    yield from _listing("Residual hazards", hazards, len(results))
    yield from assumptions(results, brief=brief)
    yield from _listing("Not checked", unchecked, len(results))
    counts = Counter(_outcome(claim) for result in results for claim in result.properties)
    tally = ", ".join(
        counted(counts[outcome], "residual hazard") if outcome == "hazard" else f"{counts[outcome]} {outcome}"
        for outcome in STYLES
        if counts[outcome]
    )
    if warnings := sum(len(result.warnings) for result in results):
        tally += f", {counted(warnings, 'warning')}"
    tally += f", {len(unchecked)} not checked" if unchecked else ""
    yield line(f"{counted(len(results), 'model')}: {tally}", "bold green" if all(results) else "bold red")


def assumptions(results: Sequence[Result], *, brief: bool = False) -> Iterator[Text]:
    entries = [(text, result.name) for result in results for text in result.assumptions]
    counts = Counter(text for text, _ in entries)
    kept = dict(counts.most_common(_MOST_LISTED if brief else None))
    more = f"and {len(counts) - len(kept)} that fewer crossings have: --json lists all" if kept != counts else ""
    return _listing("Assumptions", [entry for entry in entries if entry[0] in kept], len(results), more)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def family(id: str) -> str:
    return id.partition("[")[0] or id


def _listing(title: str, entries: Iterable[tuple[str, str]], model_count: int, more: str = "") -> Iterator[Text]:
    models: dict[str, dict[str, None]] = {}
    for text, model in entries:
        models.setdefault(text, {})[model] = None
    if models:
        yield line(title, "bold")
        for text, names in models.items():
            scope = ", ".join(names) if len(names) <= _NAMED_MODELS else counted(len(names), "model")
            yield line(f"  - {text}") + line("" if len(names) == model_count else f" [{scope}]", "dim")
        yield from [line(f"  {more}", "dim")] if more else []
        yield Text()


def _outcome(claim: ClaimResult) -> str:
    return "hazard" if claim and claim.kind == "hazard" else claim.verdict.value


def _verb(claim: ClaimResult) -> str:
    return "reachable" if claim else claim.verdict.value


def _title(name: str, claims: Sequence[ClaimResult]) -> str:
    title = claims[0].id if len(claims) == 1 else f"{name} x{len(claims)}"
    return f"{title} (once settled)" if claims[0].settled else title


def _clauses(claims: Sequence[ClaimResult]) -> str:
    if claims[0].verdict is Verdict.UNKNOWN:
        return claims[0].reason
    return ", ".join(dict.fromkeys(clause for claim in claims for clause in claim.clauses))
