"""A recording as changes in the order of their times."""

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from heapq import merge
from itertools import groupby, pairwise

from interlocking.conformance.recordings import Recording, Track
from interlocking.conformance.summer import undo_clock_changes
from interlocking.conformance.times import SECOND
from interlocking.errors import ModelError

_SHORT = 1800 * SECOND


class Log:
    """Change number n turns over terminal `terminals[n]`, at `times[n]`, in the file's row `rows[n]`.

    `times` has the end of the log as one more entry. `initial` has a bit for each terminal that is true at first.
    """

    def __init__(self, recording: Recording, names: Sequence[str], initial: int, *, after: int | None = None) -> None:
        """Rows up to the time `after` are left out."""
        self.names, self.initial, self.clock = names, initial, recording.clock
        self.times, self.terminals, self.rows = array("q"), array("H"), array("I")
        tracks = [recording.tracks[name] for name in names]
        self.begins = min(track.times[0] for track in tracks)
        read = _states if recording.is_wide else partial(_changes, begins=self.begins)
        each = (read(track, n, initial >> n & 1, after) for n, track in enumerate(tracks))
        for time, row, terminal in merge(*each):
            self.times.append(time)
            self.rows.append(row)
            self.terminals.append(terminal)
        self.times.append(recording.end)
        self._known = (0, initial)

    def __len__(self) -> int:
        return len(self.terminals)

    def values(self, row: int) -> int:
        """The terminals that are true before that change. It is quick near the last one asked for."""
        known, values = self._known
        for terminal in self.terminals[min(row, known) : max(row, known)]:
            values ^= 1 << terminal
        self._known = (row, values)
        return values

    def at(self, time: float) -> int:
        """The first change at that time or later."""
        return min(bisect_left(self.times, time), len(self))


def put_in_order(recording: Recording) -> None:
    """A log may run from its newest row to its oldest, go terminal by terminal, or join exports that overlap."""
    tracks = recording.tracks.values()
    # Short steps tell the direction best: a long one may be the end of summer time.
    steps = Counter((abs(b - a) < _SHORT, (b < a) - (b > a)) for track in tracks for a, b in pairwise(track.times))
    is_reversed = (steps[True, 1] - steps[True, -1] or steps[False, 1] - steps[False, -1]) > 0
    if is_reversed:
        for track in tracks:
            track.times.reverse()
            track.marks.reverse()
    undo_clock_changes(recording, is_reversed=is_reversed)
    if repeated := sum(map(_drop_overlap, tracks)):
        recording.notices.append(f"{recording.place}: {repeated} values repeat earlier rows, and were read once")
    jumps = (
        (track.marks[n] // 2, track.marks[n - 1] // 2, name)
        for name, track in recording.tracks.items()
        for n, (earlier, later) in enumerate(pairwise(track.times), 1)
        if later < earlier
    )
    if jump := min(jumps, default=None):
        raise ModelError(
            f"{recording.place}, row {jump[0]}: time goes backwards from row {jump[1]}, which also has {jump[2]}. "
            "If the recorder's clock was put back, split the log there; otherwise sort it by time"
        )


def _drop_overlap(track: Track) -> int:
    """From where time goes back, drop the rows that were there already, to the last digit. Returns how many."""
    if all(a <= b for a, b in pairwise(track.times)):
        return 0
    kept, is_again = Track(), False
    for time, mark in zip(track.times, track.marks, strict=True):
        is_again = bool(kept.times) and (time < kept.times[-1] or (is_again and time == kept.times[-1]))
        if is_again:
            twins = kept.marks[bisect_left(kept.times, time) : bisect_left(kept.times, time + 1)]
            if any(twin & 1 == mark & 1 for twin in twins):
                continue
        kept.times.append(time)
        kept.marks.append(mark)
    dropped = len(track.times) - len(kept.times)
    track.times, track.marks = kept.times, kept.marks
    return dropped


def opening(recording: Recording, names: Sequence[str], resting: int, tolerance: int) -> tuple[int | None, bool]:
    """The first rows read as a state, if they can be one that is not rest, and whether they are surely no changes.

    A terminal that they leave out then starts as the opposite of its first row.
    """
    tracks = [recording.tracks[name] for name in names]
    until = min(track.times[0] for track in tracks) + tolerance
    stated = unstated = true = 0
    for n, track in enumerate(tracks):
        values = {mark & 1 for mark in track.marks[: bisect_left(track.times, until + 1)]}
        if len(values) > 1:
            return None, False
        stated |= bool(values) << n
        true |= sum(values) << n
        unstated |= (not values and not track.marks[0] & 1) << n
    differs = (true ^ resting) & stated
    return (true | unstated if differs else None), bool(differs) and differs != stated


def _states(track: Track, terminal: int, value: int, after: int | None) -> Iterator[tuple[int, int, int]]:
    """Where each row has every terminal, the order of the rows is all that tells a change from a repetition."""
    for time, mark in zip(track.times, track.marks, strict=True):
        if mark & 1 != value and (after is None or time > after):
            value = mark & 1
            yield time, mark // 2, terminal


def _changes(track: Track, terminal: int, value: int, after: int | None, begins: int) -> Iterator[tuple[int, int, int]]:
    """A row that repeats the value is no change. Rows of one time come in any order, so they are made to alternate."""
    taken = 0
    for time, group in groupby(zip(track.times, track.marks, strict=True), lambda entry: entry[0]):
        marks = [mark for _, mark in group]
        taken += len(marks)
        if after is not None and time <= after:
            continue
        rows = [[mark // 2 for mark in reversed(marks) if mark & 1 == each] for each in (0, 1)]
        # In the first instant one row may only state the value, which the next row then returns to.
        if (
            time == begins
            and len(rows[0]) == len(rows[1])
            and (taken == len(track.marks) or track.marks[taken] & 1 == value)
        ):
            rows[value].pop()
        while rows[1 - value]:
            value = 1 - value
            yield time, rows[value].pop(), terminal
