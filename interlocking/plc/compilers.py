"""Where compilers differ. Each choice is a BOOL that is fixed before the first scan, so a proof covers every mixture.

FALSE is the standard's reading, or the plain one where it is silent. TRUE is matiec's.
"""

from typing import NamedTuple

EAGER, STOPS, LATE, COPIES, SORTS = "?EAGER", "?STOPS", "?LATE", "?COPIES", "?SORTS"
PASSES = "?PASSES"


class Choice(NamedTuple):
    """`readings` are what the end of a trace says of FALSE and of TRUE."""

    machine: str
    description: str
    readings: tuple[str, ...] = ()


CHOICES = {
    EAGER: Choice("compilatore", "Whether F_TRIG sees an edge in a first call"),
    STOPS: Choice(
        "compilatore_contatori",
        "Whether counters stop at PV and at zero",
        ("counters go past PV and below zero", "counters stop at PV and at zero, as with matiec"),
    ),
    LATE: Choice(
        "compilatore_temporizzatori",
        "Whether a timer with no preset runs until its next call",
        ("a timer with PT = 0 expires at once", "a timer with PT = 0 expires in its next call, as with matiec"),
    ),
    COPIES: Choice(
        "compilatore_in_out",
        "Whether a VAR_IN_OUT is copied in and out",
        ("a VAR_IN_OUT is the caller's own variable", "a VAR_IN_OUT is copied in and out, as with matiec"),
    ),
    SORTS: Choice(
        "compilatore_argomenti",
        "Whether arguments are passed in the order of their declaration",
        ("arguments are passed as they are written", "arguments are passed as they are declared, as with matiec"),
    ),
    PASSES: Choice(
        "compilatore_en",
        "Whether a call with EN false still passes its arguments",
        ("a call with EN false sets nothing but ENO", "a call with EN false still passes its arguments and results"),
    ),
}
