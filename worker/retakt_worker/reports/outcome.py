"""What a run of revisions comes to, for comparing policies and objectives."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from retakt_schemas.outputs import ScheduledOrder
from retakt_worker.planning.revision import Revision, moved
from retakt_worker.reports.revision_rows import peak_inventory


@dataclass(frozen=True)
class Outcome:
    """An order ends late if the last revision to list it says so, unless it was cancelled."""

    late: int
    late_weight: int
    days_late: int
    """In calendar days, summed over the orders that end late."""
    moves: int
    peak_inventory: int
    seconds: float

    @classmethod
    def of(cls, revisions: Iterable[Revision]) -> Self:
        late: dict[str, ScheduledOrder] = {}
        moves, peak, seconds = 0, 0, 0.0
        for revision in revisions:
            schedule = revision.schedule
            for order in schedule.orders:
                if order.late:
                    late[order.order_id] = order
                else:
                    late.pop(order.order_id, None)
            for removed in schedule.removed:
                if removed.reason == "cancelled":
                    late.pop(removed.order_id, None)
            moves += moved(schedule)
            peak = max(peak, peak_inventory(revision))
            seconds += schedule.solve.seconds
        return cls(
            late=len(late),
            late_weight=sum(order.weight or 1 for order in late.values()),
            days_late=sum(map(days_late, late.values())),
            moves=moves,
            peak_inventory=peak,
            seconds=seconds,
        )


@dataclass(frozen=True)
class ObjectiveOutcome:
    late_cost: float | None
    """Of a steady plan. None stands for `fewest_late`."""
    current: bool
    """These are the plant file's own settings."""
    outcome: Outcome


def objective_name(late_cost: float | None) -> str:
    return "fewest_late" if late_cost is None else f"steady, late_cost {late_cost:g}"


def days_late(order: ScheduledOrder) -> int:
    """In calendar days, as the customer counts them."""
    return (order.runs[-1].date - order.due).days
