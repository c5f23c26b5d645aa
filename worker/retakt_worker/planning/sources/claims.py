"""Turning what rows say of their orders into the changes that the book takes."""

from datetime import UTC, datetime, timedelta

from retakt_schemas import OrderCancelled, OrderCreated, OrderModified
from retakt_schemas.decoding import InputEvent
from retakt_schemas.inputs import OrderData
from retakt_worker.planning.changes import Change, Gate
from retakt_worker.planning.sources.ledger import Ledger, SourcedOrder
from retakt_worker.planning.sources.verdicts import Fields

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NEW = SourcedOrder({}, 0, None)


class Claims:
    """A row claims the order that it gives.

    Two rows can claim one: where a line is saved under a new key, its insert may be read before
    its delete, which must then cancel nothing.
    """

    def __init__(self, ledger: Ledger, gate: Gate) -> None:
        self._ledger, self._gate = ledger, gate
        self.changes: list[Change] = []

    def held_by(self, row: str) -> Fields | None:
        order_id = self._ledger.claims.get(row)
        order = self._ledger.orders.get(order_id) if order_id else None
        return order.claims.get(row) if order else None

    def set(self, row: str, fields: Fields | None, time_ms: int) -> None:
        """None withdraws the row's claim. If the plant refuses the order, nothing changes."""
        held = self.held_by(row)
        if fields == held:
            return
        if fields:
            self._claim(fields["order_id"], row, fields, time_ms)
        if held and not (fields and fields["order_id"] == held["order_id"]):
            self._claim(held["order_id"], row, None, time_ms)
        self._ledger.claims.put(row, fields["order_id"] if fields else None)

    def account_for(self, order_id: str, time_ms: int) -> None:
        """Cancel an order that no row has claimed yet, so that it is not taken to be lost."""
        if self._ledger.orders.get(order_id) is None:
            self._tell(OrderCancelled(order_id=order_id), time_ms * 1000)
            self._ledger.orders.put(order_id, _NEW._replace(time_us=time_ms * 1000))

    def _claim(self, order_id: str, row: str, fields: Fields | None, time_ms: int) -> None:
        order = self._ledger.orders.get(order_id) or _NEW
        claims = {other: theirs for other, theirs in order.claims.items() if other != row}
        if fields:
            claims[row] = fields
        before, after = order.fields, order._replace(claims=claims).fields
        time_us, version = order.time_us, order.version
        if after != before:
            # The book ranks changes by version and time, so neither may fall.
            time_us = max(time_ms * 1000, time_us + 1)
            if after and "version" in after:
                version = max(after["version"], version or 0)
            self._tell(_event(order_id, before, after, version), time_us)
        self._ledger.counts["duplicate"] += max(len(claims), 1) - max(len(order.claims), 1)
        self._ledger.orders.put(order_id, SourcedOrder(claims, time_us, version))

    def _tell(self, event: OrderData, time_us: int) -> None:
        time = _EPOCH + timedelta(microseconds=time_us)
        self.changes.append(self._gate.admit(InputEvent(event), time, None))


def _event(
    order_id: str, before: Fields | None, after: Fields | None, version: int | None
) -> OrderData:
    if after is None:
        return OrderCancelled(order_id=order_id, version=version)
    if before is None:
        return OrderCreated.model_validate(after | {"version": version})
    # Not a new `created`, which would undo what events have set, such as a planner's pin.
    return OrderModified.model_validate(dict.fromkeys(before) | after | {"version": version})
