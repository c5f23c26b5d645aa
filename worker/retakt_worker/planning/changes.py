"""Admitting an event: checked against the plant, and with its dates in plant time."""

import json
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from hashlib import blake2b
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from retakt_schemas import (
    CapacityChanged,
    InvalidEventError,
    OrderCancelled,
    OrderCreated,
    Plant,
    ProductionReported,
)
from retakt_schemas.decoding import InputEvent
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_schemas.inputs import InputData, OrderData
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.history import Edit, Kind, Place

ROUND_UP = 'to plan it rounded up, set fractions = "round_up" in the plant file'

_Edit = Callable[..., Edit]
_OPERATION_MARK = "\0operation "


class Change(BaseModel, frozen=True):
    """An admitted event."""

    edit: Edit
    order_id: str | None = None
    report_date: date | None = None
    capacity_key: str | None = None


def report_key(product: str | None, operation: int | None) -> str:
    """The field that a report sets: each replaces the figure of its own product and operation."""
    return (product or "") + (f"{_OPERATION_MARK}{operation}" if operation else "")


def report_subject(key: str) -> tuple[str | None, int | None]:
    product, mark, operation = key.rpartition(_OPERATION_MARK)
    if mark and operation.isdecimal():
        return product or None, int(operation)
    return key or None, None


def is_spent(capacity_key: str, day: date) -> bool:
    """Whether a capacity change can be forgotten. One with an id cannot: its dates may change."""
    key: list[str] = json.loads(capacity_key)
    return len(key) > 1 and key[-1] <= day.isoformat()


class Gate:
    """Turns a plant's events into changes, or refuses them with the cause."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._stages = {stage.id: stage for stage in plant.stages}
        self._calendar = Calendar(plant)

    def admit(
        self,
        event: InputEvent,
        timestamp: datetime,
        clock: datetime | None,
        place: Place | None = None,
    ) -> Change:
        """`timestamp` stands in for a missing time; `clock` says which periods have begun."""
        data = event.data
        if data.plant not in (None, self._plant.id):
            raise InvalidEventError(
                f"unknown plant {shown(data.plant)}: this is {shown(self._plant.id)}"
            )
        if event.remarks.fractions and self._plant.fractions != "round_up":
            name, value = next(iter(event.remarks.fractions.items()))
            raise InvalidEventError(f"{name}: {shown(value)} is not a whole number; {ROUND_UP}")
        edit = partial(
            Edit,
            time=self._calendar.instant(event.time or timestamp),
            version=data.version,
            place=place,
            id=event.id and blake2b(f"{event.id}{event.time}".encode(), digest_size=6).hexdigest(),
            timeless=bool(event.id) and event.time is None,
        )
        if isinstance(data, CapacityChanged):
            return self._capacity(data, edit)
        if isinstance(data, ProductionReported):
            return self._report(data, edit, clock)
        assert isinstance(data, OrderData)
        return self._order(data, edit, event.remarks.fractions)

    def _order(self, data: OrderData, edit: _Edit, fractions: dict[str, Decimal]) -> Change:
        fields = self._fields(data, skip=("order_id",))
        # It is what is left that is rounded up, and for that both fractions must be known.
        fields.update((name, float(value)) for name, value in fractions.items())
        kind: Kind = "cancelled" if isinstance(data, OrderCancelled) else "modified"
        if isinstance(data, OrderCreated):
            kind, fields = "created", {k: v for k, v in fields.items() if v is not None}
        return Change(edit=edit(kind, fields=fields), order_id=data.order_id)

    def _report(self, data: ProductionReported, edit: _Edit, clock: datetime | None) -> Change:
        day = self._calendar.day_worked(data.date)
        if self._calendar.on_or_before(day) >= self._calendar.period_at(clock):
            raise InvalidEventError(f"date: the period of {day} has not begun")
        fields = {report_key(data.product, data.operation): data.quantity}
        return Change(edit=edit("modified", fields=fields), order_id=data.order_id, report_date=day)

    def _capacity(self, data: CapacityChanged, edit: _Edit) -> Change:
        fields = self._fields(data, skip=("id", "withdrawn"))
        if not data.withdrawn:
            if data.stage not in self._stages:
                hint = nearest(str(data.stage), self._stages)
                raise InvalidEventError(f"unknown stage {shown(data.stage)}{hint}")
            if fields["to"] < fields["from_"]:
                raise InvalidEventError(
                    f"'to' ({fields['to']}) is before 'from' ({fields['from_']})"
                )
        change = edit(
            "cancelled" if data.withdrawn else "created",
            # Without an id there is nothing for a version to count.
            version=data.version if data.id else None,
            fields={} if data.withdrawn else fields,
        )
        key = [data.id] if data.id else [data.stage, fields["from_"], fields["to"]]
        return Change(edit=change, capacity_key=json.dumps(key))

    def _fields(self, data: InputData, skip: tuple[str, ...]) -> dict[str, Any]:
        fields = {}
        for name in sorted(data.model_fields_set.difference(skip, ("plant", "version"))):
            value = getattr(data, name)
            if isinstance(value, date):
                value = self._calendar.local_date(value).isoformat()
            fields[name] = value if isinstance(value, str | int) else to_jsonable_python(value)
        return fields
