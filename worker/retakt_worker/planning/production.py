"""What an order has had made: its past plans, corrected by production reports and deliveries."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import report_subject
from retakt_worker.planning.deliveries import done_elsewhere
from retakt_worker.planning.route_cards import Queues
from retakt_worker.planning.state import DatedRun, DatedRuns, Line, OrderRecord, RouteCard, Terms
from retakt_worker.planning.timed_routings import TimedRoutings


def own_product(record: OrderRecord, day: date, terms: Terms | None) -> str | None:
    """The order's product on a day: the one planned then, else the one it had when reported."""
    planned = [product for product, runs in record.planned.items() if day in runs]
    planned += (c.product for c in record.cards if any(day in days for days in c.passed.values()))
    current = terms.product if terms else None
    return planned[0] if planned else record.report_products.get(day, current)


class Production:
    """Of one order. It changes nothing, so the order in which events came does not matter."""

    def __init__(
        self, record: OrderRecord, terms: Terms | None, calendar: Calendar, routings: TimedRoutings
    ) -> None:
        self._record, self._terms, self._calendar = record, terms, calendar
        self._cards = list(record.cards)
        self._flow = {product: dict(runs) for product, runs in record.planned.items()}
        self._reported: defaultdict[int, dict[tuple[date, int], int]] = defaultdict(dict)
        self._stray: dict[tuple[date, int], int] = {}
        routing = routings.of(terms.product, terms.operations) if terms and record.reports else None
        if terms and routing and not routing.flow_line:
            # For work that is reported although no plan has begun any.
            self._cards.append(RouteCard(terms.product, routing, opened=date.max))
        for day, history in record.reports.items():
            for edit in history.ordered():
                [(key, units)] = edit.fields.items()
                product, operation = report_subject(key)
                if product := product or own_product(record, day, terms):
                    self._file(product, day, operation, units)
        self._queues = [
            (card, Queues(card, self._reported[place], calendar))
            for place, card in enumerate(self._cards)
        ]

    def line(self, terms: Terms, now: int, today: date) -> Line:
        """`today` is the last day that has begun."""
        made, began, begun = self._made(terms.product)
        live = [
            queues
            for card, queues in self._queues
            if card.product == terms.product and not (card.dropped or terms.delivered_in_full)
        ]
        runs = [run for queues in live for run in queues.carry_runs(today)]
        for run in runs:
            begun[run.begins] += run.units
        for batch in (batch for queues in live for batch in queues.waiting()):
            begun[batch.begins] += batch.units
        baseline = dict(self._record.elsewhere).get(terms.product, ())
        eve = self._calendar.day(now) - timedelta(days=1)
        elsewhere = done_elsewhere(baseline, terms.delivered or 0, begun, eve)
        done = sum(made.values()) + sum(found.units for found in elsewhere)
        for queues in live:
            runs += queues.resume(terms.quantity - done - sum(run.units for run in runs), now)
        stray = max((step for step, units in self._stray.items() if units), default=None)
        return Line(terms, made, began, in_order(runs), elsewhere, stray)

    def surplus(self, line: Line | None) -> Counter[str]:
        """By product, the units made that the order no longer wants."""
        units = Counter({product: sum(runs.values()) for product, runs in self._flow.items()})
        for card, queues in self._queues:
            units[card.product] += sum(batch.units for batch in queues.finished)
        if line:
            units[line.terms.product] -= max(0, line.terms.quantity - line.done_elsewhere)
        return +units

    def _file(self, product: str, day: date, operation: int | None, units: int) -> None:
        """Let a report replace the figure that it is about."""
        shares = list(self._shares(product, day, operation))
        if day in self._record.planned.get(product, ()) or not shares:
            self._flow.setdefault(product, {})[day] = units
            return
        for place, number, planned in shares:
            share = units if place == shares[-1][0] else min(units, planned)
            units -= share
            known = number <= len(self._cards[place].routing.operations)
            (self._reported[place] if known else self._stray)[day, number] = share

    def _shares(
        self, product: str, day: date, operation: int | None
    ) -> Iterator[tuple[int, int, int]]:
        """The cards that a report is about, with the operation and its planned units on each.

        Those are the cards that planned it for that day, or else the one then in use.
        """
        figures = []
        for place, card in enumerate(self._cards):
            if card.product == product and day <= (card.dropped or day):
                number = operation or len(card.routing.operations)
                figures.append((place, number, card.passed.get(number, {}).get(day, 0)))
        in_use = [figure for figure in figures if self._cards[figure[0]].opened <= day]
        yield from [figure for figure in figures if figure[2]] or in_use[-1:] or figures[:1]

    def _made(self, product: str) -> tuple[DatedRuns, tuple[tuple[date, date], ...], Counter[date]]:
        """Its units by the day they were finished; those days' first days; its units by those.

        A run that a report took down to nothing stays as 0.
        """
        planned = set(self._record.planned.get(product, ()))
        batches = [(day, day, units) for day, units in self._flow.get(product, {}).items()]
        for card, queues in self._queues:
            if card.product == product:
                last = card.passed.get(len(card.routing.operations), {})
                planned.update(last)
                batches += [*queues.finished, *((day, day, 0) for day in last)]
        made: Counter[date] = Counter()
        begun: Counter[date] = Counter()
        began: dict[date, date] = {}
        for begins, finish, units in sorted(batches, key=lambda batch: batch[1::-1]):
            if units or finish in planned:
                day = finish if finish in planned else self._working_day(finish)
                made[day] += units
                begun[begins] += units
                if units and begins < day:
                    began.setdefault(day, self._working_day(begins))
        return dict(made), tuple(began.items()), begun

    def _working_day(self, day: date) -> date:
        period = self._calendar.on_or_before(day)
        return self._calendar.day(period) if period else day


def in_order(runs: list[DatedRun]) -> tuple[DatedRun, ...]:
    return tuple(sorted(runs, key=lambda run: (run.finish, run.begins, run.units, min(run.days))))
