"""Dates and instants to periods, and back."""

from bisect import bisect_left, bisect_right
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from retakt_schemas.fields import YEARS
from retakt_schemas.plant import WEEK, Plant


class Calendar:
    """A plant's working days, numbered from 1. Counted, not listed: year 9999 costs nothing."""

    def __init__(self, plant: Plant) -> None:
        settings = plant.calendar
        self.zone = ZoneInfo(settings.timezone)
        self._day_starts = settings.day_starts
        self._lead = timedelta(seconds=plant.debounce.lead_seconds)
        self._start = settings.start.toordinal()
        first_weekday = settings.start.weekday()
        week = [WEEK[(first_weekday + n) % 7] in settings.workdays for n in range(7)]
        self._worked_within_week = [sum(week[:days]) for days in range(8)]

        def usual(day: int) -> bool:
            return week[(day - self._start) % 7]

        extra = {d.toordinal() for d in settings.extra_days if d >= settings.start}
        holidays = {d.toordinal() for d in settings.holidays if d >= settings.start}
        self._added = sorted(day for day in extra if not usual(day))
        self._removed = sorted(day for day in holidays - extra if usual(day))
        self._days: dict[int, date] = {}
        self._periods: dict[date, int] = {}

    def _worked_through(self, ordinal: int) -> int:
        weeks, days = divmod(max(0, ordinal - self._start + 1), 7)
        usual = weeks * self._worked_within_week[7] + self._worked_within_week[days]
        return usual + bisect_right(self._added, ordinal) - bisect_right(self._removed, ordinal)

    def on_or_before(self, day: date) -> int:
        """The last period on or before a date; 0 before the first."""
        if (period := self._periods.get(day)) is None:
            period = self._periods[day] = self._worked_through(day.toordinal())
        return period

    def on_or_after(self, day: date) -> int:
        return self._worked_through(day.toordinal() - 1) + 1

    def is_worked(self, day: date) -> bool:
        return self.on_or_before(day) > 0 and self.day(self.on_or_before(day)) == day

    def day(self, period: int) -> date:
        if period not in self._days:
            ordinals = range(self._start, date.max.toordinal() + 1)
            index = bisect_left(ordinals, period, key=self._worked_through)
            self._days[period] = date.fromordinal(ordinals[min(index, len(ordinals) - 1)])
        return self._days[period]

    def begins(self, period: int) -> datetime:
        return self.day_begins(self.day(period))

    def day_begins(self, day: date) -> datetime:
        return datetime.combine(day, self._day_starts, self.zone).astimezone(UTC)

    def cutoff(self, period: int) -> datetime:
        return self.begins(period) - self._lead

    def first_unbegun(self, instant: datetime | None) -> int:
        """The first period that may still change. No instant means before period 1."""
        if instant is None:
            return 1
        # A day early, as a clock change can push a late start past midnight.
        period = max(1, self.on_or_before(self.local_date(instant)) - 1)
        while self.begins(period) <= instant:
            period += 1
        return period

    def period_at(self, instant: datetime | None) -> int:
        """The period that an event belongs to: the first whose cut-off is still ahead."""
        return self.first_unbegun(instant and instant.astimezone(UTC) + self._lead)

    def local_date(self, value: date | datetime) -> date:
        """The date in plant time. A timestamp without an offset is already in it."""
        if not isinstance(value, datetime):
            return value
        try:
            return (value.astimezone(self.zone) if value.tzinfo else value).date()
        except OverflowError:  # the last hours of year 9999, which some systems use for "never"
            return value.date()

    def day_worked(self, value: date | datetime) -> date:
        """The day to which a report belongs: a night shift's last hours are the day before's."""
        day = self.local_date(value)
        if not isinstance(value, datetime) or day.year not in YEARS:
            return day
        instant = self.instant(value)
        plain_date = time() in (value.time(), instant.astimezone(self.zone).time())
        return day if plain_date or instant >= self.day_begins(day) else day - timedelta(days=1)

    def instant(self, value: datetime) -> datetime:
        """In UTC. A timestamp without an offset is read in plant time."""
        return (value if value.tzinfo else value.replace(tzinfo=self.zone)).astimezone(UTC)
