"""Takes the changes of summer time out of a log, so that a passage across one keeps its length."""

from array import array
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from interlocking.conformance.recordings import Recording
from interlocking.conformance.times import DAY, SECOND

_STEP = 900 * SECOND
_MICROSECOND = timedelta(microseconds=1)
# Rows of different terminals may be a little out of order.
_JITTER, _LEAST_JUMP = 2 * SECOND, 60 * SECOND


def undo_clock_changes(recording: Recording, *, is_reversed: bool) -> None:
    """Only where the rows bear a change out: many recorders keep one time all year."""
    if not recording.clock.is_local:
        return
    days = {time // DAY for track in recording.tracks.values() for time in track.times}
    # The latest first, since each moves all that follows it.
    for day in sorted(days, reverse=True):
        odd = [time for time in range(day * DAY, (day + 1) * DAY, _STEP) if _forward(recording.zone, time)]
        if not odd:
            continue
        step, hour = _forward(recording.zone, odd[0]), range(odd[0], odd[-1] + _STEP)
        tracks = recording.tracks.values()
        within = [
            (mark // 2, t) for each in tracks for t, mark in zip(each.times, each.marks, strict=True) if t in hour
        ]
        within.sort(reverse=is_reversed)
        jumps = [(n, a[1] - b[1]) for n, (a, b) in enumerate(pairwise(within), 1) if a[1] - b[1] > _JITTER]
        if step > 0 and not within and min(min(track.times) for track in tracks) < hour.start < recording.end:
            _move(recording, hour, set(), step)
        elif step < 0 and len(jumps) == 1 and jumps[0][1] > _LEAST_JUMP:
            _move(recording, hour, set(within[jumps[0][0] :]), step)


def _forward(zone: ZoneInfo, time: int) -> int:
    """How far the clock is put forward, if this time is skipped or comes twice."""
    local = datetime.min + time * _MICROSECOND
    before, after = (zone.utcoffset(local.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return (after - before) // _MICROSECOND


def _move(recording: Recording, hour: range, again: set[tuple[int, int]], step: int) -> None:
    """`again` are the rows and times of that hour's second round."""
    for track in recording.tracks.values():
        rows = zip(track.times, track.marks, strict=True)
        track.times = array("q", (t - step if t >= hour.stop or (mark // 2, t) in again else t for t, mark in rows))
    latest = max(max(track.times) for track in recording.tracks.values())
    recording.end = max(latest, recording.end - step * (recording.end >= hour.stop))
    clock = recording.clock
    said = f"the clock went {'forward' if step > 0 else 'back'} at {clock.text(hour.start if step > 0 else hour.stop)}"
    clock.changes = [(hour.start if step > 0 else hour.stop, step), *((t - step, by) for t, by in clock.changes)]
    recording.notices.append(f"{recording.place}: {said}, as in {recording.zone}. If it did not, give --zone UTC")
