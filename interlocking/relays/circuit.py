"""A circuit as plain data. All times are in seconds."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from interlocking.errors import Origin
from interlocking.language.messages import message
from interlocking.language.values import number_text
from interlocking.plc.wires import Wire
from interlocking.relays.networks import Contact, Network, contacts

# A move that cannot end sooner is a timer's, and its delay is meant.
TIMER = Fraction(1)
# The shortest pulse or gap at an input, unless one is stated.
USUAL_PULSE = Fraction(1, 2)
# By whether the relay is going up.
TIME_KEYS = {True: "attrazione_ms", False: "caduta_ms"}

Times = tuple[Fraction, Fraction]
GuideWord = Literal[
    "coil or feed open", "false feed", "fails to drop", "contact open", "contact welded", "restart", "short pulse"
]


@dataclass(frozen=True)
class Fault:
    """`part` is the contact, or the key of the coil."""

    name: str
    relay: str
    word: GuideWord
    part: Contact | str
    description: str


@dataclass(frozen=True, eq=False)
class Relay:
    """`coils` has `bobina`, or `eccita` and `diseccita`. `times` are the soonest and latest, by whether it picks."""

    name: str
    coils: Mapping[str, Network]
    times: Mapping[bool, Times]
    transit: Fraction
    rests_up: bool
    flashes: bool
    origin: Origin

    @property
    def latches(self) -> bool:
        return "bobina" not in self.coils

    def times_out(self, up: bool) -> bool:
        return self.times[up][0] >= TIMER

    @property
    def reads(self) -> set[str]:
        return {contact.name for network in self.coils.values() for contact in contacts(network)}


@dataclass(frozen=True, eq=False)
class Feed:
    """The contacts that feed one coil of the relay `name`, or with no `coil` that output."""

    name: str
    coil: str
    network: Network
    origin: Origin

    @property
    def named(self) -> str:
        if self.coil in ("", "bobina"):
            return message("the coil of {}" if self.coil else "the output {}", self.name)
        return message("the coil `{coil}` of {name}", coil=self.coil, name=self.name)


@dataclass(frozen=True, eq=False)
class Circuit:
    """Once it is wired, `inputs` has the terminal behind each contact's name, and `driven` each terminal's output.

    Of each group in `faults`, one may strike in a run. An `answer` stands for the derived answering time.
    """

    file: str
    relays: Mapping[str, Relay]
    feeds: tuple[Feed, ...]
    stated_pulse: Fraction | None = None
    inputs: Mapping[str, Wire] = field(default_factory=dict)
    driven: Mapping[str, Wire] = field(default_factory=dict)
    faults: tuple[tuple[Fault, ...], ...] = ()
    answer: Fraction | None = None

    @property
    def pulse(self) -> Fraction:
        return self.stated_pulse or USUAL_PULSE

    @cached_property
    def outputs(self) -> dict[str, Network]:
        return {feed.name: feed.network for feed in self.feeds if not feed.coil}

    @cached_property
    def numbers(self) -> dict[Contact, int]:
        """Each relay's contacts are numbered from 1, in the order of the file."""
        used, numbers = Counter[str](), {}
        for _, contact in self.contacts():
            if contact.name in self.relays:
                used[contact.name] += 1
                numbers[contact] = used[contact.name]
        return numbers

    def contacts(self) -> Iterator[tuple[Feed, Contact]]:
        return ((feed, contact) for feed in self.feeds for contact in contacts(feed.network))

    def upstream(self, names: set[str]) -> set[str]:
        """These relays and inputs, and all that work them, however indirectly."""
        while more := {read for name in names & self.relays.keys() for read in self.relays[name].reads} - names:
            names = names | more
        return names

    def retimed(self, name: str, up: bool, times: Times) -> "Circuit":
        relay = self.relays[name]
        return replace(self, relays={**self.relays, name: replace(relay, times={**relay.times, up: times})})


def ms(*seconds: Fraction) -> str:
    """One time, or a range as the file has it."""
    numbers = [number_text(each * 1000) for each in seconds]
    return f"{numbers[0]} ms" if len(numbers) == 1 else f"[{', '.join(numbers)}]"
