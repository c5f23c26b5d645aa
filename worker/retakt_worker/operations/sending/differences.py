"""The events that bring a plant's orders into line with an order file.

They carry no version. Each takes its order's highest, so it overrides what came before, and the
order system's next version overrides it.
"""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime

from retakt_schemas import OrderCancelled, OrderCreated, OrderModified, Plant
from retakt_schemas.inputs import OrderData
from retakt_worker.importing.orders.order_reader import OrderFile
from retakt_worker.operations.sending.events import TICK, Outgoing, message
from retakt_worker.operations.sending.known import Fields, KnownOrders
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.row_orders import ID_JOINER


@dataclass
class Differences:
    """The lists have order ids."""

    events: list[OrderData] = field(default_factory=list)
    new: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)
    """Sent like this before, but not confirmed: finished, not yet planned, or never received."""
    cancelled: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """Open, although the file has them closed or not at all."""

    def messages(self, known: KnownOrders, now: datetime) -> list[Outgoing]:
        return [message(e, max(now, known.last_time(e.order_id) + TICK)) for e in self.events]


def differences(
    plant: Plant, file: OrderFile, known: KnownOrders, cancel_missing: bool
) -> Differences:
    found, calendar = Differences(), Calendar(plant)
    former = _former_ids(file, known)
    for order in file.orders:
        order_id = former.get(order.order_id, order.order_id)
        values = {name: getattr(order, name) for name in file.fields}
        for name, value in values.items():
            if isinstance(value, date):
                values[name] = calendar.local_date(value).isoformat()
        if file.remainders:
            values |= _whole(order.quantity, known.expected(order_id), order.product)
        if "delivered" in values:
            values["delivered"] = values["delivered"] or None
        _compare(found, {"plant": plant.id, "order_id": order_id}, values, known)
    for order_id in _absent(file, known):
        # Cancelling a finished order would turn the goods that were shipped into surplus.
        is_open = known.is_open(order_id)
        if file.ended.get(order_id) == "cancelled" or (is_open and cancel_missing):
            found.cancelled.append(order_id)
            found.events.append(OrderCancelled(plant=plant.id, order_id=order_id))
        elif is_open:
            found.kept.append(order_id)
    return found


def _whole(left: int, before: Fields | None, product: str) -> Fields:
    """Open units as a quantity and its delivered part, from which the worker subtracts only once.

    Fewer than before count as delivered, and more as ordered.
    """
    if before is None or before["product"] != product:
        return {"quantity": left, "delivered": 0}
    delivered = max(before.get("delivered", 0), before["quantity"] - left)
    return {"quantity": delivered + left, "delivered": delivered}


def _compare(found: Differences, names: Fields, values: Fields, known: KnownOrders) -> None:
    def agrees(fields: Fields | None) -> bool:
        return fields is not None and all(fields.get(k) == value for k, value in values.items())

    order_id = names["order_id"]
    expected, confirmed = known.expected(order_id), known.confirmed(order_id)
    # No plan lists an order that is delivered in full.
    is_done = confirmed is None and (values.get("delivered") or 0) >= values["quantity"]
    if agrees(expected) and (agrees(confirmed) or is_done):
        found.unchanged.append(order_id)
        return
    kind = found.repeated if agrees(expected) else found.changed if expected else found.new
    kind.append(order_id)
    # Either way, a pin or a weight that the file has no column for is kept.
    if expected and confirmed:
        found.events.append(OrderModified.model_validate(names | values))
    else:
        fields = {k: v for k, v in ((expected or {}) | values).items() if v is not None}
        found.events.append(OrderCreated.model_validate(names | fields))


def _former_ids(file: OrderFile, known: KnownOrders) -> dict[str, str]:
    """Schedule lines that the plant has without their number, as from an export that lacked it."""
    taken = {order.order_id for order in file.orders} | file.ended.keys()
    former = {}
    for order in file.orders:
        if order.order_id not in file.later_lines or known.expected(order.order_id):
            continue
        shorter = order.order_id.rpartition(ID_JOINER)[0]
        before = known.expected(shorter) if shorter not in taken else None
        if before and (before["product"], before["due"]) == (order.product, str(order.due)):
            former[order.order_id] = shorter
            taken.add(shorter)
    return former


def _absent(file: OrderFile, known: KnownOrders) -> list[str]:
    present = {order.order_id for order in file.orders} | {*_former_ids(file, known).values()}
    live = file.ended if known.hidden else filter(known.expected, known.ids())
    return [name for name in live if name not in present]


def respelt_ids(file: OrderFile, known: KnownOrders) -> dict[str, str]:
    """New ids that look like known ones which the file lacks. Both would be made."""
    alike, first_parts = {}, defaultdict(list)
    for order_id in _absent(file, known):
        if order_id not in file.ended:
            alike[_loosely(order_id)] = order_id
            first_parts[_loosely(order_id).rpartition(ID_JOINER)[0]].append(order_id)
    respelt = {}
    for order in file.orders:
        loose = _loosely(order.order_id)
        shorter = alike.get(loose.rpartition(ID_JOINER)[0])
        if shorter and order.order_id in file.later_lines and not known.is_open(shorter):
            continue  # The delivery before it was made.
        old = alike.get(loose) or shorter or next(iter(first_parts.get(loose, ())), None)
        if old and not known.expected(order.order_id):
            respelt[order.order_id] = old
    return respelt


def _loosely(order_id: str) -> str:
    return re.sub(r"(?<![^/])0+(?=\d)", "", unicodedata.normalize("NFKC", order_id).casefold())
