"""How the parts of a condition stand at this moment, in words."""

from collections.abc import Iterator
from copy import copy

from interlocking.language.conditions import At, Condition, Timed, nodes
from interlocking.language.messages import message
from interlocking.language.values import number_text

__all__ = ["outermost_names", "readings", "truth", "unnamed"]


def outermost_names(condition: Condition) -> Iterator[Condition]:
    """The named conditions that its formula shows."""
    seen, pending = set(), [condition]
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if node.label:
                yield node
            else:
                pending += reversed(node.operands)


def unnamed(condition: Condition) -> Condition:
    """The definition behind its own name. Its parts keep theirs."""
    twin = copy(condition)
    object.__setattr__(twin, "label", None)
    return twin


def truth(named: Condition) -> str:
    return message("{name} holds", name=named) if named.holds() else message("{name} does not hold", name=named)


def readings(condition: Condition) -> Iterator[tuple[str, str]]:
    """Each state and clock that it reads, however deep, with the machine's name."""
    for node in reversed(list(nodes(condition))):
        if isinstance(node, At):
            yield (
                message("{machine} is {state}", machine=node.machine.name, state=node.machine.state_name),
                node.machine.name,
            )
        elif isinstance(node, Timed):
            yield (
                message(
                    "{machine}.elapsed is {time}",
                    machine=node.machine.name,
                    time=number_text(node.machine.seconds_in_state),
                ),
                node.machine.name,
            )
