"""Admitting an event: checked against the plant, and with its dates in plant time."""

import json
from datetime import date, datetime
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
from retakt_worker.planning.history import Edit, Kind

OWN_PRODUCT = ""
"""Stands for the order's product in a report that names none."""


class Change(BaseModel, frozen=True):
    """An admitted event."""

    edit: Edit
    order_id: str | None = None
    report_date: date | None = None
    capacity_key: str | None = None


def is_spent(capacity_key: str, day: date) -> bool:
    """Whether a capacity change can be forgotten. One with an id cannot: its dates may change."""
    key: list[str] = json.loads(capacity_key)
    return len(key) > 1 and key[-1] <= day.isoformat()


class Gate:
    """Turns a plant's events into changes, or refuses them with the cause."""

    def __init__(self, plant: Plant) -> None:
        self._plant_id = plant.id
        self._stages = {stage.id: stage for stage in plant.stages}
        self._calendar = Calendar(plant)

    def admit(
        self,
        event: InputEvent,
        timestamp: datetime,
        clock: datetime | None,
        place: tuple[int, int] | None = None,
    ) -> Change:
        """`timestamp` stands in for a missing time; `clock` says which periods have begun."""
        data, time = event.data, self._calendar.instant(event.time or timestamp)
        if data.plant not in (None, self._plant_id):
            raise InvalidEventError(
                f"unknown plant {shown(data.plant)}: this is {shown(self._plant_id)}"
            )
        if isinstance(data, CapacityChanged):
            return self._capacity(data, time)
        if isinstance(data, ProductionReported):
            return self._report(data, time, clock)
        assert isinstance(data, OrderData)
        return self._order(data, time)

    def _order(self, data: OrderData, time: datetime) -> Change:
        fields = self._fields(data, skip=("order_id",))
        kind: Kind = "cancelled" if isinstance(data, OrderCancelled) else "modified"
        if isinstance(data, OrderCreated):
            kind, fields = "created", {k: v for k, v in fields.items() if v is not None}
        edit = Edit(kind=kind, time=time, version=data.version, fields=fields)
        return Change(edit=edit, order_id=data.order_id)

    def _report(self, data: ProductionReported, time: datetime, clock: datetime | None) -> Change:
        day = self._calendar.local_date(data.date)
        if self._calendar.on_or_before(day) >= self._calendar.period_at(clock):
            raise InvalidEventError(f"date: the period of {day} has not begun")
        fields = {data.product or OWN_PRODUCT: data.quantity}
        edit = Edit(kind="modified", time=time, version=data.version, fields=fields)
        return Change(edit=edit, order_id=data.order_id, report_date=day)

    def _capacity(self, data: CapacityChanged, time: datetime) -> Change:
        fields = self._fields(data, skip=("id", "withdrawn"))
        if not data.withdrawn:
            if data.stage not in self._stages:
                hint = nearest(str(data.stage), self._stages)
                raise InvalidEventError(f"unknown stage {shown(data.stage)}{hint}")
            if fields["to"] < fields["from_"]:
                raise InvalidEventError(
                    f"'to' ({fields['to']}) is before 'from' ({fields['from_']})"
                )
        edit = Edit(
            kind="cancelled" if data.withdrawn else "created",
            time=time,
            # Without an id there is nothing for a version to count.
            version=data.version if data.id else None,
            fields={} if data.withdrawn else fields,
        )
        key = [data.id] if data.id else [data.stage, fields["from_"], fields["to"]]
        return Change(edit=edit, capacity_key=json.dumps(key))

    def _fields(self, data: InputData, skip: tuple[str, ...]) -> dict[str, Any]:
        fields = {}
        for name in sorted(data.model_fields_set.difference(skip, ("plant", "version"))):
            value = getattr(data, name)
            if isinstance(value, date):
                value = self._calendar.local_date(value).isoformat()
            fields[name] = value if isinstance(value, str | int) else to_jsonable_python(value)
        return fields
