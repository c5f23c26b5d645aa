"""The arrays that the compiled search works on, and the decorator of its functions.

Jobs and periods are row numbers. A *cell* is a stage in a period: period x stages + stage.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.extending import register_jitable

from retakt_solver.params import AnnealingParams

Row = Any
Table = Any
Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
"""Nothing is allocated, so no reference is counted; nothing is divided by zero."""

CURRENT, ACCEPTED, BEST, REFERENCE, TRIAL, CANDIDATE = range(6)
"""The versions of a job's runs. A chain places the best of its candidates as a trial."""
VERSIONS = 6

NONE = -1


def inlined(function: Function) -> Function:
    """Passing the whole state to a real call would take longer than most of these run."""
    register_jitable(forceinline=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    return function


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    types = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(types, align=True)


JOB = _record(
    "left first due last loads loads_end shapes runs nodes chain",
    "weight late_weight",
)
"""Its runs fall from `first` to `last`. `loads`, `shapes`, `runs` and `nodes` are its first rows
in those tables; a job that is always one run has no shapes."""

LOAD = _record("offset", "ticks setup")
"""A row of the load rule. `offset` leads from the first cell of a run's period to its cell."""

SHAPE = _record("portions count")
RUN = _record("period units sets_up")
SCORE = _record("count", "late cost timing")
"""The number of runs, and objectives 1, 3 and 4."""

CELL = _record("head", "free offered scale")
"""`free` is negative in an overload. `scale` is 1 / the ticks of a typical job."""

NODE = _record("job cell next previous", "ticks")
"""One load of one run, in the circular list of its cell."""

OVERLOAD = _record("cell", "before")

CONTROL = _record(
    "seed work stages chain overloads opener leaves_out steady direction "
    + " ".join(field.name for field in fields(AnnealingParams) if field.type is int),
    "late_cost period_cost move_cost per_weight most_price goal limit excursion urgency threshold "
    + " ".join(field.name for field in fields(AnnealingParams) if field.type is not int),
)
"""What `Annealer` sets, the search's counters, and `AnnealingParams`.

The excursion under way has had `excursion` chains. The first began with the job `opener`, and had
the `threshold` that the whole excursion must meet.
"""


class State(NamedTuple):
    control: Table
    """One row."""
    jobs: Table
    loads: Table
    shapes: Table
    """For each start of a job that may be split, its rows of `portions`."""
    portions: Table
    """The least runs of a shape, with periods counted from its start."""
    runs: Table
    """By row and version."""
    scores: Table
    """By job and version, and then the totals."""
    cells: Table
    prices: Table
    """By cell, of an overload the size of a typical job."""
    nodes: Table
    chain: Table
    """The jobs of the chain under way."""
    overloads: Table
    """The cells that it has overloaded."""
    unsettled: Table
    """The jobs that are late, moved or new. This and the next four are sets: see `sampling`."""
    late: Table
    overloaded: Table
    changed: Table
    """The jobs that have been placed again since the best schedule was kept."""
    pending: Table
    """Those that have been placed again since a schedule was accepted."""
    exponential: Table
    """Quantiles of that distribution."""


def blank() -> State:
    """A state of the right types, to compile for."""
    whole, pairs, real = np.zeros(1, np.int64), np.zeros((1, 2), np.int64), np.zeros(1)
    return State(
        *(np.zeros(1, CONTROL), np.zeros(1, JOB), np.zeros(1, LOAD)),
        *(np.zeros(1, SHAPE), np.zeros(1, RUN)),
        *(np.zeros((1, VERSIONS), RUN), np.zeros((1, VERSIONS), SCORE)),
        *(np.zeros(1, CELL), real, np.zeros(1, NODE), whole, np.zeros(1, OVERLOAD)),
        *(pairs, pairs, pairs, pairs, pairs, real),
    )
