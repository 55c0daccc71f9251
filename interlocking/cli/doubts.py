"""Shows the doubts that belong to no proof, such as those about a file, and gives their exit code."""

from collections.abc import Iterable

from interlocking.cli.common import Exit, complain, show
from interlocking.language.doubts import Doubt
from interlocking.reports.terminal import line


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
