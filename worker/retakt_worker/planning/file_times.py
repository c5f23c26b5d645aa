"""The times of a file's events, some of which may have none."""

from datetime import datetime, timedelta

from retakt_schemas.decoding import InputEvent
from retakt_worker.planning.calendar import Calendar

TICK = timedelta(microseconds=1)


class FileTimes:
    """An event with no time follows the one above it, or comes before period 1.

    Events that are about to be sent give `now`, and then none with no time comes before it.
    """

    def __init__(self, calendar: Calendar, now: datetime | None = None) -> None:
        self._calendar, self._now = calendar, now
        self._above = now or calendar.cutoff(1) - timedelta(hours=1)
        self._given: dict[tuple[str, str], datetime] = {}

    def of(self, event: InputEvent) -> datetime:
        """Call it for each event in the file's order. A repeat keeps its first time."""
        if event.time:
            self._above = self._calendar.instant(event.time)
            return self._above
        self._above = max(self._above, self._now or self._above) + TICK
        self._now = self._now and self._above
        if event.id is None:
            return self._above
        return self._given.setdefault((event.id, repr(event.data)), self._above)
