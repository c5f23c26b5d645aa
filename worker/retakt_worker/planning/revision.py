"""One re-solve's result, as subscribers get it."""

from collections.abc import Sequence
from dataclasses import dataclass

from retakt_schemas import InventorySnapshot, ScheduleUpdated
from retakt_solver.model.schedule import Step


@dataclass(frozen=True, slots=True)
class Revision:
    schedule: ScheduleUpdated
    inventory: InventorySnapshot
    warnings: tuple[str, ...] = ()
    """For the operator's log; they are not published."""
    statistics: Sequence[Step] = ()
    """What each of the solver's methods did."""


def moved(schedule: ScheduleUpdated) -> int:
    return sum(order.change == "moved" for order in schedule.orders)
