"""Groups the installations that differ only in numbers. A poor grouping costs time, never soundness."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import sub

from interlocking import catalogue
from interlocking.installation.keys import KEYS
from interlocking.language.messages import message
from interlocking.language.system import System
from interlocking.targets import BuiltIn, Installation, Target

# Fixed, so that no result depends on the number of jobs.
_SMALLEST, _LARGEST = 3, 200
_ONE_METRE_A_SECOND = Fraction(36, 10)
_USUAL_WARNING_S = 30

_Choice = Callable[[Iterable[Fraction]], Fraction]


@dataclass(frozen=True)
class Batch:
    """Targets for one worker, each with its position among all. The quickest trains come first."""

    members: tuple[tuple[int, Target], ...]

    @property
    def is_shared(self) -> bool:
        return len(self.members) > 1

    def load(self) -> System:
        """The envelope of a shared batch: a system with the loosest of its numbers, which each member refines."""
        return self._bounding("envelope", min, max)

    def bounding_systems(self) -> Iterator[System]:
        """The systems to prove before the members, so that these need no search."""
        yield self.load()
        # A claim's limit may follow the descent, and the warning holds only of rows that are announced in time.
        alike: dict[Hashable, list[tuple[int, Target]]] = defaultdict(list)
        for position, row in self.members:
            if isinstance(row, Installation):
                in_time = row.tipo != "semibarriere" or _approach(row) >= _USUAL_WARNING_S
                alike[row.misure.discesa_max_s, in_time].append((position, row))
        yield from (Batch(tuple(rows)).load() for rows in alike.values() if 1 < len(rows) < len(self.members))
        # With the tightest numbers: its runs, which show that claims are not vacuous, are every member's too.
        yield self._bounding("core", max, min)

    def _bounding(self, name: str, lower: _Choice, upper: _Choice) -> System:
        rows = [target for _, target in self.members if isinstance(target, Installation)]
        first, each = rows[0], [row.misure for row in rows]
        whole = [misure.percorrenza("distanza_comando_m") for misure in each]
        past_signal = [misure.percorrenza("distanza_segnale_m") for misure in each]
        has_signal = first.tipo in KEYS["distanza_segnale_m"].types
        slowest_descent = upper(misure.exactly("discesa_max_s") for misure in each)
        misure = replace(
            first.misure,
            velocita_max_kmh=_ONE_METRE_A_SECOND,
            distanza_comando_m=lower(map(sub, whole, past_signal)) + lower(past_signal) if has_signal else lower(whole),
            distanza_segnale_m=lower(past_signal),
            discesa_min_s=min(slowest_descent, lower(misure.exactly("discesa_min_s") for misure in each)),
            discesa_max_s=slowest_descent,
            salita_min_s=lower(misure.exactly("salita_min_s") for misure in each),
            distanza_avviso_m=None,
            velocita_min_kmh=None,
        )
        return replace(
            first, nome=message("{} of {} crossings", message(name), len(rows)), misure=misure, doubts=()
        ).load()

    def __str__(self) -> str:
        return f"{self.members[0][1]}" + (f" and {len(self.members) - 1} like it" if self.is_shared else "")


def batches(targets: Sequence[Target], *, share: bool = True) -> list[Batch]:
    kin: dict[Hashable, list[tuple[int, Target]]] = defaultdict(list)
    for position, target in enumerate(targets):
        kind: Hashable = position
        if share and isinstance(target, Installation) and not (target.logica or target.misure.per_senso):
            kind = _kind(target)
        kin[kind].append((position, target))
    found = []
    for members in kin.values():
        members.sort(key=lambda member: _approach(member[1]))
        parts = len(members) if len(members) < _SMALLEST else -(-len(members) // _LARGEST)
        cuts = [len(members) * part // parts for part in range(parts + 1)]
        found += [Batch(tuple(members[cuts[part] : cuts[part + 1]])) for part in range(parts)]
    # The longest first, so that no worker is left with one at the end.
    return sorted(found, key=lambda batch: (-len(batch.members), -_size(batch.members[0][1]), batch.members[0][0]))


def _size(target: Target) -> int:
    """A rough measure of the work, with no model file run for it."""
    if isinstance(target, BuiltIn):
        return 100 if target.name.endswith("_tutto") else 40 if target.name in catalogue.types() else 30
    return target.binari * (10 + len(target.opzioni.chosen)) if isinstance(target, Installation) else 0


def _kind(row: Installation) -> Hashable:
    # These times are a lower bound and a deadline at once, or a claim's limit: no other value refines them.
    fixed = (row.misure.preavviso_s, row.misure.attesa_controllo_s, row.misure.salita_max_s, row.misure.reazione)
    return row.tipo, row.binari, row.sensi, row.opzioni, row.misure.con_luci, fixed


def _approach(target: Target) -> Fraction:
    return target.misure.fino_al_pl if isinstance(target, Installation) else Fraction(0)
