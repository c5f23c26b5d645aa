"""The plant file."""

from collections import Counter
from collections.abc import Iterator
from datetime import time
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from retakt_schemas.faults import nearest
from retakt_schemas.fields import (
    MAX_PERIODS,
    MAX_QUANTITY,
    Day,
    Hours,
    Lower,
    Machines,
    Periods,
    Policy,
    Seconds,
    Text,
    Whole,
    check_year,
    shown,
)
from retakt_schemas.routing import Operation, Operations, read_routing
from retakt_schemas.row_mapping import OrderFileSettings
from retakt_schemas.sources import Sources
from retakt_schemas.time_zones import TimeZone
from retakt_schemas.toml_table import Table

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MOVE_COST = {"fewest_late": 0.25, "steady": 1.0}
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _weekday(value: Any) -> Any:
    name = value.strip().lower() if isinstance(value, str) else value
    return name[:3] if name in _FULL_NAMES else name


Weekday = Annotated[
    Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"], BeforeValidator(_weekday)
]
Wait = Annotated[float, Field(ge=0, le=86_400)]


class Calendar(Table):
    timezone: TimeZone
    """An IANA zone name."""
    start: Day
    """Period 1 is the first working day on or after this date."""
    workdays: tuple[Weekday, ...] = Field(("mon", "tue", "wed", "thu", "fri"), min_length=1)
    holidays: tuple[Day, ...] = Field((), max_length=20_000)
    extra_days: tuple[Day, ...] = Field((), max_length=20_000)
    """Worked although not a workday."""
    day_starts: time = time()
    """When a period begins, in plant time."""

    @field_validator("start")
    @classmethod
    def _plausible_start(cls, start: Day) -> Day:
        check_year(start)
        return start

    @field_validator("day_starts", mode="before")
    @classmethod
    def _clock_time(cls, value: Any) -> time:
        try:
            clock = value if isinstance(value, time) else time.fromisoformat(value.strip().zfill(5))
            if clock.tzinfo is None:
                return clock
        except (AttributeError, ValueError):
            pass
        raise ValueError(f"{shown(value)} is not a time of day like 06:00:00")


class Debounce(Table):
    mode: Annotated[Literal["quiet", "period"], Lower] = "quiet"
    """Re-solve when the events pause, or only at each cut-off."""
    quiet_seconds: Wait = 2
    max_wait_seconds: Wait = 30
    """The longest that a stream which never pauses goes unplanned."""
    lead_seconds: Wait = 60
    """How long before a period begins its cut-off falls."""


class Stage(Table):
    id: Text
    machines: Machines
    hours: Hours
    """For each machine and period."""


class Product(Table):
    id: Text
    lot: Annotated[int, Field(ge=1, le=MAX_QUANTITY), Whole] = 1
    """The least portion of a split order."""
    seconds: dict[str, Seconds] = Field(default_factory=dict)
    """A flow line: the seconds for each unit, by stage, all in one period."""
    operations: Operations | None = None
    """A routing, in place of `seconds`."""

    @field_validator("seconds")
    @classmethod
    def _takes_time(cls, seconds: dict[str, Seconds]) -> dict[str, Seconds]:
        if seconds and not any(seconds.values()):
            raise ValueError("the product takes no time at any stage")
        return seconds

    @field_validator("operations", mode="wrap")
    @classmethod
    def _routing(
        cls, value: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        owner, known = f"product {shown(info.data.get('id'))}", Operation.model_fields
        for number, operation in enumerate(value if isinstance(value, list) else (), 1):
            for key in operation if isinstance(operation, dict) else ():
                if key not in known:
                    cause = f"unknown key {shown(key)}{nearest(key, known)}"
                    raise ValueError(f"{owner}, operation {number}: {cause}")
        return read_routing(value, validate, owner)

    @model_validator(mode="after")
    def _one_routing(self) -> Self:
        if self.seconds and self.operations:
            raise ValueError(f"product {shown(self.id)} has both seconds and operations: keep one")
        if not (self.seconds or self.operations):
            raise ValueError(f"product {shown(self.id)} needs seconds or operations")
        return self


class CapacityException(Table):
    stage: Text
    from_: Day = Field(alias="from")
    to: Day
    machines: Machines | None = None
    hours: Hours | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.to < self.from_:
            raise ValueError(f"'to' ({self.to}) is before 'from' ({self.from_})")
        if self.machines is None and self.hours is None:
            raise ValueError("give machines, hours or both")
        return self


class Plant(Table):
    """A plant: its calendar, stages and products, and how it is to be planned."""

    id: Text
    policy: Policy = "REALL"
    max_earliness: Literal["auto"] | Periods = "auto"
    """How many periods before its due date an order's material arrives."""
    timing: Annotated[Literal["early", "late"], Lower] = "early"
    objective: Annotated[Literal["fewest_late", "steady"], Lower] = "fewest_late"
    """The least late weight whatever it moves, or a price on lateness and on moves."""
    late_cost: float = Field(10, ge=0, le=10**6)
    """For a steady plant: the periods of lateness that being late at all is worth."""
    move_cost: float = Field(
        default_factory=lambda plant: MOVE_COST[plant["objective"]], ge=0, le=10**6
    )
    """The periods of lateness that a move is worth: by default 0.25, or 1 if steady."""
    fractions: Annotated[Literal["refuse", "round_up"], Lower] = "refuse"
    """What to do with a quantity such as 12.5."""
    time_limit: float = Field(30, gt=0, le=86_400)
    """Seconds for one re-solve."""
    calendar: Calendar
    debounce: Debounce = Debounce()
    stages: tuple[Stage, ...] = Field(min_length=1, max_length=1_000)
    products: tuple[Product, ...] = Field((), max_length=100_000)
    capacity: tuple[CapacityException, ...] = Field((), max_length=20_000)
    """Exceptions, both dates included. A later entry wins."""
    order_file: OrderFileSettings = OrderFileSettings()
    """How this plant's order exports are read."""
    sources: Sources = ()
    """Database tables whose rows are orders."""

    @field_validator("max_earliness", mode="before")
    @classmethod
    def _auto_or_periods(cls, value: Any) -> Any:
        if isinstance(value, str) and value.strip().lower() == "auto":
            return "auto"
        try:
            return TypeAdapter(Periods).validate_python(value)
        except ValidationError:
            wanted = f'"auto" or a whole number from 1 to {MAX_PERIODS}'
            raise ValueError(f"should be {wanted}, not {shown(value)}") from None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if fault := next(self._faults(), None):
            raise ValueError(fault)
        return self

    def _faults(self) -> Iterator[str]:
        for table, rows in (("stages", self.stages), ("products", self.products)):
            for name, count in Counter(row.id for row in rows).items():
                if count > 1:
                    yield f"{table}: the id {shown(name)} is used {count} times"
        stages = {stage.id: stage for stage in self.stages}
        uses = [(f"product {shown(p.id)}", stage) for p in self.products for stage in p.seconds]
        uses += [
            (f"product {shown(product.id)}, operation {number}", operation.stage)
            for product in self.products
            for number, operation in enumerate(product.operations or (), 1)
            if operation.stage is not None
        ]
        uses += [(f"capacity[{n}]", entry.stage) for n, entry in enumerate(self.capacity, 1)]
        for where, stage in uses:
            if stage not in stages:
                yield f"{where}: unknown stage {shown(stage)}{nearest(stage, stages)}"
