"""The order book as a problem for the solver."""

from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import chain

import retakt_solver as solver
from retakt_schemas import Run
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.load import Routings
from retakt_solver.rules.pace import Paces
from retakt_worker.planning.book import Book
from retakt_worker.planning.memos import OrderMemo
from retakt_worker.planning.plants import solver_plant
from retakt_worker.planning.state import DatedRuns, Line, Plan, Terms
from retakt_worker.planning.ticks import solver_operations, times
from retakt_worker.planning.work_in_process import solver_run


class Draft:
    """The inputs of one re-solve, and how they differ from those of an earlier plan."""

    def __init__(self, book: Book, quoted: str | None = None) -> None:
        """The solver is told of the book's products, and of one that is to be `quoted`."""
        self._quoted = quoted
        self.book, self.calendar, self.now = book, book.calendar, book.now
        self.today = book.today
        self.capacity = book.capacity_changes()
        self.fingerprint = book.fingerprint
        self.same_plant = self.fingerprint == book.state.latest.fingerprint

    @cached_property
    def lines(self) -> dict[str, Line]:
        return self.book.lines()

    @cached_property
    def plant(self) -> solver.Plant:
        # The baseline's orders too, as the material adjustment reads them.
        before = (old for old, _ in self.since_baseline.values() if old)
        products, own_times = {self._quoted or ""}, set[Decimal]()
        for line in chain(self.lines.values(), before):
            products.add(line.terms.product)
            if line.terms.operations:
                own_times.update(times(line.terms.operations))
            for run in line.in_process:
                own_times.update(times(run.routing.operations))
        return solver_plant(self.book.plant, self.calendar, self.capacity, own_times, products)

    @cached_property
    def orders(self) -> dict[str, solver.Order]:
        baseline, memos = self.book.state.baseline.lines, self.book.memos
        known, memos.orders, orders = memos.orders, {}, {}
        if memos.units != (units := (self.now, self.plant.ticks_per_second)):
            memos.units = units
            known = {name: memo for name, memo in known.items() if _is_timeless(memo.line)}
        for name, line in self.lines.items():
            old, memo = baseline.get(name), known.pop(name, None)
            if not (memo and memo.line is line and memo.baseline is old):
                memo = OrderMemo(line, old, self._order(name, line, old))
            memos.orders[name], orders[name] = memo, memo.order
        return orders

    @cached_property
    def problem(self) -> solver.Problem:
        settings, baseline = self.book.plant, self.book.state.baseline
        earliness = settings.max_earliness
        return solver.Problem(
            plant=self.plant,
            orders=list(self.orders.values()),
            now=self.now,
            policy=settings.policy,
            max_earliness=baseline.max_earliness if earliness == "auto" else earliness,
            timing=settings.timing,
            move_cost=settings.move_cost,
            settled=self._settled(),
            objective=settings.objective,
            late_cost=settings.late_cost,
        )

    @cached_property
    def routings(self) -> Routings:
        return Routings(self.plant, self.problem.orders)

    @cached_property
    def paces(self) -> Paces:
        return Paces(self.routings, self.now)

    @cached_property
    def since_baseline(self) -> dict[str, tuple[Line | None, Line | None]]:
        """The baseline's line and the present one, of the orders in which they may differ."""
        old, new = self.book.state.baseline.lines, self.lines
        names = [name for name, line in new.items() if old.get(name) is not line]
        names += (name for name in old if name not in new)
        return {name: (old.get(name), new.get(name)) for name in names}

    def is_news(self) -> bool:
        """Whether the capacity, the plant or an open or not yet due order has changed."""
        book, plan = self.book, self.book.state.latest
        if self._plant_differs(plan) if plan.fingerprint else self._capacity_differs(plan):
            return True
        if plan.fingerprint and not plan.dates:  # Format 1's revision has no work lists.
            return True
        pairs = ((plan.lines.get(name), new) for name, new in book.news().items())
        return any(
            book.matters(old) or book.matters(new)
            for old, new in pairs
            if not (old and new and _same_terms(old.terms, new.terms) and old.same_facts(new))
        )

    def is_changed(self, old: Line, new: Line) -> bool:
        """Whether the policies count it as another order. Dates count by their periods."""
        if old.elsewhere is not new.elsewhere and old.done_elsewhere != new.done_elsewhere:
            return True
        was, now = old.terms, new.terms
        return was is not now and (
            was.operations != now.operations or self._in_periods(was) != self._in_periods(now)
        )

    def lost_a_day(self, order_id: str) -> bool:
        """Whether the baseline has work of this order on what is now a day off."""
        old, lost = self.book.state.baseline.lines.get(order_id), self._lost_days
        if not (old and lost):
            return False
        days = (day for run in old.going_on for days in run.days.values() for day in days)
        return not (lost.isdisjoint(old.runs) and lost.isdisjoint(days))

    def order(self, order_id: str, line: Line) -> solver.Order:
        """An order by its terms and what has begun, without its place in any plan."""
        return self._order(order_id, line, None)

    def pin_ahead(self, terms: Terms) -> list[Run]:
        """The runs of an order's pin that are not past."""
        return [run for run in terms.pin or () if run.quantity and run.date > self.today]

    @cached_property
    def _lost_days(self) -> set[date]:
        plan = self.book.state.baseline
        days = plan.dates or {day for line in plan.lines.values() for day in line.runs}
        return {day for day in days if day > self.today and not self.calendar.is_worked(day)}

    def _order(self, order_id: str, line: Line, old: Line | None) -> solver.Order:
        terms, ticks = line.terms, self.plant.ticks_per_second
        same = old if old and old.terms.product == terms.product else None
        begun = [solver_run(run, self.calendar, self.today, ticks) for run in line.in_process]
        return solver.Order(
            order_id,
            *self._in_periods(terms),
            made=self._made(line.made),
            baseline=self._ahead(same.runs) if same else {},
            changed=old is not None and self.is_changed(old, line),
            corrected=same is not None and not same.same_work(line),
            pin=self._pin(terms) if terms.pin else None,
            operations=solver_operations(terms.operations, ticks) if terms.operations else None,
            done_elsewhere=line.done_elsewhere,
            in_process=tuple(begun),
            previous=self._previous(order_id, line, old),
        )

    def _previous(self, order_id: str, line: Line, baseline: Line | None) -> dict[int, int] | None:
        """The runs from which a steady plant counts a move, if they are not the baseline's."""
        old = self.book.state.latest.lines.get(order_id)
        if old is baseline or self.book.plant.objective != "steady":
            return None
        if old is None or old.unplanned or self.is_changed(old, line) or not old.same_work(line):
            return {}
        return self._ahead(old.finishing())

    def _in_periods(self, terms: Terms) -> tuple[str, int, int, int, int, int]:
        due = self.calendar.on_or_before(terms.due)
        available = self.calendar.on_or_after(terms.available) if terms.available else 1
        weight, max_periods = terms.weight or 1, terms.max_periods or 1
        return terms.product, terms.quantity, due, available, weight, max_periods

    def _made(self, runs: DatedRuns) -> dict[int, int]:
        # Two days share a period if one of them has since been made a holiday.
        units: dict[int, int] = {}
        for day, quantity in runs.items():
            period = self.calendar.on_or_before(day)
            units[period] = units.get(period, 0) + quantity
        return units

    def _ahead(self, runs: DatedRuns) -> dict[int, int]:
        """A run on what is now a day off is left out, which makes the solver free its order."""
        calendar = self.calendar
        return {calendar.on_or_before(d): n for d, n in runs.items() if calendar.is_worked(d)}

    def _pin(self, terms: Terms) -> dict[int, int] | None:
        runs = self.pin_ahead(terms)
        if not runs or not all(self.calendar.is_worked(run.date) for run in runs):
            return None
        units: Counter[int] = Counter()
        for run in runs:
            units[self.calendar.on_or_before(run.date)] += run.quantity
        return dict(units)

    def _settled(self) -> bool:
        """Whether the solver would see no difference from the baseline, whose runs then stand."""
        if self._plant_differs(self.book.state.baseline):
            return False
        steady, latest = self.book.plant.objective == "steady", self.book.state.latest.lines
        for name, (old, new) in self.since_baseline.items():
            if not any(line and line.is_open() for line in (old, new)):
                continue
            if not (old and new) or self.is_changed(old, new) or not old.same_work(new):
                return False
            # To go back to the baseline would be a move, for which a steady plant wants a gain.
            moved = steady and latest.get(name, old).runs not in (old.runs, {})
            if moved or old.terms.pin != new.terms.pin:
                return False
        return True

    def _plant_differs(self, plan: Plan) -> bool:
        return plan.fingerprint != self.fingerprint or self._capacity_differs(plan)

    def _capacity_differs(self, plan: Plan) -> bool:
        if plan.capacity == self.capacity:
            return False
        plants = self.plant, solver_plant(self.book.plant, self.calendar, plan.capacity, only=())
        spans = [span for plant in plants for stage in plant.stages for span in stage.exceptions]
        edges = {max(self.now, edge) for span in spans for edge in (span.first, span.last + 1)}
        new, old = (Capacity(plant) for plant in plants)
        new_scale, old_scale = (plant.ticks_per_second for plant in plants)
        return any(
            a * old_scale != b * new_scale
            for period in edges
            for a, b in zip(new.ticks(period), old.ticks(period), strict=True)
        )


def _is_timeless(line: Line) -> bool:
    """Whether the solver's order depends neither on `now` nor on the size of a tick."""
    return not (line.terms.pin or line.terms.operations or line.in_process)


def _same_terms(old: Terms, new: Terms) -> bool:
    """A new version that says the same is no news."""
    return old == new or old == replace(new, version=old.version)
