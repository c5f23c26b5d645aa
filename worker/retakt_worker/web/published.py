"""A revision as the API holds it: in JSON, which takes a fraction of the memory of the models.

Reading one only joins its parts. An order becomes a model when a request is about it.
"""

import gzip
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, Self

from pydantic_core import from_json, to_json

from retakt_schemas import InventorySnapshot, ScheduleUpdated
from retakt_schemas.outputs import OutputData, ScheduledOrder, UnplannedOrder
from retakt_worker.planning.dispatch import Work, work_by_day
from retakt_worker.web.backend import UnavailableError

Json = dict[str, Any]

_DAYS_HELD = 8


class Body:
    """A JSON document that many callers ask for."""

    def __init__(self, data: Json) -> None:
        self.plain = to_json(data)
        self.etag = hashlib.sha256(self.plain).hexdigest()[:32]

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.plain, 3)


class _Order(NamedTuple):
    json: bytes
    begins: str
    ends: str


@dataclass(frozen=True)
class _Orders:
    """The schedule, cut so that one order or one day can be read alone."""

    rest: ScheduleUpdated
    """All but the planned orders."""
    scheduled: dict[str, _Order]
    unplanned: dict[str, UnplannedOrder]

    @classmethod
    def of(cls, body: Body) -> Self:
        data = from_json(body.plain)
        scheduled = {
            order["order_id"]: _Order(
                to_json(order),
                min((run.get("begins") or run["date"] for run in order["runs"]), default=""),
                max((run["date"] for run in order["runs"]), default=""),
            )
            for order in data["orders"]
        }
        rest = ScheduleUpdated.model_validate(data | {"orders": (), "removed": ()})
        return cls(rest, scheduled, {order.order_id: order for order in rest.unplanned})

    def with_only(self, orders: Iterable[_Order]) -> ScheduleUpdated:
        models = tuple(ScheduledOrder.model_validate_json(order.json) for order in orders)
        return self.rest.model_copy(update={"orders": models})


@dataclass(frozen=True)
class Published:
    """Its methods may take a while on a large book: call them off the event loop."""

    epoch: int
    revision: int
    effective_from: date
    schedule: Body
    inventory: Body
    _days: dict[date, list[Work]] = field(default_factory=dict)

    @classmethod
    def of(cls, messages: Sequence[bytes]) -> Self:
        events = [from_json(message) for message in messages]
        schedule, inventory = _whole(events, ScheduleUpdated), _whole(events, InventorySnapshot)
        effective_from = date.fromisoformat(schedule["effective_from"])
        return cls(
            schedule["epoch"], schedule["revision"], effective_from, Body(schedule), Body(inventory)
        )

    @cached_property
    def _orders(self) -> _Orders:
        return _Orders.of(self.schedule)

    def scheduled(self, order_id: str) -> ScheduledOrder | None:
        order = self._orders.scheduled.get(order_id)
        return ScheduledOrder.model_validate_json(order.json) if order else None

    def unplanned(self, order_id: str) -> UnplannedOrder | None:
        return self._orders.unplanned.get(order_id)

    def work_of(self, order_id: str) -> list[Work]:
        order = self._orders.scheduled.get(order_id)
        return list(work_by_day(self._orders.with_only([order] if order else []), order_id))

    def work_on(self, day: date) -> list[Work]:
        if (work := self._days.get(day)) is not None:
            return work
        orders, text = self._orders, day.isoformat()
        if orders.scheduled and not orders.rest.routings:
            raise UnavailableError(
                f"revision {self.revision} was made by a release without work lists; "
                "the next revision will have them"
            )
        near = (order for order in orders.scheduled.values() if order.begins <= text <= order.ends)
        work = [each for each in work_by_day(orders.with_only(near)) if each.date == day]
        if len(self._days) >= _DAYS_HELD:
            self._days.clear()
        self._days[day] = work
        return work


def _whole(events: Sequence[Json], kind: type[OutputData]) -> Json:
    """As `join_parts` does for models."""
    parts = {e["data"]["part"]: e["data"] for e in events if e["type"] == kind.event_type}
    if 1 not in parts or len(parts) < parts[1]["parts"]:
        raise UnavailableError("the store does not hold all of the latest revision")
    lists = {
        name: [row for number in sorted(parts) for row in parts[number].get(name, ())]
        for name in kind.shared_out
    }
    return {**parts[1], **lists, "parts": 1}
