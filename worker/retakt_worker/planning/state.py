"""What is kept of a plant between re-solves. It holds dates, so a new holiday shifts nothing.

These models are the stored format: a change to one must still read what older releases wrote.
"""

import math
from datetime import date
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, Field

from retakt_schemas import Run
from retakt_schemas.outputs import Reason
from retakt_worker.planning.history import History

DatedRuns = dict[date, int]


class Terms(BaseModel, frozen=True):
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


class OrderRecord(BaseModel):
    """Enough of an order that an old event cannot bring it back and a new one can."""

    history: History = Field(default_factory=History)
    planned: dict[str, DatedRuns] = {}
    """By product, what was planned for periods that have begun."""
    reports: dict[date, History] = {}
    report_products: dict[date, str] = {}
    """What a report that names no product was about, once its period of arrival is over."""

    def terms(self) -> Terms | None:
        fields = self.history.fields()
        if fields is None:
            return None
        version = self.history.highest_version()
        return Terms.model_validate({**fields, **_whole_units(fields), "version": version})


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


class Line(BaseModel):
    """An order as a plan saw it."""

    terms: Terms
    made: DatedRuns = {}
    runs: DatedRuns = {}
    """Those in periods that have not begun."""
    unplanned: bool = False
    late_reason: Reason | None = None

    def is_open(self) -> bool:
        return self.terms.quantity > sum(self.made.values())


class Plan(BaseModel):
    """A revision with the inputs that it was made from."""

    lines: dict[str, Line] = {}
    fingerprint: str = ""
    capacity: list[CapacityChange] = []
    max_earliness: int | None = None
    """Set from the first plan with open orders on."""


class Published(BaseModel):
    """What the next revision is compared with, besides the plan."""

    epoch: int
    effective_from: date
    order_ids: list[str] = []
    surplus: dict[str, int] = {}


class PlantState(BaseModel):
    """All that a re-solve reads. Closed orders are stored apart."""

    revision: int = 0
    begun_through: date | None = None
    """The last working day whose plan counts as made."""
    orders: dict[str, OrderRecord] = {}
    capacity: dict[str, History] = {}
    closed_surplus: dict[str, int] = {}
    """By product, the surplus of the closed orders."""
    baseline: Plan = Plan()
    latest: Plan = Plan()
    published: Published | None = None
