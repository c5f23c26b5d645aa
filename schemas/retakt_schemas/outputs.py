"""The `data` of the events that the worker publishes."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from retakt_schemas.fields import AsNumber, optional
from retakt_schemas.inputs import Payload, Run
from retakt_schemas.routing import Operation


class Reason(Payload):
    """A cause, for a program and for a planner."""

    code: str
    """See the documentation of the field that holds it. Later releases may add codes."""
    text: str
    stage: str | None = optional()
    dates: tuple[dt.date, ...] | None = optional()
    hours_needed: float | None = optional()
    hours_free: float | None = optional()


class ScheduledOrder(Payload):
    """An open order with all runs of its current product, past ones too."""

    order_id: str
    version: int | None
    product: str
    quantity: int
    due: dt.date
    late: bool
    change: Literal["new", "changed", "moved", "same"]
    """Compared with the previous revision."""
    runs: tuple[Run, ...]
    available: dt.date | None = optional()
    weight: int | None = optional()
    max_periods: int | None = optional()
    customer_order: str | None = optional()
    pin: tuple[Run, ...] | None = optional()
    delivered: int | None = optional()
    operations: tuple[Operation, ...] | None = optional()
    """Its own routing, as its events gave it."""
    done_elsewhere: int | None = optional()
    """The delivered units that none of its runs made."""
    late_reason: Reason | None = optional()
    """Codes: overdue, in_process, lead, material, too_large, policy, pin, move_cost, capacity."""
    freed: Reason | None = optional()
    """Why it was planned again although the policy keeps it. Codes: capacity, pin, calendar."""
    pin_ignored: Reason | None = optional()
    """Codes: quantity, material, shape, capacity, calendar, past, beyond_horizon."""
    report_ignored: Reason | None = optional()
    """Why a production report does not count. Code: unknown_operation."""


class RemovedOrder(Payload):
    """An order of the previous revision that is no longer open."""

    order_id: str
    reason: Literal["finished", "cancelled"]


class UnplannedOrder(Payload):
    """An open order that cannot be made."""

    order_id: str
    reason: str
    """A sentence."""
    code: str
    """One of unknown_product, unknown_stage, routing_too_long, no_capacity, beyond_horizon,
    too_many_orders."""
    version: int | None
    product: str
    quantity: int
    due: dt.date
    delivered: int | None = optional()
    operations: tuple[Operation, ...] | None = optional()
    runs: tuple[Run, ...] | None = optional()
    """Its runs so far, if one is in process and goes on."""


class Solve(Payload):
    status: Literal["optimal", "feasible"]
    """`optimal` if both bounds are met."""
    objective: int
    """The total weight of the late orders."""
    bound: int
    """No valid schedule has a lower objective."""
    earliness_bound: int | None
    """Set where this re-solve chose `max_earliness`: no lower one keeps the objective."""
    seconds: float
    cost: float | None = optional()
    """Of a steady plant: the price of the late orders and of the moves."""


class DispatchRow(Payload):
    """The work of one operation of an order on one day."""

    order_id: str
    product: str
    operation: int
    """Its place in the routing, from 1."""
    stage: str
    date: dt.date
    quantity: int
    """The units being worked on."""
    hours: float


class TimedOperation(Payload):
    """An operation, timed from the end of its run."""

    operation: int
    stage: str | None = optional()
    lag: int
    """Its last period is this many before the run's `date`."""
    periods: int
    lags: tuple[int, ...] | None = optional()
    """The lag of each of its periods, if a breakdown has interrupted it."""
    seconds: Annotated[Decimal, AsNumber]
    setup: Annotated[Decimal, AsNumber]


class TimedRouting(Payload):
    """The operations of the runs that name its `id`, or else of its `product`'s runs."""

    id: str | None = optional()
    product: str | None = optional()
    lead: int
    operations: tuple[TimedOperation, ...]


class StageLoad(Payload):
    """Machine hours of one stage on each of the revision's `dates`."""

    stage: str
    hours: tuple[float, ...]
    capacity: tuple[float, ...]


class OutputData(Payload):
    event_type: ClassVar[str]
    shared_out: ClassVar[tuple[str, ...]]
    """The lists that the parts of a large message share out."""

    plant: str
    epoch: int
    """Rises when the store was rolled back. Keep the greatest (epoch, revision)."""
    revision: int
    part: int = 1
    parts: int = 1
    effective_from: dt.date
    dates: tuple[dt.date, ...]
    """The working days from `effective_from` to the end of the horizon."""


class ScheduleUpdated(OutputData):
    """A complete schedule."""

    event_type = "retakt.schedule.updated.v1"
    shared_out = ("orders", "removed", "unplanned", "load", "dispatch", "routings")

    policy: Literal["REALL", "REMAT", "RENON"]
    max_earliness: int
    horizon_end: dt.date
    late: int
    solve: Solve
    orders: tuple[ScheduledOrder, ...]
    removed: tuple[RemovedOrder, ...]
    unplanned: tuple[UnplannedOrder, ...]
    load: tuple[StageLoad, ...]
    dispatch: tuple[DispatchRow, ...] = ()
    """The work of the period that is running, the one before `effective_from`."""
    routings: tuple[TimedRouting, ...] = ()
    """From these follows the work of every later period."""


class ProductInventory(Payload):
    """Units of one product at the end of each of the snapshot's `dates`."""

    product: str
    material_adjustment: int
    """Material to supply (positive) or left over (negative) because orders changed."""
    surplus: int
    """Units made that no order wants any more."""
    input: tuple[int, ...]
    """Material waiting to be processed."""
    output: tuple[int, ...]
    """Finished units waiting for their due date."""
    total: tuple[int, ...]


class InventorySnapshot(OutputData):
    """The inventory that a revision leads to. A product with only zeros is left out."""

    event_type = "retakt.inventory.snapshot.v1"
    shared_out = ("products",)

    products: tuple[ProductInventory, ...]


OUTPUT_MODELS: dict[str, type[OutputData]] = {
    model.event_type: model for model in (ScheduleUpdated, InventorySnapshot)
}
