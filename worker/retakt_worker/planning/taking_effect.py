"""A plan takes effect: its work up to a day is done, and goes into the orders' records."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from retakt_worker.planning.dispatch import Work, hours_a_period, lags, merged
from retakt_worker.planning.production import in_order
from retakt_worker.planning.state import DatedRun, Line, OrderRecord, Plan, RouteCard
from retakt_worker.planning.timed_routings import Routing, TimedRoutings


class TakingEffect:
    """Of the days of `plan` that are later than `after`, up to `day`."""

    def __init__(self, plan: Plan, routings: TimedRoutings, after: date, day: date) -> None:
        self._plan, self._routings, self._after, self._day = plan, routings, after, day
        self._places = {each: place for place, each in enumerate(plan.dates)}
        self.running: list[Work] = []
        """The work of `day`."""

    def touches(self, line: Line) -> bool:
        if line.in_process or line.elsewhere:
            return True
        return bool(line.runs) and self._begins(next(iter(line.runs)), line) <= self._day

    def advance(self, order_id: str, line: Line | None, record: OrderRecord) -> Line | None:
        """Write the line's work in the record, and return what is left of the line."""
        for card in record.cards:
            card.runs = ()
            goes_on = line and line.terms.product == card.product
            if not (card.dropped or (line and goes_on and not line.terms.delivered_in_full)):
                card.dropped = self._after
        if line is None:
            return None
        found = dict(record.elsewhere) | {line.terms.product: line.elsewhere}
        record.elsewhere = tuple(pair for pair in found.items() if pair[1])
        if not self.touches(line):
            return line
        routing = self._routing(line)
        begun = {day: n for day, n in line.runs.items() if self._begins(day, line) <= self._day}
        runs, made = list(line.going_on), Counter(line.made)
        work: list[Work] = []
        if routing and not routing.flow_line:
            runs += (self._dated(routing, line, finish) for finish in begun)
        elif begun:
            record.planned.setdefault(line.terms.product, {}).update(begun)
            made.update(begun)
            work += flow_work(order_id, line, self._day, begun, routing, self._routings)
        began = dict(line.began)
        for run in sorted(runs, key=lambda run: run.begins):
            self._enter(run, line.terms.product, record)
            work += self._work(order_id, line.terms.product, run)
            if run.finish <= self._day:
                made[run.finish] += run.units
                began.update({run.finish: began.get(run.finish, run.begins)})
        self.running += (each for each in merged(work) if each.stage is not None)
        in_process = in_order([run for run in runs if run.finish > self._day])
        return replace(
            line,
            made=dict(sorted(made.items())),
            began=tuple(sorted(pair for pair in began.items() if pair[0] != pair[1])),
            in_process=in_process,
            going_on=in_process,
            runs={day: units for day, units in line.runs.items() if day not in begun},
            unbroken=tuple(day for day in line.unbroken if day not in begun),
        )

    def _routing(self, line: Line) -> Routing | None:
        """None for the flow lines of a plan that format 1 stored."""
        return line.own_routing or self._plan.routings.get(line.terms.product)

    def _begins(self, finish: date, line: Line) -> date:
        routing = self._routing(line)
        if routing and routing.lead:
            return self._plan.dates[self._places[finish] - routing.lead]
        return finish

    def _dated(self, routing: Routing, line: Line, finish: date) -> DatedRun:
        dates, last = self._plan.dates, self._places[finish]
        days = {o.operation: tuple(dates[last - n] for n in lags(o)) for o in routing.operations}
        sets_up = finish not in line.unbroken
        return DatedRun(routing, line.runs[finish], self._begins(finish, line), days, sets_up)

    def _enter(self, run: DatedRun, product: str, record: OrderRecord) -> None:
        card = live_card(record, product, run)
        for number, days in {0: (run.begins,), **run.days}.items():
            # Resumed units began before, even if on the day off that follows `after`.
            if self._after < days[-1] <= self._day and (number or 1 in run.days):
                passed = card.passed.setdefault(number, {})
                passed[days[-1]] = passed.get(days[-1], 0) + run.units
        if run.finish > self._day:
            card.runs += (run,)

    def _work(self, order_id: str, product: str, run: DatedRun) -> Iterator[Work]:
        for number, days in run.days.items():
            if self._day in days:
                step = run.routing.operations[number - 1]
                hours = hours_a_period(step, run.units, run.sets_up)
                yield Work(order_id, product, number, step.stage, self._day, run.units, hours)


def live_card(record: OrderRecord, product: str, run: DatedRun) -> RouteCard:
    """The card on which a run belongs. A new routing, or a fresh start, gets a new one."""
    for card in record.cards:
        if not card.dropped and (card.product, card.routing) == (product, run.routing):
            return card
    record.cards += (RouteCard(product, run.routing, opened=run.begins),)
    return record.cards[-1]


def flow_work(
    order_id: str,
    line: Line,
    day: date,
    runs: dict[date, int],
    routing: Routing | None,
    routings: TimedRoutings,
) -> Iterator[Work]:
    """A flow line's work on a day. Where its routing was not kept, the plant file's stands in."""
    product = line.terms.product
    routing = routing or routings.of(product)
    if routing and routing.flow_line and (units := runs.get(day)):
        for step in routing.operations:
            hours = round(hours_a_period(step, units, sets_up=False), 4)
            yield Work(order_id, product, step.operation, step.stage, day, units, hours)
