"""What the solver returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from retakt_solver.model.runs import Run, Runs

UnplannedCause = Literal[
    "unknown_product",
    "unknown_stage",
    "routing_too_long",
    "no_capacity",
    "beyond_horizon",
    "too_many_orders",
]


@dataclass(frozen=True, slots=True)
class LateReason:
    """Why an order is late.

    overdue: its due period is before `now`.
    in_process: a run that has begun is finished after its due period.
    lead: even a run that begins in `now` is finished after its due period.
    material: its material is available only after its due period, or too shortly before it.
    too_large: an empty plant could not make it between its arrival and its due period.
    policy: the policy keeps its late runs.
    pin: its pin is late.
    move_cost: it would fit on time, but to a steady plant that is not worth a move.
    capacity: `stage` has `free` ticks in `periods`, where the order has `needed`.
    """

    cause: Literal[
        "overdue",
        "in_process",
        "lead",
        "material",
        "too_large",
        "policy",
        "pin",
        "move_cost",
        "capacity",
    ]
    stage: str | None = None
    periods: tuple[int, ...] = ()
    needed: int = 0
    free: int = 0


@dataclass(frozen=True, slots=True)
class Freed:
    """Why an order that the policy would keep was planned again, or its run in process delayed.

    capacity: `stage` no longer holds the fixed work of `period`.
    pin: a pinned order needs `stage` in `period`.
    calendar: its baseline runs no longer add up or would begin in the past, as after a new holiday.
    """

    cause: Literal["capacity", "pin", "calendar"]
    stage: str | None = None
    period: int | None = None


@dataclass(frozen=True, slots=True)
class IgnoredPin:
    """Why a pin was passed over.

    quantity: its runs do not add up to what is left.
    material: it starts before the order's material arrives.
    shape: it is split further than allowed, has a gap, or has too small a portion.
    capacity: `stage` cannot hold it in `period`, alone or beside other pins.
    beyond_horizon: it runs later than any order may.
    """

    cause: Literal["quantity", "material", "shape", "capacity", "beyond_horizon"]
    stage: str | None = None
    period: int | None = None


@dataclass(frozen=True, slots=True)
class Step:
    """What one method did in a re-solve, over all its calls. Names may change between releases."""

    name: str
    calls: int = 0
    seconds: float = 0.0
    schedules: int = 0
    """How often it found a better schedule."""
    bounds: int = 0
    """How often it raised a bound."""


@dataclass(frozen=True, slots=True)
class Schedule:
    """A verified schedule. Every open order is in `runs` or in `unplanned`."""

    runs: Mapping[str, Runs]
    """Each planned order's runs that are finished from `now` on, those in process too."""
    max_earliness: int
    horizon_end: int
    objective: int
    """The total weight of the late orders."""
    bound: int
    """No valid schedule has a lower objective."""
    earliness_bound: int | None = None
    """Where `max_earliness` was chosen: no lower one keeps the objective."""
    seconds: float = 0.0
    late: Mapping[str, LateReason] = field(default_factory=dict)
    unplanned: Mapping[str, UnplannedCause] = field(default_factory=dict)
    freed: Mapping[str, Freed] = field(default_factory=dict)
    ignored_pins: Mapping[str, IgnoredPin] = field(default_factory=dict)
    in_process: Mapping[str, Sequence[Run]] = field(default_factory=dict)
    """The runs in process as they go on: delayed or split, if they lost their capacity.

    An unplanned order is here too, unless it is a run in process that fits nowhere.
    """
    cost: float | None = None
    """If steady: the price of the late orders and the moves."""
    statistics: Sequence[Step] = field(default=(), compare=False, repr=False)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        proven = self.bound == self.objective and self.earliness_bound in (None, self.max_earliness)
        return "optimal" if proven else "feasible"
