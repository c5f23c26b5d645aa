"""What a plant has been told of its orders, and what its worker has confirmed."""

import copy
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

from retakt_schemas import InvalidEventError, Plant, ScheduleUpdated
from retakt_schemas.decoding import InputEvent
from retakt_schemas.outputs import ScheduledOrder, UnplannedOrder
from retakt_worker.planning.book import Book
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.history import Edit, History
from retakt_worker.planning.state import Terms

Fields = dict[str, Any]
"""An order's fields as JSON values, without those that are not set."""

_LONG_AGO = datetime(1970, 1, 1, tzinfo=UTC)


class KnownOrders:
    """Neither source is enough alone: Kafka forgets old events, and the worker may lag."""

    def __init__(self, plant: Plant) -> None:
        self._gate, self._calendar = Gate(plant), Calendar(plant)
        self._histories: defaultdict[str, History] = defaultdict(History)
        self._first_sent: dict[str, datetime] = {}
        self._confirmed: dict[str, Terms] = {}
        self._open: set[str] = set()
        self.confirmed_at: datetime | None = None
        """Orders sent before this are in the worker's account, unless they are finished."""
        self.hidden = False
        """Set if neither source could be read, so that any order may exist."""

    def add_event(self, event: InputEvent, sent: datetime) -> None:
        """An event that is still on an input topic."""
        try:
            change = self._gate.admit(event, sent, sent)
        except InvalidEventError:  # another plant's
            return
        if change.order_id is not None and change.report_date is None:
            self._histories[change.order_id].add(change.edit)
            first = self._first_sent.get(change.order_id, sent)
            self._first_sent[change.order_id] = min(first, sent)

    def add_schedule(self, schedule: ScheduleUpdated, published: datetime, now: datetime) -> None:
        calendar = self._calendar
        first = calendar.on_or_after(schedule.effective_from)
        # Days pass without a revision. Counted from publication, they also suit a manual clock.
        passed = calendar.first_unbegun(now) - max(calendar.first_unbegun(published), first)
        today = calendar.day(first + max(passed, 0))
        orders: list[ScheduledOrder | UnplannedOrder] = [*schedule.orders, *schedule.unplanned]
        for order in orders:
            self._confirmed[order.order_id] = Terms.of(order)
        self._open |= {order.order_id for order in schedule.unplanned}
        self._open |= {order.order_id for order in schedule.orders if order.runs[-1].date >= today}
        self.confirmed_at = published - timedelta(seconds=schedule.solve.seconds)

    def add_book(self, book: Book, now: datetime) -> None:
        for order_id, record in book.state.orders.items():
            history = self._histories[order_id]
            history.stamps += record.history.stamps
            for edit in record.history.edits:
                history.add(edit)
        for order_id, line in book.lines().items():
            self._confirmed[order_id] = line.terms
            if line.is_open():
                self._open.add(order_id)
        if book.state.revision:
            self.confirmed_at = now

    def ids(self) -> list[str]:
        return sorted(self._histories.keys() | self._confirmed.keys())

    def confirmed(self, order_id: str) -> Fields | None:
        if (terms := self._confirmed.get(order_id)) is None:
            return None
        return _set(terms.fields())

    def expected(self, order_id: str) -> Fields | None:
        """The order once the worker has read every event; None if it is unknown or cancelled."""
        history = self._histories.get(order_id, History())
        confirmed = self.confirmed(order_id)
        if confirmed and not any(edit.kind == "created" for edit in history.edits):
            version = self._confirmed[order_id].version
            history = copy.deepcopy(history)
            history.add(Edit(kind="created", time=_LONG_AGO, version=version, fields=confirmed))
        fields = history.fields()
        return fields and _set(fields)

    def is_open(self, order_id: str) -> bool:
        """Whether some of it is still to be made."""
        expected, confirmed = self.expected(order_id), self.confirmed(order_id)
        if expected is None or expected.get("delivered", 0) >= expected["quantity"]:
            return False
        if confirmed:
            return order_id in self._open or expected["quantity"] > confirmed["quantity"]
        sent = self._first_sent.get(order_id, _LONG_AGO)
        return self.confirmed_at is None or sent >= self.confirmed_at

    def last_time(self, order_id: str) -> datetime:
        """An event with no version must be later than this to have the last word."""
        history = self._histories.get(order_id, History())
        times = [edit.time for edit in history.edits] + [time for time, _ in history.stamps]
        return max(times, default=_LONG_AGO)


def _set(fields: Fields) -> Fields:
    return {k: v for k, v in fields.items() if v is not None and (k, v) != ("delivered", 0)}
