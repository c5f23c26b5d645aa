"""Units done elsewhere: those that the order system counts as done, and no run made."""

from collections.abc import Iterable
from datetime import date

from retakt_worker.planning.state import DatedRuns, Found


def done_elsewhere(
    baseline: Iterable[Found], delivered: int, begun: DatedRuns, today: date
) -> tuple[Found, ...]:
    """So that no unit is made twice, or subtracted twice. `begun` is by the day they began."""

    def begun_by(last: date) -> int:
        return sum(units for day, units in begun.items() if day <= last)

    found, explained, room = [], 0, delivered
    for day, units, thought in baseline:
        # A report has since shown that some were made here after all.
        reported = max(0, min(units, begun_by(day) - thought - explained))
        explained += reported
        if units := min(units - reported, room):
            found.append(Found(day, units, begun_by(day)))
            room -= units
    if (more := room - sum(begun.values())) > 0:
        found.append(Found(today, more, begun_by(today)))
    return tuple(found)
