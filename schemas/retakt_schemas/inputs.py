"""The `data` of the events that the order system and the shop floor send."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from retakt_schemas.fields import (
    MAX_PERIODS,
    Blankable,
    Day,
    DayOrInstant,
    Hours,
    Machines,
    Periods,
    Quantity,
    Remarks,
    Text,
    Units,
    Version,
    Weight,
    is_number,
    optional,
    shown,
)
from retakt_schemas.routing import Operation, Operations, read_routing


class Payload(BaseModel):
    """Unknown fields are ignored, so that either side of a topic can add some."""

    model_config = ConfigDict(
        frozen=True, validate_by_name=True, serialize_by_alias=True, use_attribute_docstrings=True
    )


class Run(Payload):
    """The units of an order that are finished on one working day. A pin reads only those two."""

    date: Day
    quantity: Units
    begins: Day | None = optional()
    """The day of its first operation, if that is not `date`."""
    routing: str | None = optional()
    """Its entry in the schedule's `routings`, if that is not its product's."""
    setup: bool | None = optional()
    """True if it does its routing's setups."""


def _is_routing(value: Any) -> bool:
    if not isinstance(value, list | tuple):
        return False
    if not all(isinstance(each, dict | Operation) for each in value):
        return False
    keys = {key for each in value for key in dict(each)}
    return not keys or not keys.isdisjoint(Operation.model_fields)


# Senders used these names for things of their own before they meant anything here.
_SHARED_NAMES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "delivered": (is_number, "a number"),
    "operations": (_is_routing, "a list of operations"),
    "operation": (lambda value: type(value) is int, "a JSON integer"),
}


class InputData(Payload):
    event_type: ClassVar[str]

    plant: Annotated[Text | None, Blankable] = None
    """May be left out where the worker serves one plant."""
    version: Annotated[Version | None, Blankable] = None
    """Events apply in ascending version, then time."""


class OrderData(InputData):
    order_id: Text

    @model_validator(mode="before")
    @classmethod
    def _ignore_other_meanings(cls, data: Any, info: ValidationInfo) -> Any:
        for name in _SHARED_NAMES.keys() & data.keys() if isinstance(data, dict) else ():
            (is_ours, kind), value = _SHARED_NAMES[name], data[name]
            if name in cls.model_fields and value is not None and not is_ours(value):
                data = {key: each for key, each in data.items() if key != name}
                if isinstance(info.context, Remarks):
                    info.context.ignored.append(f"{name} is ignored: {shown(value)} is not {kind}")
        return data


class _OrderOptions(OrderData):
    available: Annotated[DayOrInstant | None, Blankable] = None
    """The first day on which its material can be had."""
    weight: Annotated[Weight | None, Blankable] = None
    """What its lateness counts for; 1 by default."""
    max_periods: Annotated[Periods | None, Blankable] = None
    """Over how many periods it may be split although it needs fewer; 1 by default."""
    customer_order: Annotated[Text | None, Blankable] = None
    pin: Annotated[tuple[Run, ...], Field(max_length=MAX_PERIODS)] | None = None
    """The runs that a planner wants."""
    delivered: Quantity | None = None
    """The units that the order system counts as done."""
    operations: Operations | None = None
    """A routing of its own, with which its product need not be in the plant file."""

    @field_validator("pin", mode="before")
    @classmethod
    def _dates_and_quantities(cls, pin: Any) -> Any:
        if not isinstance(pin, list | tuple):
            return pin
        return [
            {key: value for key, value in dict(run).items() if key in ("date", "quantity")}
            if isinstance(run, dict | Run)
            else run
            for run in pin
        ]

    @field_validator("operations", mode="wrap")
    @classmethod
    def _routing(
        cls, value: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        return read_routing(value, validate, f"order {shown(info.data.get('order_id'))}")


class OrderCreated(_OrderOptions):
    """A new order. It sets every field, and reopens a cancelled order."""

    event_type = "retakt.order.created.v1"

    product: Text
    quantity: Quantity
    due: DayOrInstant
    """A date, or a timestamp that is read in plant time."""


def _never_null(schema: dict[str, Any]) -> None:
    schema["anyOf"].remove({"type": "null"})


class OrderModified(_OrderOptions):
    """Sets the fields that it carries. `null` resets an optional one."""

    event_type = "retakt.order.modified.v1"

    product: Text | None = Field(None, json_schema_extra=_never_null)
    quantity: Quantity | None = Field(None, json_schema_extra=_never_null)
    due: DayOrInstant | None = Field(None, json_schema_extra=_never_null)

    @field_validator("product", "quantity", "due", mode="before")
    @classmethod
    def _not_null(cls, value: Any) -> Any:
        if value is None:
            raise ValueError("it cannot be reset to null; leave it out to keep its value")
        return value


class OrderCancelled(OrderData):
    """Ends an order. What is made stays made."""

    event_type = "retakt.order.cancelled.v1"


class ProductionReported(OrderData):
    """A day's total for an order. It replaces what was planned or reported for that day."""

    event_type = "retakt.production.reported.v1"

    date: DayOrInstant
    quantity: Quantity
    product: Annotated[Text | None, Blankable] = None
    """By default the order's product on that day."""
    operation: Annotated[int, Field(ge=1)] | None = None
    """The operation that the units passed, counted from 1; by default the last."""


class CapacityChanged(InputData):
    """A breakdown or overtime, both dates included. It overrides the plant file."""

    event_type = "retakt.capacity.changed.v1"
    model_config = ConfigDict(
        json_schema_extra={
            "anyOf": [
                {"required": ["stage", "from", "to", "machines"]},
                {"required": ["stage", "from", "to", "hours"]},
                {"required": ["stage", "from", "to", "withdrawn"]},
                {"required": ["id", "withdrawn"]},
            ]
        }
    )

    id: Annotated[Text | None, Blankable] = None
    """A later event with the same id replaces this one."""
    stage: Text | None = None
    from_: DayOrInstant | None = Field(None, alias="from")
    to: DayOrInstant | None = None
    machines: Machines | None = None
    hours: Hours | None = None
    withdrawn: bool | None = None
    """Ends the change with this id or, without an id, with this stage and these dates."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.withdrawn and self.id is not None:
            return self
        for name, value in (("stage", self.stage), ("from", self.from_), ("to", self.to)):
            if value is None:
                raise ValueError(f"{name} is missing")
        if not self.withdrawn and self.machines is None and self.hours is None:
            raise ValueError("give machines, hours or both")
        return self


INPUT_MODELS: dict[str, type[InputData]] = {
    model.event_type: model
    for model in (OrderCreated, OrderModified, OrderCancelled, ProductionReported, CapacityChanged)
}
