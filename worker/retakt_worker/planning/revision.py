"""One re-solve's result, as subscribers get it."""

from dataclasses import dataclass

from retakt_schemas import InventorySnapshot, ScheduleUpdated


@dataclass(frozen=True, slots=True)
class Revision:
    schedule: ScheduleUpdated
    inventory: InventorySnapshot
    warnings: tuple[str, ...] = ()
    """For the operator's log; they are not published."""
