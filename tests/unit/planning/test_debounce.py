import math
from datetime import UTC, datetime, timedelta

import pytest

from retakt_worker.planning.debounce import Due, next_solve
from tests.unit.planning.shop import plant

CUTOFF = datetime(2027, 1, 4, 22, 59, tzinfo=UTC)  # of period 2


def due(mode, clock, waited, quiet):
    """`clock` is in seconds from the cut-off."""
    now = CUTOFF + timedelta(seconds=clock)
    oldest = now - timedelta(seconds=waited)
    return next_solve(plant(debounce={"mode": mode}), now, oldest, waited, quiet)


@pytest.mark.parametrize(("waited", "quiet", "wait"), [(5, 0.5, 1.5), (5, 2, 0), (29.5, 0, 0.5)])
def test_quiet_mode_waits_for_a_pause_but_not_for_ever(waited, quiet, wait):
    assert due("quiet", -3600, waited, quiet) == Due(2, wait)


def test_period_mode_waits_for_the_cut_off():
    assert due("period", -3600, 500, 500) == Due(2, 3600)


@pytest.mark.parametrize("mode", ["quiet", "period"])
def test_what_is_pending_at_the_cut_off_is_planned_at_once_for_that_period(mode):
    assert due(mode, 0, 1, 0) == due(mode, 59, 60, 0) == Due(2, 0)


def test_a_period_that_has_begun_is_never_planned():
    assert due("period", 60, 61, 61) == Due(3, 0)


def test_an_unset_manual_clock_is_before_period_one():
    assert next_solve(plant(), None, None, 3, 3) == Due(1, 0)
    assert next_solve(plant(debounce={"mode": "period"}), None, None, 3, 3) == Due(1, math.inf)
