"""When a plant is planned: the debounce modes, the manual clock and the wall clock."""

import itertools
import json
from datetime import UTC, datetime, timedelta

import pytest

from retakt_schemas import parse_plant
from retakt_worker.service.member import Member
from retakt_worker.service.pacing import FOLD_BYTES
from tests.integration.worker.rig import day, order, plant_text, runs
from tests.servers.background import run
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("clocks")


@pytest.fixture(scope="module")
def manual(shared_rig):
    shared_rig.plant("busy", debounce="quiet_seconds = 600\nmax_wait_seconds = 1")
    shared_rig.plant("slow", debounce="quiet_seconds = 600\nmax_wait_seconds = 600")
    shared_rig.plant("daily", debounce='mode = "period"\nquiet_seconds = 0')
    shared_rig.plant("flooded", debounce='mode = "period"')
    shared_rig.plant("shop")
    shared_rig.worker(lease=20)
    return shared_rig


def test_a_stream_that_never_pauses_is_still_planned(manual):
    numbers = itertools.count()

    def planned_while_sending():
        manual.send(order(f"A{next(numbers)}", 1, plant="busy"))
        return manual.status("busy").revision

    assert wait_until(planned_while_sending, "a revision")


def test_moving_the_clock_past_a_cut_off_plans_what_is_pending_for_that_period(manual):
    manual.send(order("A", due=1, plant="slow"))
    manual.stored("slow")

    manual.retakt.run("clock", manual.files["slow"], "2027-01-09T12:00:00Z")

    status = manual.retakt.status(manual.files["slow"])
    assert (status["revision"], status["pending"], status["next_period"]) == (1, 0, day(10))
    assert runs(manual.settled("slow")) == {"A": {day(1): 10}}


def test_in_period_mode_events_wait_for_the_cut_off_and_later_ones_for_the_next(manual):
    file = manual.files["daily"]
    manual.send(order("A", due=2, plant="daily"), order("B", due=2, plant="daily"))
    manual.stored("daily")
    manual.retakt.run("clock", file, "2026-12-31T23:58:59")
    status = manual.retakt.status(file)
    assert (status["revision"], status["pending"], status["state"]) == (0, 2, "pending")

    manual.retakt.run("clock", file, "2026-12-31T23:59:00")
    manual.send(order("C", due=2, plant="daily"))
    assert (manual.stored("daily").revision, manual.status("daily").pending) == (1, 1)

    manual.clock(2, "daily")
    assert runs(manual.settled("daily")) == {"C": {day(2): 10}}


def test_in_period_mode_a_flood_of_events_is_merged_without_a_re_solve(manual):
    pin = [{"date": day(period), "quantity": 1} for period in range(1, 1001)]
    manual.send(*(order("A", plant="flooded", version=n, pin=pin) for n in range(1, 200)))
    manual.send(order("A", 20, plant="flooded", version=200))

    manual.stored("flooded")
    status = manual.wait_for(lambda s: s.number("inbox_bytes") <= FOLD_BYTES, "a fold", "flooded")

    assert (status.revision, status.number("folded") > 0, status.pending >= 200) == (0, True, True)
    manual.clock(1, "flooded")
    assert runs(manual.settled("flooded")) == {"A": {day(27): 20}}


def test_the_clock_only_moves_forward(manual):
    file = manual.files["shop"]
    assert "planned from 2027-01-06" in manual.retakt.run("clock", file, "2027-01-05").stdout

    back = manual.retakt.run("clock", file, "2027-01-04T12:00:00Z", check=False)
    unreadable = manual.retakt.run("clock", file, "Monday", check=False)

    assert back.returncode == unreadable.returncode == 1
    assert "shows 2027-01-05T00:00:00+00:00, and only moves forward" in back.stderr
    assert "not an instant like" in unreadable.stderr


def test_on_the_wall_clock_a_backlog_is_planned_at_the_cut_off_and_never_in_the_past(rig):
    begins = (datetime.now(UTC) + timedelta(hours=12)).replace(microsecond=0)
    calendar = f"start = 2020-01-01\nday_starts = {begins.time()}"
    file = rig.plant(calendar=calendar, debounce='mode = "period"')
    rig.send(order("A") | {"time": "2020-01-01T00:00:00Z", "data": order("A", due=-2500)["data"]})
    rig.worker(clock="wall")
    assert rig.stored().revision == 0

    # A new plant file brings the cut-off to two seconds from now.
    lead = round((begins - datetime.now(UTC)).total_seconds()) - 2
    text = plant_text(calendar=calendar, debounce=f'mode = "period"\nlead_seconds = {lead}')
    run(Member(rig.client, parse_plant(text), "wall", 2).attend())

    assert runs(rig.settled()) == {"A": {begins.date().isoformat(): 10}}
    published = datetime.fromisoformat(json.loads(rig.subscriber.records[0].value)["time"])
    assert published >= begins - timedelta(seconds=lead)
    assert (
        "runs on the wall clock" in rig.retakt.run("clock", file, "2999-01-01", check=False).stderr
    )
