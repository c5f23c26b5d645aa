"""One re-solve's result, as subscribers get it."""

from collections.abc import Iterable, Sequence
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


def ending_late(revisions: Iterable[Revision]) -> int:
    """The orders that are late in the last revision to list them, unless they were cancelled."""
    late: dict[str, bool] = {}
    for revision in revisions:
        late |= {order.order_id: order.late for order in revision.schedule.orders}
        late |= {o.order_id: False for o in revision.schedule.removed if o.reason == "cancelled"}
    return sum(late.values())
