"""One model on one screen. Whatever does not fit is counted, and `--verbose` has it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.text import Text

from interlocking.prover.results import ClaimResult, Result, Verdict
from interlocking.reports import terminal
from interlocking.reports.outcomes import PROTECTION, counted, family, outcome, wanting
from interlocking.reports.terminal import line

__all__ = ["brief"]

# Of a screen of 40 lines, the verdict, the count and a baseline's line take three.
_LINES = 37
_WIDTH = 120
_MOST_NAMED = 6

# What a reader of a crossing's result asks first, in that order.
_HEADLINES = (
    PROTECTION,
    "via_libera_implica_barriere_chiuse",
    "via_libera_implica_area_accertata",
    "via_libera_implica_consenso_tv",
    "consenso_solo_a_barriere_chiuse",
    "preavviso_minimo",
    "secondo_treno_mantiene_chiusura",
    "liberazione_solo_dopo_treno",
)
# Without these assumptions the list of hazards, or the user's own file, would mislead.
_ALWAYS_SHOWN = ("These hazards", "Stated, but of no effect")
_DEFAULT = "Default used: "


def brief(result: Result, *, traces: bool) -> Iterator[Text]:
    """Declarations, failures, hazards, warnings and what was left out are never cut. Proved claims give way."""
    top = [*terminal.declared([result]), *[line(result.description, "dim")] * bool(result.description)]
    unknown = [claim for claim in result.claims if claim.verdict is Verdict.UNKNOWN and not claim.trace]
    unlisted = unknown if len(unknown) > _MOST_NAMED else wanting(result)
    hidden = {claim.id for claim in unlisted}
    failures = [claim for claim in result.properties if not claim and claim.kind != "doubt" and claim.id not in hidden]
    top += [*terminal.section("Claims that are not proved", failures), *_unknown(unlisted)]
    rest = [
        *_hazards(result),
        Text(),
        *terminal.remarks(result),
        *terminal.left_out([result]),
        *terminal.not_checked([result]),
    ]
    limits = list(_limits(result))
    room = _LINES - _height([*top, *rest, *limits])
    proved = _headlines(result, room) if result else []
    if _height(every := list(terminal.assumptions([result]))) <= room - _height(proved):
        limits = [*every, limits[-1]]
    yield from (*top, *proved, *rest, *limits)
    explained = list(terminal.details(result, every_trace=traces, one_trace=True))
    yield from (*[Text()] * bool(explained or not result), *explained)


def _headlines(result: Result, room: int) -> list[Text]:
    """As many as fit, and at least one. A claim is shown with all its exceptions, or not at all."""
    safety = [claim for claim in result.claims if claim.rank == "safety" and outcome(claim) == "proved"]
    families = dict.fromkeys(family(claim.id) for claim in safety)
    names = [name for name in _HEADLINES if name in families] or list(families)
    lines: list[Text] = []
    for count in range(1, len(names) + 1):
        shown = [claim for name in names[:count] for claim in safety if family(claim.id) == name]
        others = [claim for claim in safety if family(claim.id) not in names[:count]]
        longer = list(terminal.section("Main safety claims" if others else "Safety claims", shown))
        if others:
            excepted = sum(bool(claim.exceptions) for claim in others)
            longer.append(line(f"  and {len(others)} more" + f", {excepted} with exceptions" * bool(excepted), "dim"))
        if lines and _height(longer) > room:
            break
        lines = longer
    return lines


def _hazards(result: Result) -> Iterator[Text]:
    hazards = [claim for claim in result.claims if outcome(claim) == "hazard"]
    if said := dict.fromkeys((claim.description or claim.formula, family(claim.id)) for claim in hazards):
        yield from (Text(), line("Residual hazards: dangers that can still arise", "bold"))
        yield from (line(f"  - {text}") + line(f" ({name})", "dim") for text, name in said)


def _unknown(claims: Sequence[ClaimResult]) -> Iterator[Text]:
    if claims:
        names = list(dict.fromkeys(family(claim.id) for claim in claims))
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        count = line(f" {len(claims)}", "yellow") + line(" (--verbose gives the reason for each)", "dim")
        yield from (Text(), line("Unknown claims:", "bold") + count)
        yield line(f"  {', '.join(names[:_MOST_NAMED])}{more}")
        yield line(f"  The commonest reason: {Counter(claim.reason for claim in claims).most_common(1)[0][0]}")


def _limits(result: Result) -> Iterator[Text]:
    yield from (line(text) for text in result.assumptions if text.startswith(_ALWAYS_SHOWN))
    if defaults := [text[len(_DEFAULT) : -1] for text in result.assumptions if text.startswith(_DEFAULT)]:
        yield line(f"Defaults used: {', '.join(defaults)}.")
    assumed = f" and {counted(len(result.assumptions), 'assumption')}" * bool(result.assumptions)
    yield line(f"--verbose lists every claim{assumed}. `interlocking report` writes the dossier.")


def _height(lines: Sequence[Text]) -> int:
    return sum(max(len(text) - 1, 0) // _WIDTH + 1 for text in lines)
