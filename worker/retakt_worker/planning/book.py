"""A plant's order book: merging changes, and moving on from one period to the next."""

from collections import Counter
from collections.abc import Iterable, Mapping, MutableMapping
from datetime import date, datetime

from retakt_schemas import Plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Change, is_spent
from retakt_worker.planning.dispatch import Work
from retakt_worker.planning.history import History
from retakt_worker.planning.memos import Memos
from retakt_worker.planning.plants import fingerprint
from retakt_worker.planning.production import Production, own_product
from retakt_worker.planning.state import CapacityChange, Line, OrderRecord, Plan, PlantState, Terms
from retakt_worker.planning.taking_effect import TakingEffect, flow_work
from retakt_worker.planning.timed_routings import TimedRoutings


class Book:
    """Works on `state` and `closed` in place, and looks again only at the orders that change.

    `closed` needs only the stored records of the orders that the changes name. Reopened
    orders leave it and newly closed ones enter it.
    """

    def __init__(
        self, plant: Plant, state: PlantState, closed: MutableMapping[str, OrderRecord]
    ) -> None:
        self.plant, self.state, self.closed = plant, state, closed
        self.calendar, self.routings = Calendar(plant), TimedRoutings(plant)
        self.memos = Memos()
        self.edited: set[str] = set()
        """The orders whose records have changed. Whoever stores them empties it."""
        self._fingerprint: tuple[Plant, str] | None = None
        self._unread = set(state.orders)
        self._news: dict[str, Line | None] = {}
        self._surplus: dict[str, Counter[str]] = {}

    @property
    def fingerprint(self) -> str:
        """That of `plant`, which a caller may replace with one that has other options."""
        if self._fingerprint is None or self._fingerprint[0] is not self.plant:
            self._fingerprint = self.plant, fingerprint(self.plant)
        return self._fingerprint[1]

    @property
    def now(self) -> int:
        """The first period that may still change."""
        begun = self.state.begun_through
        return self.calendar.on_or_before(begun) + 1 if begun else 1

    @property
    def today(self) -> date:
        """The last day that has begun."""
        return self.state.begun_through or date.min

    def absorb(self, changes: Iterable[Change], now: int) -> None:
        """Merge the changes of period `now`, or of the book's own if that is later."""
        if now > 1:
            self.begin_through(self.calendar.day(now - 1))
        for change in changes:
            self._history(change).add(change.edit)

    def keep_begun_work(self, clock: datetime | None) -> None:
        """Work that has begun stays made, even if a new plant file has no period on its day."""
        calendar, plan = self.calendar, self.state.latest
        days = plan.dates or {day for line in plan.lines.values() for day in line.runs}
        dropped = [day for day in days if not calendar.is_worked(day)]
        if begun := [day for day in dropped if clock and calendar.day_begins(day) <= clock]:
            self.begin_through(max(begun))

    def begin_through(self, day: date) -> None:
        """Let the latest plan take effect: its work up to `day` is done, the rest is baseline."""
        state, lines = self.state, self.state.latest.lines
        if day <= self.today:
            return
        effect = TakingEffect(state.latest, self.routings, self.today, day)
        state.begun_through, self.memos.totals = day, None
        self._unread.update(self._news)
        for name, record in list(state.orders.items()):
            line = lines.get(name)
            if record.cards or record.elsewhere or (line and effect.touches(line)):
                line = effect.advance(name, line, self.record(name))
                lines.update({name: line} if line else {})
            self._end_period(name, record, line)
        state.running = tuple(sorted(effect.running))
        state.baseline = state.latest.model_copy(update={"lines": dict(lines), "routings": {}})
        state.capacity = {k: edits for k, edits in state.capacity.items() if not is_spent(k, day)}

    def close_cancelled(self) -> None:
        """An order that no plan has and nothing was made of need not wait for its period to end.

        Otherwise a day of many short-lived orders would grow the state that each re-solve reads.
        """
        state = self.state
        for name in list(self.edited):
            if name in state.latest.lines or name in state.baseline.lines:
                continue
            record = state.orders.get(name)
            if record and not record.has_work and record.history.fields() is None:
                self._close(name)

    def record(self, order_id: str) -> OrderRecord:
        """An order's record, to be changed. It is brought back into the book if it was closed."""
        state = self.state
        self.edited.add(order_id)
        self._unread.add(order_id)
        if order_id in state.orders:
            return state.orders[order_id]
        record = self.closed.pop(order_id) if order_id in self.closed else OrderRecord()
        state.orders[order_id] = record
        line, excess = self._read(record, record.terms())
        if excess:
            state.closed_surplus = dict(Counter(state.closed_surplus) - excess)
        if line:
            state.baseline.lines[order_id] = state.latest.lines[order_id] = line
        return record

    def line(self, record: OrderRecord, terms: Terms) -> Line:
        """An order on these terms, as yet without runs."""
        line, _ = self._read(record, terms)
        assert line is not None
        return line

    def news(self) -> Mapping[str, Line | None]:
        """The orders that are not as the latest plan saw them. None is one that is not live."""
        for name in self._unread:
            record, old = self.state.orders.get(name), self.state.latest.lines.get(name)
            new, excess = self._read(record, record.terms()) if record else (None, None)
            self._news.pop(name, None)
            self._surplus.pop(name, None)
            if new is not old and not (
                new and old and new.terms == old.terms and new.same_facts(old)
            ):
                self._news[name] = new
            if excess:
                self._surplus[name] = excess
        self._unread = set()
        return self._news

    def lines(self) -> dict[str, Line]:
        """The live orders in the order of their ids. Those that are no news have their runs."""
        lines = {**self.state.latest.lines, **self.news()}
        return {name: line for name in sorted(lines) if (line := lines[name])}

    def live_orders(self) -> dict[str, Terms]:
        return {name: line.terms for name, line in self.lines().items()}

    def enter(self, plan: Plan, *, made_here: bool = True) -> None:
        """Make it the latest plan. One that was not made from `lines` may differ in any order."""
        self.state.latest, self._news = plan, {}
        if not made_here:
            self._unread.update(self.state.orders, plan.lines)

    def matters(self, line: Line | None) -> bool:
        """Whether an order is open or not yet due."""
        if line is None:
            return False
        if line.runs or line.is_open():
            return True
        return self.calendar.on_or_before(line.terms.due) >= self.now

    def running_work(self) -> tuple[Work, ...]:
        """What is on the machines in the last period that has begun."""
        state, day = self.state, self.state.begun_through
        if state.running is not None or day is None:
            return state.running or ()
        return tuple(
            work
            for name, line in sorted(state.baseline.lines.items())
            for work in flow_work(name, line, day, line.made, None, self.routings)
        )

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
        self.news()
        total = Counter(self.state.closed_surplus)
        for excess in self._surplus.values():
            total.update(excess)
        return dict(total)

    def _read(
        self, record: OrderRecord, terms: Terms | None
    ) -> tuple[Line | None, Counter[str] | None]:
        """An order's line, and its surplus. A report with no order yet waits for it."""
        if not (record.has_work or (terms and terms.delivered)):
            return Line(terms) if terms else None, None
        production = Production(record, terms, self.calendar, self.routings)
        line = production.line(terms, self.now, self.today) if terms else None
        return line, production.surplus(line) if record.history.edits else None

    def _history(self, change: Change) -> History:
        if change.order_id is None:
            return self.state.capacity.setdefault(str(change.capacity_key), History())
        record = self.record(change.order_id)
        if change.report_date is None:
            return record.history
        return record.reports.setdefault(change.report_date, History())

    def _end_period(self, order_id: str, record: OrderRecord, published: Line | None) -> None:
        for day in record.reports:
            if product := own_product(self.record(order_id), day, record.terms()):
                record.report_products[day] = product
        # A cancellation that no revision has published yet keeps the order in the book.
        if self.matters(published):
            return
        line, excess = self._read(record, record.terms())
        if not self.matters(line):
            if excess:
                self.state.closed_surplus = dict(Counter(self.state.closed_surplus) + excess)
            self.state.latest.lines.pop(order_id, None)
            self._close(order_id)

    def _close(self, order_id: str) -> None:
        self.closed[order_id] = self.state.orders.pop(order_id)
        self.edited.add(order_id)
        self._unread.discard(order_id)
        self._news.pop(order_id, None)
        self._surplus.pop(order_id, None)
