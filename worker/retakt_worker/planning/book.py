"""A plant's order book: merging changes, and moving on from one period to the next."""

from collections import Counter
from collections.abc import Iterable, MutableMapping
from datetime import date, datetime

from retakt_schemas import Plant
from retakt_worker.planning import production
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Change, is_spent
from retakt_worker.planning.history import History
from retakt_worker.planning.state import CapacityChange, Line, OrderRecord, PlantState, Terms


class Book:
    """Works on `state` and `closed` in place.

    `closed` needs only the stored records of the orders that the changes name. Reopened
    orders leave it and newly closed ones enter it.
    """

    def __init__(
        self, plant: Plant, state: PlantState, closed: MutableMapping[str, OrderRecord]
    ) -> None:
        self.plant, self.state, self.closed = plant, state, closed
        self.calendar = Calendar(plant)

    @property
    def now(self) -> int:
        """The first period that may still change."""
        begun = self.state.begun_through
        return self.calendar.on_or_before(begun) + 1 if begun else 1

    def absorb(self, changes: Iterable[Change], now: int) -> None:
        """Merge the changes of period `now`, or of the book's own if that is later."""
        if now > 1:
            self.begin_through(self.calendar.day(now - 1))
        for change in changes:
            self._history(change).add(change.edit)

    def keep_begun_work(self, clock: datetime | None) -> None:
        """Work that has begun stays made, even if a new plant file has no period on its day."""
        calendar = self.calendar
        days = {day for line in self.state.latest.lines.values() for day in line.runs}
        dropped = [day for day in days if not calendar.is_worked(day)]
        if begun := [day for day in dropped if clock and calendar.day_begins(day) <= clock]:
            self.begin_through(max(begun))

    def begin_through(self, day: date) -> None:
        """Let the latest plan take effect: its work up to `day` is made, the rest is baseline."""
        state = self.state
        if state.begun_through and day <= state.begun_through:
            return
        state.begun_through = day
        for order_id, line in state.latest.lines.items():
            if begun := {run: units for run, units in line.runs.items() if run <= day}:
                state.orders[order_id].planned.setdefault(line.terms.product, {}).update(begun)
                line.made = line.made | begun
                line.runs = {run: units for run, units in line.runs.items() if run > day}
        for order_id, record in list(state.orders.items()):
            self._end_period(order_id, record)
        state.baseline = state.latest.model_copy(update={"lines": dict(state.latest.lines)})
        state.capacity = {k: edits for k, edits in state.capacity.items() if not is_spent(k, day)}

    def close_cancelled(self) -> None:
        """An order that no plan has and nothing was made of need not wait for its period to end.

        Otherwise a day of many short-lived orders would grow the state that each re-solve reads.
        """
        state = self.state
        for name in state.orders.keys() - state.latest.lines.keys() - state.baseline.lines.keys():
            record = state.orders[name]
            if not (record.planned or record.reports) and record.history.fields() is None:
                self.closed[name] = state.orders.pop(name)

    def record(self, order_id: str) -> OrderRecord:
        """An order's record, brought back into the book if it was closed."""
        state = self.state
        if order_id not in state.orders:
            record = self.closed.pop(order_id) if order_id in self.closed else OrderRecord()
            state.orders[order_id] = record
            terms = record.terms()
            if excess := self._surplus(record, terms):
                state.closed_surplus = dict(Counter(state.closed_surplus) - excess)
            if terms:
                line = self.line(record, terms)
                state.baseline.lines[order_id] = state.latest.lines[order_id] = line
        return state.orders[order_id]

    def line(self, record: OrderRecord, terms: Terms) -> Line:
        made = production.made(record, terms, self.calendar)
        return Line(terms=terms, made=made.get(terms.product, {}))

    def lines(self) -> dict[str, Line]:
        """The live orders in the order of their ids, as yet without runs."""
        orders = self.state.orders
        return {name: self.line(orders[name], terms) for name, terms in self.live_orders().items()}

    def live_orders(self) -> dict[str, Terms]:
        records = sorted(self.state.orders.items())
        return {order_id: terms for order_id, record in records if (terms := record.terms())}

    def matters(self, line: Line | None) -> bool:
        """Whether an order is open or not yet due."""
        if line is None:
            return False
        return line.is_open() or self.calendar.on_or_before(line.terms.due) >= self.now

    def capacity_changes(self) -> list[CapacityChange]:
        """Those in force, oldest first, so that a later one wins where they overlap."""
        last = [(history.ordered()[-1], key) for key, history in self.state.capacity.items()]
        today = self.calendar.day(self.now).isoformat()
        return [
            CapacityChange.model_validate(edit.fields)
            for edit, _ in sorted(last, key=lambda pair: (pair[0].time, pair[1]))
            if edit.kind == "created" and edit.fields["to"] >= today
        ]

    def surplus(self) -> dict[str, int]:
        total = Counter(self.state.closed_surplus)
        for record in self.state.orders.values():
            if record.planned or record.reports:
                total.update(self._surplus(record, record.terms()))
        return dict(total)

    def _surplus(self, record: OrderRecord, terms: Terms | None) -> Counter[str]:
        if not record.history.edits:  # a report that waits for its order
            return Counter()
        return production.surplus(production.made(record, terms, self.calendar), terms)

    def _history(self, change: Change) -> History:
        if change.order_id is None:
            return self.state.capacity.setdefault(str(change.capacity_key), History())
        record = self.record(change.order_id)
        if change.report_date is None:
            return record.history
        return record.reports.setdefault(change.report_date, History())

    def _end_period(self, order_id: str, record: OrderRecord) -> None:
        state, terms = self.state, record.terms()
        for day in record.reports:
            if product := production.own_product(record, day, terms):
                record.report_products[day] = product
        # A cancellation that no revision has published yet keeps the order in the book.
        if self.matters(state.latest.lines.get(order_id)):
            return
        if not self.matters(self.line(record, terms) if terms else None):
            if excess := self._surplus(record, terms):
                state.closed_surplus = dict(Counter(state.closed_surplus) + excess)
            state.latest.lines.pop(order_id, None)
            self.closed[order_id] = state.orders.pop(order_id)
