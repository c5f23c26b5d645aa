"""What the solver is given: periods, whole units and whole ticks of machine time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from retakt_solver.model.runs import Run
from retakt_solver.model.runs import Runs as Runs

Policy = Literal["REALL", "REMAT", "RENON"]
Timing = Literal["early", "late"]
Objective = Literal["fewest_late", "steady"]

MAX_HORIZON = 3_660
"""No order is due or made more than this many periods after `now`."""

MAX_OPEN_ORDERS = 100_000

MAX_OPERATIONS = 200
MAX_LEAD = 1_000
"""An order is unplanned if its routing has more operations, or a longer lead in periods."""


@dataclass(frozen=True, slots=True)
class CapacityException:
    """A stage's capacity in ticks for each period from `first` to `last`, both included."""

    first: int
    last: int
    capacity: int


@dataclass(frozen=True, slots=True)
class Stage:
    """A stage with its nominal ticks per period. Of overlapping exceptions the later wins."""

    id: str
    capacity: int
    exceptions: Sequence[CapacityException] = ()
    per_machine: int | None = None
    """One machine's nominal ticks per period. None says that the stage is one machine."""


@dataclass(frozen=True, slots=True)
class Operation:
    """`setup` + `ticks` x units of a stage. One with no stage takes time only."""

    stage: str | None = None
    ticks: int = 0
    setup: int = 0
    wait: int = 0
    """It starts this many periods after the last period of the operation before it."""
    periods: int | None = None
    """None is the fewest in which one machine does the setup and one unit."""


@dataclass(frozen=True, slots=True)
class Product:
    """A product with `operations`, or a flow line with its `ticks` per unit by stage."""

    id: str
    ticks: Mapping[str, int] = field(default_factory=dict)
    lot: int = 1
    operations: Sequence[Operation] | None = None


@dataclass(frozen=True, slots=True)
class Plant:
    """Stages and products. A tick is 1 / `ticks_per_second` seconds, so that sums are exact."""

    stages: Sequence[Stage]
    products: Sequence[Product]
    ticks_per_second: int = 1


@dataclass(frozen=True, slots=True)
class Order:
    """A live order. One with nothing `left` and nothing in process counts only in the inventory."""

    id: str
    product: str
    quantity: int
    due: int
    available: int = 1
    weight: int = 1
    max_periods: int = 1
    made: Runs = field(default_factory=dict)
    """Its runs finished before `now`. One that a report corrected to nothing stays here as 0."""
    baseline: Runs = field(default_factory=dict)
    """The baseline's runs that have not begun; empty for a new order."""
    changed: bool = False
    """Its terms differ from the baseline's."""
    corrected: bool = False
    """A production report has changed `made` or `in_process` since the baseline."""
    pin: Runs | None = None
    """The runs that a planner wants from `now` on."""
    operations: Sequence[Operation] | None = None
    """Its own routing, in place of its product's."""
    done_elsewhere: int = 0
    in_process: Sequence[Run] = ()
    """Its runs that began before `now` and are not finished."""
    previous: Runs | None = None
    """Its `Schedule.runs` in the previous revision, from which a steady plant counts moves.

    It is empty for an order that has changed since. None says that the baseline is that revision.
    """

    @property
    def left(self) -> int:
        """The units that have not begun."""
        left = self.quantity - self.done_elsewhere
        if self.made:
            left -= sum(self.made.values())
        for run in self.in_process:
            left -= run.units
        return left if left > 0 else 0

    def arrival(self, max_earliness: int, lead: int = 0, span: int = 1) -> int:
        """The period in which its material arrives (Sawik's equation 28, with routings)."""
        return max(self.due - lead - max(max_earliness, span - 1), self.available)


@dataclass(frozen=True, slots=True)
class Problem:
    """One re-solve. `now` is the first period that may still change."""

    plant: Plant
    orders: Sequence[Order]
    now: int = 1
    policy: Policy = "REALL"
    max_earliness: int | None = None
    """None chooses the least that keeps the best service level."""
    timing: Timing = "early"
    move_cost: float = 0.25
    settled: bool = False
    """Neither the orders nor the plant differ from the baseline's, so its runs stand."""
    objective: Objective = "fewest_late"
    late_cost: float = 10
    """If steady, being late at all costs as much as this many more periods of lateness."""
