"""What is kept of a plant between re-solves. It holds dates, so a new holiday shifts nothing.

These models are the stored format: a change to one must still read what older releases wrote.
"""

import math
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, TypeAdapter

from retakt_schemas import Operation, Run
from retakt_schemas.outputs import Reason, ScheduledOrder, UnplannedOrder
from retakt_worker.planning.dispatch import Work
from retakt_worker.planning.history import History
from retakt_worker.planning.timed_routings import Routing

DatedRuns = dict[date, int]


@dataclass(frozen=True, slots=True)
class Terms:
    """A live order, as its events add up."""

    product: str
    quantity: int
    due: date
    available: date | None = None
    weight: int | None = None
    max_periods: int | None = None
    customer_order: str | None = None
    pin: tuple[Run, ...] | None = None
    version: int | None = None
    delivered: int | None = None
    operations: tuple[Operation, ...] | None = None

    @classmethod
    def of(cls, order: ScheduledOrder | UnplannedOrder) -> Self:
        """Those with which an order was published."""
        return cls(**{name: getattr(order, name) for name in cls.__slots__ if hasattr(order, name)})

    def fields(self) -> dict[str, Any]:
        """As an event would set them."""
        return dict(_TERMS.dump_python(self, mode="json", exclude={"version"}, exclude_none=True))

    def as_published(self) -> dict[str, Any]:
        return dict(zip(self.__slots__, _TERM_VALUES(self), strict=True))

    @property
    def delivered_in_full(self) -> bool:
        return bool(self.delivered) and (self.delivered or 0) >= self.quantity


@dataclass(frozen=True, slots=True)
class DatedRun:
    """A run of a routing, with the days of its operations."""

    routing: Routing
    units: int
    begins: date
    days: dict[int, tuple[date, ...]]
    """By operation, ascending. Units that resumed have none for the operations behind them."""
    sets_up: bool = True
    resumed: bool = False
    """Its days are only the soonest: no plan has placed it yet."""

    @property
    def finish(self) -> date:
        return self.days[max(self.days)][-1]

    def next_operation(self, after: date) -> int:
        return next(number for number, days in self.days.items() if days[-1] > after)


@dataclass(slots=True)
class RouteCard:
    """What the plans that took effect had an order do along one routing."""

    product: str
    routing: Routing
    opened: date
    passed: dict[int, DatedRuns] = field(default_factory=dict)
    """By operation, the units that passed it on each day. Under 0, those that began."""
    runs: tuple[DatedRun, ...] = ()
    """Those in process."""
    dropped: date | None = None
    """The last day before its work in process was given up."""


class Found(NamedTuple):
    """Units done elsewhere, with the day on which that came out."""

    day: date
    units: int
    begun: int
    """The units that were thought to have begun by that day."""


@dataclass(slots=True)
class OrderRecord:
    """Enough of an order that an old event cannot bring it back and a new one can."""

    history: History = field(default_factory=History)
    planned: dict[str, DatedRuns] = field(default_factory=dict)
    """By product, what flow lines were planned to make in periods that have begun."""
    cards: tuple[RouteCard, ...] = ()
    reports: dict[date, History] = field(default_factory=dict)
    report_products: dict[date, str] = field(default_factory=dict)
    """What a report that names no product was about, once its period of arrival is over."""
    elsewhere: tuple[tuple[str, tuple[Found, ...]], ...] = ()
    """By product, the baseline's units done elsewhere."""

    @property
    def has_work(self) -> bool:
        return bool(self.planned or self.cards or self.reports)

    def terms(self) -> Terms | None:
        fields = self.history.fields()
        if fields is None:
            return None
        version = self.history.highest_version()
        return _TERMS.validate_python({**fields, **_whole_units(fields), "version": version})


_TERM_VALUES = attrgetter(*Terms.__slots__)
_TERMS = TypeAdapter(Terms)
RECORD = TypeAdapter(OrderRecord)


