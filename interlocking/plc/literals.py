"""The elementary types, and the values that are written out."""

import re
from fractions import Fraction

from lark import Token

from interlocking.plc.refusals import SourceError
from interlocking.plc.syntax import BOOL, TIME, Type

_SIGNED = {"SINT": 8, "INT": 16, "DINT": 32, "LINT": 64}
_UNSIGNED = {"USINT": 8, "UINT": 16, "UDINT": 32, "ULINT": 64, "BYTE": 8, "WORD": 16, "DWORD": 32, "LWORD": 64}
_DATES = ("DATE", "TIME_OF_DAY", "TOD", "DATE_AND_TIME", "DT")
_OPAQUE = ("REAL", "LREAL", "STRING", "WSTRING", "CHAR", "WCHAR", "LTIME", *_DATES, *(f"L{name}" for name in _DATES))
BIT_STRINGS = ("BYTE", "WORD", "DWORD", "LWORD")
ELEMENTARY = {
    "BOOL": BOOL,
    "BIT": BOOL,
    "TIME": TIME,
    **{
        name: Type(name, "integer", 0, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1, bits=bits)
        for name, bits in _SIGNED.items()
    },
    **{name: Type(name, "integer", 0, 0, 2**bits - 1, bits=bits) for name, bits in _UNSIGNED.items()},
    **{name: Type(name, "opaque", 0) for name in _OPAQUE},
    "T_MAXSTRING": Type("STRING", "opaque", 0),
}
# The type of a bare number, which takes that of whatever it meets.
NUMBER = Type("an integer", "integer", 0, -(2**63), 2**64 - 1)

_SECONDS = (*map(Fraction, (86400, 3600, 60, 1)), Fraction(1, 1000))
_DURATION = re.compile("".join(rf"(?:(\d+(?:\.\d+)?){unit})?" for unit in ("d", "h", "m(?!s)", "s", "ms")))
REAL = re.compile(r"[\d_]+(\.[\d_]+(e[-+]?\d+)?|e[-+]?\d+)", re.IGNORECASE)
_INTEGER = re.compile(r"([-+]?)(?:(2|8|16)#)?([0-9a-f]+)")


def duration(token: Token) -> Fraction:
    written = token.partition("#")[2].replace("_", "").lower().removeprefix("+")
    parts = _DURATION.fullmatch(written)
    if not written or not parts:
        raise SourceError(f"`{token}` is not a time such as T#5s, T#1m30s or T#250ms", token)
    seconds = sum((Fraction(n) * unit for n, unit in zip(parts.groups(), _SECONDS, strict=True) if n), Fraction(0))
    if seconds > TIME.high or (seconds * 1000).denominator != 1:
        raise SourceError(f"`{token}` is not a whole number of milliseconds up to 24 days", token)
    return seconds


def integer(written: str, token: Token) -> int:
    if parts := _INTEGER.fullmatch(written.replace("_", "").lower()):
        sign, base, digits = parts.groups()
        if all(int(digit, 16) < int(base or 10) for digit in digits):
            return int(sign + digits, int(base or 10))
    raise SourceError(f"`{token}` is not an integer", token)
