"""Visits the statements of a body, and the parts of an expression."""

from collections.abc import Iterator

from interlocking.plc.syntax import (
    Arithmetic,
    Bit,
    Body,
    Builtin,
    Case,
    Comparison,
    Expression,
    For,
    If,
    Invocation,
    Logic,
    Name,
    Negation,
    Opaque,
    Statement,
    Word,
)


def statements_in(body: Body) -> Iterator[Statement]:
    """Those of one unit, however deep."""
    for statement in body:
        yield statement
        if isinstance(statement, If | Case):
            for inner in [*(branch for _, branch in statement.branches), statement.otherwise]:
                yield from statements_in(inner)
        elif isinstance(statement, For):
            yield from statements_in(statement.body)


def parts_of(expression: Expression) -> Iterator[Expression]:
    """It, and every expression within it."""
    found = [expression]
    for part in found:
        yield part
        match part:
            case Name():
                found += [index for index, _ in part.indices]
            case Negation(operand) | Bit(operand):
                found.append(operand)
            case Comparison(_, left, right) | Arithmetic(_, left, right):
                found += [left, right]
            case Logic() | Word() | Opaque() | Builtin():
                found += part.operands
            case Invocation():
                found += [value for _, value in (*part.given, *part.shared)]


def names_in(expression: Expression) -> Iterator[Name]:
    return (part for part in parts_of(expression) if isinstance(part, Name))