def _whole_units(fields: dict[str, Any]) -> dict[str, int]:
    """It is what is left that is rounded up: 12.5 of 12.5 delivered leaves nothing."""
    quantity, delivered = fields["quantity"], fields.get("delivered")
    units = {"quantity": math.ceil(quantity)}
    if isinstance(delivered, float):
        left = math.ceil(Decimal(str(quantity)) - Decimal(str(delivered)))
        units["delivered"] = units["quantity"] - left
    return units


class CapacityChange(BaseModel, frozen=True):
    stage: str
    from_: date
    to: date
    machines: int | None = None
    hours: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Line:
    """An order as a plan saw it and, from `runs` on, what that plan decided.

    Plans share a line for as long as it holds, so one that `is` another needs no comparing.
    """

    terms: Terms
    made: DatedRuns = field(default_factory=dict)
    began: tuple[tuple[date, date], ...] = ()
    """For the days in `made`, the day on which those units began, if that is another."""
    in_process: tuple[DatedRun, ...] = ()
    elsewhere: tuple[Found, ...] = ()
    stray_report: tuple[date, int] | None = None
    """The day and the operation of a report on an operation that its routing lacks."""

    runs: DatedRuns = field(default_factory=dict)
    """Those that have not begun, ascending."""
    unbroken: tuple[date, ...] = ()
    """Those of `runs` that skip the setups."""
    own_routing: Routing | None = None
    going_on: tuple[DatedRun, ...] = ()
    """The runs in process, delayed or split where they had to be."""
    unplanned: bool = False
    late_reason: Reason | None = None

    @property
    def done_elsewhere(self) -> int:
        return sum(found.units for found in self.elsewhere) if self.elsewhere else 0

    @property
    def left(self) -> int:
        """The units that have not begun."""
        left = self.terms.quantity - self.done_elsewhere - sum(self.made.values())
        for run in self.in_process:
            left -= run.units
        return max(0, left)

    def is_open(self) -> bool:
        return bool(self.in_process) or self.left > 0

    def same_work(self, other: "Line") -> bool:
        """Whether the same units are made and in process."""
        return self.made == other.made and self.in_process == other.in_process

    def same_facts(self, other: "Line") -> bool:
        """Whether all that a plan is made from is the same, but for the terms."""
        rest = self.elsewhere == other.elsewhere and self.stray_report == other.stray_report
        return rest and self.same_work(other)

    def finishing(self) -> DatedRuns:
        """The units that its plan has still to finish, by day."""
        units = dict(self.runs) if self.going_on else self.runs
        for run in self.going_on:
            units[run.finish] = units.get(run.finish, 0) + run.units
        return units


class Plan(BaseModel):
    """A revision with the inputs that it was made from."""

    lines: dict[str, Line] = {}
    fingerprint: str = ""
    capacity: list[CapacityChange] = []
    max_earliness: int | None = None
    """Set from the first plan with open orders on."""
    dates: tuple[date, ...] = ()
    """Its working days, by which the operations of its runs are counted back."""
    routings: dict[str, Routing] = {}
    """By product. Its runs begin with these, whatever the plant file has come to say."""


class Published(BaseModel):
    """What the next revision is compared with, besides the plan."""

    epoch: int
    effective_from: date
    order_ids: set[str] = set()
    surplus: dict[str, int] = {}


class PlantState(BaseModel):
    """All that a re-solve reads. Closed orders are stored apart."""

    revision: int = 0
    begun_through: date | None = None
    """The last working day whose plan counts as made."""
    running: tuple[Work, ...] | None = None
    """That day's work, closed orders' too. Format 1 did not keep it."""
    orders: dict[str, OrderRecord] = {}
    capacity: dict[str, History] = {}
    closed_surplus: dict[str, int] = {}
    """By product, the surplus of the closed orders."""
    baseline: Plan = Plan()
    latest: Plan = Plan()
    published: Published | None = None
