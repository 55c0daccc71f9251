"""Contacts in series and in parallel, and how they are written."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from interlocking.errors import ModelError
from interlocking.language.conditions import Condition, all_of, any_of

NAME = re.compile(r"[A-Za-z0-9_]{1,64}")
# Not the reader of Structured Text, whose keywords and numbers would rule out relays such as AT and 1TP.
WORDS = ("AND", "OR", "NOT", "TRUE", "FALSE", "XOR")
DEEPEST_NESTING = 20


@dataclass(frozen=True, eq=False)
class Contact:
    """One contact of a relay or an input. A `front` one is made while that is up."""

    name: str
    front: bool

    def __str__(self) -> str:
        return self.name if self.front else f"NOT {self.name}"


@dataclass(frozen=True, eq=False)
class Group:
    """With no parts, a series is a plain wire and a parallel is a gap."""

    series: bool
    parts: tuple["Contact | Group", ...]


Network = Contact | Group


def contacts(network: Network) -> Iterator[Contact]:
    if isinstance(network, Contact):
        yield network
    else:
        for part in network.parts:
            yield from contacts(part)


def conducts(network: Network, made: Callable[[Contact], bool]) -> bool:
    if isinstance(network, Contact):
        return made(network)
    return (all if network.series else any)(conducts(part, made) for part in network.parts)


def condition(network: Network, made: Callable[[Contact], Condition]) -> Condition:
    if isinstance(network, Contact):
        return made(network)
    return (all_of if network.series else any_of)(condition(part, made) for part in network.parts)


def read_network(text: str) -> Network:
    """NOT binds first, then AND, then OR. Before brackets it turns every contact, and swaps series and parallel."""
    words = re.findall(r"\w+|\S", text)[::-1]

    def takes(*wanted: str) -> bool:
        return bool(words and words[-1].upper() in wanted and words.pop())

    def unexpected(wanted: str) -> ModelError:
        return ModelError(f"has {f'`{words[-1][:70]}`' if words else 'nothing more'} where {wanted} should be")

    def joined(series: bool, parts: list[Network]) -> Network:
        flat = [each for p in parts for each in (p.parts if isinstance(p, Group) and p.series == series else [p])]
        return flat[0] if len(flat) == 1 else Group(series, tuple(flat))

    def branches(front: bool, depth: int) -> Network:
        found: list[Network] = []
        while not found or takes("OR"):
            chain = [element(front, depth)]
            while takes("AND", "&"):
                chain.append(element(front, depth))
            found.append(joined(front, chain))
        return joined(not front, found)

    def element(front: bool, depth: int) -> Network:
        while takes("NOT"):
            front = not front
        if takes("("):
            if depth == DEEPEST_NESTING:
                raise ModelError(f"is nested deeper than the limit of {DEEPEST_NESTING} brackets")
            inner = branches(front, depth + 1)
            if not takes(")"):
                raise unexpected("AND, OR or `)`")
            return inner
        if (wire := takes("TRUE")) or takes("FALSE"):
            return Group(wire == front, ())
        if not words or not NAME.fullmatch(words[-1]) or words[-1].upper() in WORDS:
            raise unexpected("a contact")
        return Contact(words.pop(), front)

    network = branches(True, 0)
    if words:
        raise unexpected("AND or OR")
    return network
