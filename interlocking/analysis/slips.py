"""Slips of the pen in a user's program or relay circuit. Each is made in a copy of the text, which is proved anew."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from interlocking.analysis.mutation import Fate, Mutation
from interlocking.cache import Cache
from interlocking.errors import ModelError
from interlocking.language.system import System
from interlocking.prover.results import Verdict
from interlocking.prover.verdicts import prove
from interlocking.text import read_text

__all__ = ["mutate_text", "slips_in"]

_SWAPS = {"AND": "OR", "&": "OR", "OR": "AND", "XOR": "OR", "TRUE": "FALSE", "FALSE": "TRUE"}
_OF_PROGRAMS = {">": ">=", ">=": ">", "<": "<=", "<=": "<", "=": "<>", "<>": "=", "+": "-", "-": "+"}
_BLOCKS = {"R_TRIG": "F_TRIG", "F_TRIG": "R_TRIG", "TON": "TOF", "TOF": "TON", "TP": "TON", "SR": "RS", "RS": "SR"}
_PROGRAM_REMARKS = r"(?s:\(\*.*?\*\)|/\*.*?\*/|\{.*?\})|//.*|'[^'\n]*'"
_TOKEN = r"(?i)\bL?T(?:IME)?#[\w.]+|:=|=>|<=|>=|<>|[\w%#.]+|\S"
_OPERAND = r"(?:NOT\s+)?(?!NOT\b)[A-Z_][\w.]*(?![\w.]|\s*[-+*/(\[<>=])"
# One term of a chain, with the operator that ties it to the others.
_TERM = rf"(?i)\s*(?:\b(?:AND|OR)\b|&)\s*{_OPERAND}"
_FIRST_TERM = rf"(?i)(?:(?<=:=)|(?<=[(\"'])|(?<=\bIF))\s*{_OPERAND}\s+(?:AND|OR)\b"
_STATEMENT = r"(?i)(?:(?<=;)|(?<=\bTHEN)|(?<=\bELSE)|(?<=\bEND_VAR))\s*[A-Z_][\w.]*\s*(?::=|\()[^;]*(?=;)"


class Slip(NamedTuple):
    """The characters from `start` to `end` become `text`."""

    start: int
    end: int
    text: str


def slips_in(source: str, *, is_circuit: bool) -> list[Slip]:
    remarks = r"#.*" if is_circuit else _PROGRAM_REMARKS
    code = re.sub(remarks, lambda found: re.sub(r"\S", " ", found[0]), source)
    slips = [*_of_words(code, _SWAPS if is_circuit else _SWAPS | _OF_PROGRAMS | _BLOCKS)]
    for pattern in (_TERM, _FIRST_TERM, *[_STATEMENT] * (not is_circuit)):
        slips += [Slip(found.end() - len(found[0].lstrip()), found.end(), "") for found in re.finditer(pattern, code)]
    for found in re.finditer(r"_ms\s*=\s*(\[[^\]]*\])", code) if is_circuit else ():
        slips += _retimed(found.start(1), found[1])
    return sorted(slips)


def _of_words(code: str, swaps: dict[str, str]) -> Iterator[Slip]:
    for found in re.finditer(_TOKEN, code):
        word = found[0].upper()
        if word in swaps:
            yield Slip(*found.span(), f" {swaps[word]} " if word == "&" else swaps[word])
        elif word == "NOT":
            yield Slip(*found.span(), "")
        elif re.match(r"L?T(IME)?#", word):
            yield from _retimed(found.start(), found[0])


def _retimed(start: int, text: str) -> Iterator[Slip]:
    for factor in (Decimal("0.5"), Decimal(2)):
        parts = re.split(r"(\d[\d_]*(?:\.\d+)?)", text)
        parts[1::2] = (f"{(Decimal(number.replace('_', '')) * factor).normalize():f}" for number in parts[1::2])
        yield from [Slip(start, start + len(text), "".join(parts))] * ("".join(parts) != text)


def mutate_text(
    path: Path,
    load: Callable[[Path], System],
    timeout: float | None = None,
    *,
    share: tuple[int, int] = (0, 1),
    cache: Cache | None = None,
) -> Mutation:
    """`load` builds the crossing around a logic's file. It has to pass with `path`. The rest is as for `mutate`."""
    source, original, fates = read_text(path), load(path), []
    with TemporaryDirectory() as scratch:
        # The mutants start from the original's evidence, and their own stays out of the user's cache.
        near = Cache(Path(scratch, "cache")) if cache else None
        if cache and near and (entry := next(cache.shelf(original).entries(), None)):
            near.shelf(original).keep(entry.data)
        for slip in slips_in(source, is_circuit=path.suffix.lower() == ".rele")[share[0] :: share[1]]:
            (copy := Path(scratch, path.name)).write_text(
                source[: slip.start] + slip.text + source[slip.end :], "utf-8"
            )
            was, line = " ".join(source[slip.start : slip.end].split()), source.count("\n", 0, slip.start) + 1
            column = slip.start - source.rfind("\n", 0, slip.start)
            change = f"`{was}` becomes `{slip.text.strip()}`" if slip.text else f"without `{was}`"
            # One that the reader refuses is no mistake that the claims could miss.
            with suppress(ModelError):
                fates.append(_fate(f"{path.name}:{line}:{column}", change, load(copy), timeout, near))
    return Mutation(original.name, tuple(fates))


def _fate(place: str, change: str, system: System, timeout: float | None, cache: Cache | None) -> Fate:
    result = prove(system, timeout=timeout, warn=False, cache=cache, fail_fast=True)
    broken = [claim for claim in result.properties if claim.verdict in (Verdict.VIOLATED, Verdict.VACUOUS)]
    if claims := [claim for claim in broken if claim is not result.time_advances]:
        claim = min(claims, key=lambda each: each.rank != "safety")
        by_safety = claim.rank == "safety" and claim.kind != "hazard"
        return Fate(place, "", change, "killed", claim.id, False, claim.rank, "killed" if by_safety else "undecided")
    if broken:
        return Fate(place, "", change, "time_stops", safety_outcome="time_stops")
    if doubt := next((doubt for doubt in result.doubts if not doubt.declared), None):
        return Fate(place, "", change, "killed", doubt.id, rank="doubt", safety_outcome="killed")
    return (
        Fate(place, "", change, "survived", safety_outcome="survived")
        if result
        else Fate(place, "", change, "undecided")
    )
