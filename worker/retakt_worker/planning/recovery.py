"""Bringing a store that was rolled back up to what has been published since."""

from dataclasses import replace
from datetime import date, timedelta

from retakt_schemas import Run, ScheduleUpdated
from retakt_schemas.outputs import ScheduledOrder, TimedOperation, TimedRouting, UnplannedOrder
from retakt_worker.planning.book import Book
from retakt_worker.planning.dispatch import Work, lags
from retakt_worker.planning.production import in_order
from retakt_worker.planning.state import DatedRun, Found, Line, OrderRecord, Plan, Published, Terms
from retakt_worker.planning.taking_effect import live_card
from retakt_worker.planning.timed_routings import Routing

RECOVERED = "recovered"
"""In place of a fingerprint: a revision does not say which plant file it was made with."""


def adopt(book: Book, schedule: ScheduleUpdated) -> None:
    """Make a published revision the latest plan, as if this book had been revised to it.

    Adopt each missing revision in order, before the events are read again. Only revisions
    know what was planned for the days that have begun meanwhile.
    """
    state = book.state
    book.absorb((), book.calendar.on_or_after(schedule.effective_from))
    reading = _Reading(book, schedule)
    orders: list[ScheduledOrder | UnplannedOrder] = [*schedule.orders, *schedule.unplanned]
    lines = {order.order_id: reading.line(order) for order in orders}
    finished = {name: line for name, line in state.latest.lines.items() if not line.is_open()}
    holds = bool(schedule.orders) or state.baseline.max_earliness is not None
    plan = Plan(
        lines=finished | lines,
        fingerprint=RECOVERED,
        max_earliness=schedule.max_earliness if holds else None,
        dates=schedule.dates,
        routings=reading.products,
    )
    book.enter(plan, made_here=False)
    if schedule.dispatch and schedule.dispatch[0].date == state.begun_through:
        state.running = tuple(Work(**row.__dict__) for row in schedule.dispatch)
    state.revision = schedule.revision
    state.published = Published(
        epoch=schedule.epoch, effective_from=schedule.effective_from, order_ids=set(lines)
    )


class _Reading:
    """A published revision's orders as lines."""

    def __init__(self, book: Book, schedule: ScheduleUpdated) -> None:
        self._book, self._dates = book, schedule.dates
        self._eve = schedule.effective_from - timedelta(days=1)
        self._today = max(self._eve, book.state.begun_through or self._eve)
        self._named = {each.id: each for each in schedule.routings if each.id}
        self.products = {r.product: self._of_product(r) for r in schedule.routings if r.product}

    def line(self, order: ScheduledOrder | UnplannedOrder) -> Line:
        record, terms = self._book.record(order.order_id), Terms.of(order)
        runs = order.runs or ()
        past = [run for run in runs if run.date <= self._today]
        ahead = [run for run in runs if (run.begins or run.date) > self._today]
        made = {run.date: run.quantity for run in past}
        known = order.product in (*record.planned, *(card.product for card in record.cards))
        begun = [
            self._in_process(run, terms, record)
            for run in runs
            if (run.begins or run.date) <= self._today < run.date
        ]
        if not known:  # Earlier revisions have left Kafka.
            record.planned.update({order.product: dict(made)} if made else {})
            for run in begun:
                self._enter_past(run, order.product, record)
        going_on = in_order(begun)
        if isinstance(order, UnplannedOrder):
            line = self._book.line(record, terms)
            return replace(line, in_process=going_on, going_on=going_on, unplanned=True)
        own = self._named.get(ahead[0].routing or "") if ahead else None
        units = sum(run.quantity for run in runs) - sum(run.quantity for run in ahead)
        routing = Routing(own.operations, own.lead) if own else self.products.get(order.product)
        has_setups = routing is not None and routing.has_setups
        return Line(
            terms,
            made,
            began=tuple((run.date, run.begins) for run in past if run.begins),
            in_process=going_on,
            elsewhere=self._elsewhere(order, record, units),
            runs={run.date: run.quantity for run in ahead},
            unbroken=tuple(run.date for run in ahead if has_setups and not run.setup),
            own_routing=routing if own else None,
            going_on=going_on,
            late_reason=order.late_reason,
        )

    def _of_product(self, published: TimedRouting) -> Routing:
        """A revision does not tell a flow line from operations that share a day."""
        routing = Routing(published.operations, published.lead)
        current = self._book.routings.of(str(published.product))
        plain = not (routing.lead or routing.has_setups)
        return replace(routing, flow_line=plain and (current is None or current.flow_line))

    def _elsewhere(
        self, order: ScheduledOrder, record: OrderRecord, begun: int
    ) -> tuple[Found, ...]:
        known = dict(record.elsewhere).get(order.product, ())
        more = (order.done_elsewhere or 0) - sum(found.units for found in known)
        if more < 0:
            known, more = (), order.done_elsewhere or 0
        return (*known, Found(self._eve, more, begun)) if more else known

    def _in_process(self, run: Run, terms: Terms, record: OrderRecord) -> DatedRun:
        published = self._named[run.routing] if run.routing else self.products[terms.product]
        steps, begins = published.operations, run.begins or run.date
        # It was published with its own times, and perhaps without the operations behind it.
        candidates = [card.routing for card in record.cards[::-1] if not card.dropped]
        candidates += filter(None, [self._book.routings.of(terms.product, terms.operations)])
        routing = next((each for each in candidates if _ends_with(each, steps)), None)
        if routing is None:
            steps = tuple(s.model_copy(update={"operation": n}) for n, s in enumerate(steps, 1))
            unbroken = tuple(step.model_copy(update={"lags": None}) for step in steps)
            routing = Routing(unbroken, lags(steps[0])[0])
        days = {
            s.operation: tuple(self._before(run.date, n, begins) for n in lags(s)) for s in steps
        }
        return DatedRun(
            routing, run.quantity, begins, days, bool(run.setup) or not routing.has_setups
        )

    def _before(self, finish: date, lag: int, begins: date) -> date:
        calendar, place = self._book.calendar, self._dates.index(finish) - lag
        if place >= 0:
            return self._dates[place]
        period = calendar.on_or_after(self._dates[0]) + place
        return max(begins, calendar.day(period)) if period > 0 else begins

    def _enter_past(self, run: DatedRun, product: str, record: OrderRecord) -> None:
        """Put a run's units on its card, as far as they have come."""
        card = live_card(record, product, run)
        card.runs += (run,)
        for number in range(run.next_operation(self._today)):
            day = run.days.get(number, (run.begins,))[-1]
            passed = card.passed.setdefault(number, {})
            passed[day] = passed.get(day, 0) + run.units


def _ends_with(routing: Routing, steps: tuple[TimedOperation, ...]) -> bool:
    def work(step: TimedOperation) -> object:
        return step.operation, step.stage, step.periods, step.seconds, step.setup

    return list(map(work, routing.operations[-len(steps) :])) == list(map(work, steps))
