"""Shows the doubts that belong to no proof, such as those about a file, and gives their exit code."""

from collections.abc import Iterable

from interlocking.cli.common import Exit, complain, show
from interlocking.language.doubts import Doubt
from interlocking.reports.terminal import counted, line


def settle(doubts: Iterable[Doubt]) -> Exit:
    code = Exit.PASSED
    for doubt in doubts:
        if doubt.declared:
            show([line("declared:", "yellow") + line(f" {doubt.text}")])
        else:
            code = Exit.UNKNOWN
            complain(
                f"not checked: {doubt.text}\n  {doubt.remedy}" + f"\n    {doubt.paste}" * bool(doubt.paste), "yellow"
            )
    return code


def strictly(strict: bool, warnings: int, rules: int = 0) -> Exit:
    """What --strict makes of so many warnings and notices, and design rules that lack their data."""
    if not (strict and (warnings or rules)):
        return Exit.PASSED
    parts = [counted(warnings, "warning")] * bool(warnings) + [f"{counted(rules, 'rule')} not checked"] * bool(rules)
    show([line(f"--strict is not met: {', '.join(parts)}", "bold red")])
    return Exit.UNKNOWN
