"""The arrays that the compiled code works on. Periods, jobs and products are row numbers."""

from typing import Any, NamedTuple

import numpy as np

Row = Any
Table = Any

NOW, TRIAL, HOME, BEST = range(4)
"""The versions of a job's runs."""

NONE = -1

MOST_LINKS = 7
"""The jobs that one chain may move."""


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


JOB = _record("left due first last product whole needed most_periods lot at rows", "weight size")
"""It may run from `first` to `last`. Its runs are in `rows` rows of `runs`, from `at` on."""

RUN = _record("period units")
SCORE = _record("", "late upset timing")
"""Objectives 1, 3 and 4."""

PERIOD = _record("at count most")
"""Its `count` runs are listed in `members` from `at` on, where there is space for `most`."""

CONTROL = _record(
    "seed work parking direction hold stalled banished forbidden",
    "move delay aim allowance late_price dearest heat rise toll swap per_upset per_timing",
)
"""See `Annealer`, which sets them, and `Mood`."""


class State(NamedTuple):
    control: Table
    """One row."""
    jobs: Table
    runs: Table
    """By row and version."""
    counts: Table
    """How many runs, by job and version."""
    scores: Table
    """By job and version, and then the totals."""
    owners: Table
    """The job of each row of `runs`."""
    periods: Table
    members: Table
    slots: Table
    """Where each row of `runs` is in `members`."""
    ticks: Table
    """Of a unit, by product and lane."""
    capacity: Table
    """By period and lane, like the next three."""
    offered: Table
    """What the fixed work leaves."""
    room: Table
    """Negative where there is an overload."""
    prices: Table
    """Of a tick of overload."""
    typical: Table
    """The ticks of a typical job, by lane."""
    loose: Table
    """The jobs that are late, moved or new. This and the next two are sets: see `sets.py`."""
    overloaded: Table
    changed: Table
    """The jobs that have been placed again since the best layout was kept."""
    chain: Table
    luck: Table
    """Quantiles of the exponential distribution."""


def blank() -> State:
    """A state of the right types, to compile for."""
    whole, pairs, real = np.zeros(1, np.int64), np.zeros((1, 2), np.int64), np.zeros((1, 1))
    return State(
        *(np.zeros(1, CONTROL), np.zeros(1, JOB), np.zeros((1, 4), RUN), pairs),
        *(np.zeros((1, 4), SCORE), whole, np.zeros(1, PERIOD), whole, whole),
        *(real, real, real, real, real, real[0], pairs, pairs, pairs, whole, real[0]),
    )
