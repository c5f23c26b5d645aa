"""What the solver is given: periods, whole units and whole ticks of machine time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Runs = Mapping[int, int]
"""Units by period."""

Policy = Literal["REALL", "REMAT", "RENON"]
Timing = Literal["early", "late"]

MAX_HORIZON = 3_660
"""No order is due or made more than this many periods after `now`."""

MAX_OPEN_ORDERS = 100_000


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


@dataclass(frozen=True, slots=True)
class Product:
    """A product with its ticks per unit by stage. Stages left out are bypassed."""

    id: str
    ticks: Mapping[str, int]
    lot: int = 1


@dataclass(frozen=True, slots=True)
class Plant:
    """Stages and products. A tick is 1 / `ticks_per_second` seconds, so that sums are exact."""

    stages: Sequence[Stage]
    products: Sequence[Product]
    ticks_per_second: int = 1


@dataclass(frozen=True, slots=True)
class Order:
    """A live order. One with nothing `left` counts only in the inventory."""

    id: str
    product: str
    quantity: int
    due: int
    available: int = 1
    weight: int = 1
    max_periods: int = 1
    made: Runs = field(default_factory=dict)
    """Its runs before `now`. A run that a report corrected to nothing stays here as 0."""
    baseline: Runs = field(default_factory=dict)
    """The baseline's runs from `now` on; empty for a new order."""
    changed: bool = False
    """Its terms differ from the baseline's."""
    corrected: bool = False
    """A production report has changed `made` since the baseline."""
    pin: Runs | None = None
    """The runs that a planner wants from `now` on."""

    @property
    def left(self) -> int:
        return max(0, self.quantity - sum(self.made.values())) if self.made else self.quantity

    def arrival(self, max_earliness: int) -> int:
        """The period in which its material arrives (Sawik's equation 28)."""
        return max(self.due - max_earliness, self.available)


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
