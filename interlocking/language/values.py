"""The plain values of a model, checked as they come in: numbers, names and lists of text."""

from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction

from interlocking.errors import ModelError, caller

Number = int | float | Decimal | Fraction


def exact(value: Number, what: str) -> Fraction:
    """A number of zero or more as a rational. A float is read as written: 0.1 is one tenth."""
    if isinstance(value, bool) or not isinstance(value, Number):
        raise ModelError(f"{what} must be a number, not {value!r}", caller())
    try:
        number = Fraction(str(value)) if isinstance(value, float | Decimal) else Fraction(value)
    except ValueError:
        raise ModelError(f"{what} must be finite, not {value}", caller()) from None
    if number < 0:
        raise ModelError(f"{what} cannot be negative, and is {value}", caller())
    return number


def number_text(value: Fraction) -> str:
    """A decimal where one is exact, and a fraction otherwise."""
    decimal = Decimal(value.numerator) / value.denominator
    return f"{decimal:f}" if decimal == value else str(value)


def checked_name(name: str, what: str) -> str:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise ModelError(f"{what} must be one line of text, not {name!r}", caller())
    return name


def texts(items: str | Iterable[str], what: str) -> tuple[str, ...]:
    """One text or several. A lone string is one item, not a list of letters."""
    several = items if isinstance(items, Iterable) and not isinstance(items, str) else [items]
    return tuple(checked_name(item, what) for item in several)


def suggestion(wrong: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(known)
    close = get_close_matches(str(wrong), names, n=1)
    return f"did you mean '{close[0]}'?" if close else f"choose from: {', '.join(names)}"
