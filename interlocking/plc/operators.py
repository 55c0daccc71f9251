"""The types of operators and of the standard functions. Each is given typed operands, and gives a typed result."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from operator import and_, or_, xor
from typing import Any, Literal

from interlocking.plc.execution import calculated
from interlocking.plc.literals import ELEMENTARY, NUMBER
from interlocking.plc.refusals import SourceError, outside
from interlocking.plc.syntax import (
    BOOL,
    TIME,
    Arithmetic,
    Builtin,
    Comparison,
    Constant,
    Expression,
    Logic,
    Negation,
    Opaque,
    Type,
    value_text,
)

Typed = tuple[Expression, Type]

_ARITHMETIC = {"ADD": "+", "MUL": "*", "SUB": "-", "DIV": "/", "MOD": "MOD"}
_ARITHMETIC |= {"ADD_TIME": "+", "SUB_TIME": "-", "MUL_TIME": "*", "MULTIME": "*", "DIV_TIME": "/", "DIVTIME": "/"}
_RELATIONS = {"GT": ">", "GE": ">=", "EQ": "=", "LE": "<=", "LT": "<", "NE": "<>"}
_SHIFTS = ("SHL", "SHR", "ROL", "ROR")
_FOLDS = {"AND": and_, "OR": or_, "XOR": xor}
# Those that are not calculated, with the type of their result. A controller may stop at the first row's.
_PARTIAL = ("SQRT", "LN", "LOG", "EXP", "EXPT", "TAN", "ASIN", "ACOS")
_OPAQUE = {
    **dict.fromkeys((*_PARTIAL, "SIN", "COS", "ATAN"), "LREAL"),
    **dict.fromkeys(("CONCAT", "LEFT", "RIGHT", "MID", "INSERT", "DELETE", "REPLACE"), "STRING"),
    **{"LEN": "INT", "FIND": "INT", "TRUNC": "DINT", "TRUNC_INT": "INT", "TIME": "TIME"},
}
_CONVERSION = re.compile(r"(?:(\w+?)_)?TO_(\w+)")
# The names of each one's inputs. A last one that ends in a digit stands for two or more, numbered on.
_FORMALS = {
    **dict.fromkeys(_ARITHMETIC, ("IN1", "IN2")),
    **dict.fromkeys(("ADD", "MUL", "MIN", "MAX", *_FOLDS, *_RELATIONS), ("IN1",)),
    "NE": ("IN1", "IN2"),
    **dict.fromkeys(_SHIFTS, ("IN", "N")),
    **{"SEL": ("G", "IN0", "IN1"), "MUX": ("K", "IN0"), "LIMIT": ("MN", "IN", "MX"), "ABS": ("IN",), "MOVE": ("IN",)},
}


def formals(name: str, count: int) -> Sequence[str] | None:
    """The inputs of a standard function that is given so many, or None if there is no such function."""
    if name in _OPAQUE:
        return ["?"] * count
    if (parts := _CONVERSION.fullmatch(name)) and all(each in ELEMENTARY for each in parts.groups() if each):
        return ["IN"]
    names = _FORMALS.get(name)
    if names and sum(each[-1].isdigit() for each in names) == 1:
        first = int(names[-1][-1])
        return [*names[:-1], *(f"IN{first + n}" for n in range(max(2, count - len(names) + 1)))]
    return names


def standard(name: str, operands: Sequence[Typed], line: int) -> Typed:
    if name in _OPAQUE:
        return opaque(f"the function {name}", operands, ELEMENTARY[_OPAQUE[name]], line, may_stop=name in _PARTIAL)
    if name in _ARITHMETIC:
        return reduce(lambda left, right: arithmetic(_ARITHMETIC[name], left, right, line), operands)
    if name in _RELATIONS:
        return logic("AND", [comparison(_RELATIONS[name], *pair, line) for pair in pairwise(operands)], line)
    if name in ("AND", "OR", "XOR"):
        return logic("AND" if name == "AND" else "OR" if name == "OR" else "XOR", operands, line)
    if parts := _CONVERSION.fullmatch(name):
        source = ELEMENTARY.get(parts[1] or "")
        if source and source.kind == "integer" == operands[0][1].kind:
            operands = [_converted(operands[0], source, line)]
        elif source:
            operands = [(fitted(operands[0], source, line), source)]
        return _converted(operands[0], ELEMENTARY[parts[2]], line)
    if name == "MOVE":
        return operands[0]
    if name in _SHIFTS:
        (word, kind), places = operands[0], fitted(operands[1], NUMBER, line)
        if not _is_unsigned(kind):
            return opaque(f"{name} of {kind.name}, on which compilers differ,", operands, kind, line)
        return Builtin(name, (word, places), _base(kind), line), _base(kind)
    chooser = [fitted(operands[0], BOOL if name == "SEL" else NUMBER, line)] if name in ("SEL", "MUX") else []
    kinds = [kind for _, kind in operands[len(chooser) :]]
    kind = _common(kinds) or kinds[0]
    if kind.kind == "opaque" or (kind.kind == "integer" and not _common(kinds) and _are(kinds, "integer")):
        return opaque(_why(kinds), operands, kind, line)
    if not chooser and kind.kind not in ("integer", "TIME"):
        raise SourceError(f"{name} takes numbers or times, not {kind.name}", line)
    return Builtin(name, (*chooser, *(fitted(each, kind, line) for each in operands[len(chooser) :])), kind, line), kind


def opaque(what: str, operands: Sequence[Typed], kind: Type, line: int, *, may_stop: bool = False) -> Typed:
    return Opaque(what, tuple(operand for operand, _ in operands), kind, line, may_stop), kind


def negation(operand: Typed, hint: Type | None, line: int) -> Typed:
    expression, kind = operand
    if kind is NUMBER and hint and _is_unsigned(hint):
        expression, kind = fitted(operand, hint, line), hint
    if kind.kind != "integer" or kind is NUMBER:
        return Negation(fitted(operand, BOOL, line)), BOOL
    if not _is_unsigned(kind):
        return opaque(f"NOT of {kind.name}", [operand], kind, line)
    return Builtin("NOT", (expression,), _base(kind), line), _base(kind)


def logic(word: Literal["AND", "OR", "XOR"], operands: Sequence[Typed], line: int) -> Typed:
    kinds = [kind for _, kind in operands]
    if not _are(kinds, "integer"):
        return Logic(word, tuple(fitted(operand, BOOL, line) for operand in operands)), BOOL
    kind = _common(kinds)
    values: list[Any] = [each.value for each, _ in operands if isinstance(each, Constant)]
    if kind and len(values) == len(operands):
        return Constant(reduce(_FOLDS[word], values)), kind
    if not kind or not _is_unsigned(kind):
        return opaque(f"{word} of {' and '.join(each.name for each in kinds[:2])}", operands, kind or kinds[0], line)
    return Builtin(word, tuple(fitted(operand, kind, line) for operand in operands), kind, line), kind


def comparison(operator: str, left: Typed, right: Typed, line: int) -> Typed:
    kinds = {left[1].kind, right[1].kind}
    if kinds == {"enumeration", "integer"} or (kinds == {"enumeration"} and operator not in ("=", "<>")):
        left, right = _numbered(left, line), _numbered(right, line)
    pair = [left[1], right[1]]
    if "opaque" in kinds or (_are(pair, "integer") and not _common(pair)):
        return opaque(_why(pair), [left, right], BOOL, line)
    if _are(pair, "integer"):
        return Comparison(operator, left[0], right[0], line), BOOL
    kind = right[1] if left[1] is NUMBER else left[1]
    return Comparison(operator, fitted(left, kind, line), fitted(right, kind, line), line), BOOL


def arithmetic(operator: str, left: Typed, right: Typed, line: int) -> Typed:
    left, right = _numbered(left, line), _numbered(right, line)
    pair, kinds = [left[1], right[1]], (left[1].kind, right[1].kind)
    divisor = right[0]
    is_fixed = divisor.value != 0 if isinstance(divisor, Constant) else _is_real_above_zero(divisor)
    may_stop = operator in ("/", "MOD") and not is_fixed
    kind = _common(pair)
    if "opaque" in kinds or (kinds == ("integer", "integer") and not kind):
        return opaque(
            _why(pair), [left, right], TIME if kinds[0] == "TIME" else kind or pair[0], line, may_stop=may_stop
        )
    if kinds == ("TIME", "integer") and operator == "/":
        if isinstance(left[0], Constant) and isinstance(divisor, Constant) and is_fixed:
            share = Fraction(left[0].value) / int(divisor.value)
            if share >= 0 and (share * 1000).denominator == 1:
                return Constant(share), TIME
        return opaque("a division of a time", [left, right], TIME, line, may_stop=may_stop)
    if (kinds == ("TIME", "TIME") and operator in "+-") or (set(kinds) == {"TIME", "integer"} and operator == "*"):
        kind = TIME
    elif not kind or kinds != ("integer", "integer"):
        raise outside(f"`{operator}` between {left[1].name} and {right[1].name}", line)
    return folded(Arithmetic(operator, left[0], right[0], kind, line)), kind


def folded(result: Arithmetic) -> Expression:
    """Its value, if that is constant and fits."""
    if isinstance(result.left, Constant) and isinstance(result.right, Constant):
        value = calculated(result, result.left.value, result.right.value)
        if value is not None and result.type.low <= value <= result.type.high:
            return Constant(value)
    return result


def fitted(typed: Typed, wanted: Type, line: int) -> Expression:
    expression, kind = _numbered(typed, line) if wanted.kind == "integer" else typed
    value = expression.value if isinstance(expression, Constant) else None
    if wanted.kind == "BOOL" and kind is NUMBER and value in (0, 1):
        return Constant(bool(value))
    if wanted.kind == "opaque" and kind.kind in ("integer", "TIME", "opaque"):
        return expression
    if kind is NUMBER and value in wanted.numbers:
        return Constant(wanted.values[wanted.numbers.index(value)])
    if (kind.kind, kind.values) != (wanted.kind, wanted.values):
        raise SourceError(f"{wanted.name} is needed here, not {kind.name}", line)
    if wanted.kind == "integer" and isinstance(value, int) and not wanted.low <= value <= wanted.high:
        raise SourceError(f"{value_text(value)} is outside {wanted.low}..{wanted.high}", line)
    return expression


def _converted(operand: Typed, wanted: Type, line: int) -> Typed:
    expression, kind = operand = _numbered(operand, line)
    match kind.kind, wanted.kind:
        case ("BOOL", "BOOL") | ("TIME", "TIME"):
            return operand
        case "integer", "integer":
            fits = wanted.low <= kind.low and kind.high <= wanted.high
            return expression if fits else Builtin("WRAP", (expression,), wanted, line), wanted
        case "BOOL", "integer":
            return Builtin("SEL", (expression, Constant(0), Constant(1)), wanted, line), wanted
        case "integer", "BOOL":
            return comparison("<>", operand, (Constant(0), NUMBER), line)
        case "integer", "TIME":
            return arithmetic("*", operand, (Constant(Fraction(1, 1000)), TIME), line)
    return opaque(f"a conversion from {kind.name} to {wanted.name}", [operand], wanted, line)


def _numbered(typed: Typed, line: int) -> Typed:
    """A value of an enumeration counts as its number, where one is needed."""
    expression, kind = typed
    if kind.kind != "enumeration":
        return typed
    if isinstance(expression, Constant):
        return Constant(kind.numbers[kind.values.index(str(expression.value))]), NUMBER
    pairs = (Constant(each) for pair in zip(kind.values, kind.numbers, strict=True) for each in pair)
    return Builtin("NUMBER", (expression, *pairs), NUMBER, line), NUMBER


def _is_real_above_zero(expression: Expression) -> bool:
    return isinstance(expression, Opaque) and bool(re.match(r"the REAL number [0._]*[1-9]", expression.what))


def _are(kinds: Sequence[Type], kind: str) -> bool:
    return all(each.kind == kind for each in kinds)


def _is_unsigned(kind: Type) -> bool:
    return kind.kind == "integer" and _base(kind).low == 0


def _base(kind: Type) -> Type:
    return kind if kind is NUMBER else ELEMENTARY[kind.name]


def _common(kinds: Sequence[Type]) -> Type | None:
    """The type that holds them all, among numbers. A subrange counts as its base."""
    if not _are(kinds, "integer"):
        others = [kind for kind in kinds if kind.kind == "opaque"] or [kind for kind in kinds if kind is not NUMBER]
        return others[0]
    bases = [_base(kind) for kind in kinds if kind is not NUMBER] or [NUMBER]
    return next((b for b in bases if all(b.low <= held.low and held.high <= b.high for held in bases)), None)


def _why(kinds: Sequence[Type]) -> str:
    if names := [kind.name for kind in kinds if kind.kind == "opaque"]:
        return f"a {names[0]}"
    return f"a result on which compilers differ, since {' and '.join(dict.fromkeys(k.name for k in kinds))} do not mix,"
