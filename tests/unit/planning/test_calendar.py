import random
from datetime import UTC, date, datetime, timedelta

import pytest

from retakt_schemas.plant import WEEK
from retakt_worker.planning.calendar import Calendar
from tests.unit.planning.shop import Shop, day, line, plant

SECOND = timedelta(seconds=1)


def calendar(**settings):
    return Calendar(plant(calendar=settings))


@pytest.mark.parametrize("seed", range(30))
def test_periods_are_the_working_days_counted_one_by_one(seed):
    rng = random.Random(seed)
    days = [date(2026, 12, 20) + timedelta(days=n) for n in range(90)]
    start, workdays = rng.choice(days[5:20]), rng.sample(WEEK, rng.randint(1, 7))
    holidays, extra = rng.choices(days, k=12), rng.choices(days, k=5)
    worked = [
        d
        for d in days
        if d >= start and (d in extra or (WEEK[d.weekday()] in workdays and d not in holidays))
    ]
    found = calendar(start=start, workdays=workdays, holidays=holidays, extra_days=extra)
    assert [found.day(n + 1) for n in range(len(worked))] == worked
    for d in days:
        assert found.on_or_before(d) == sum(w <= d for w in worked)
        assert found.on_or_after(d) == sum(w < d for w in worked) + 1
        assert found.is_worked(d) == (d in worked)


def test_a_due_timestamp_is_read_in_plant_time():
    shop = Shop().create("UTC", 1, "2027-03-28T22:30Z").create("local", 1, "2027-03-28T22:30")
    revision = shop.plan()
    assert line(revision, "UTC").due == date(2027, 3, 29)
    assert line(revision, "local").due == date(2027, 3, 28)


@pytest.mark.parametrize("day_starts", ["00:00", "02:30", "06:00", "23:30"])
@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("Europe/Warsaw", date(2027, 3, 28)),
        ("Europe/Warsaw", date(2027, 10, 31)),
        ("America/Santiago", date(2027, 9, 5)),  # midnight is skipped
        ("America/Nuuk", date(2027, 3, 27)),  # the day's last hour is skipped
    ],
)
def test_a_clock_change_neither_skips_nor_doubles_a_period(zone, change, day_starts):
    start = change - timedelta(days=2)
    found = calendar(timezone=zone, start=start, workdays=WEEK, day_starts=day_starts)
    instants = [found.begins(1) + timedelta(minutes=10 * n) for n in range(4 * 144 + 12)]
    seen = [found.first_unbegun(instant) for instant in instants]
    assert seen == sorted(seen)
    hours = sorted(seen.count(period) / 6 for period in (2, 3, 4, 5))
    assert hours in ([23, 24, 24, 24], [24, 24, 24, 25])


def test_an_event_belongs_to_the_first_period_whose_cut_off_is_ahead():
    found = calendar(day_starts="06:00")
    cutoff = datetime(2027, 1, 8, 4, 59, tzinfo=UTC)  # Friday, a minute before 06:00 in Warsaw
    assert found.cutoff(5) == cutoff
    assert [found.period_at(cutoff + n * SECOND) for n in (-1, 0, 60)] == [5, 6, 6]
    assert [found.first_unbegun(cutoff + n * SECOND) for n in (59, 60)] == [5, 6]
    assert found.day(found.period_at(cutoff + timedelta(days=2))) == day(6)
    assert found.period_at(None) == found.period_at(datetime(2001, 1, 1, tzinfo=UTC)) == 1
