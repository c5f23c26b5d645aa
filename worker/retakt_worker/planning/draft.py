"""The order book as a problem for the solver."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import retakt_solver as solver
from retakt_schemas import Run
from retakt_solver.rules.capacity import Capacity
from retakt_worker.planning.book import Book
from retakt_worker.planning.plants import fingerprint, solver_plant
from retakt_worker.planning.state import DatedRuns, Line, Plan, Terms


class Draft:
    """The inputs of one re-solve, and how they differ from those of an earlier plan."""

    def __init__(self, book: Book) -> None:
        self.book, self.calendar, self.now = book, book.calendar, book.now
        self.lines = book.lines()
        self.capacity = book.capacity_changes()
        self.fingerprint = fingerprint(book.plant)

    @cached_property
    def plant(self) -> solver.Plant:
        return solver_plant(self.book.plant, self.calendar, self.capacity)

    @cached_property
    def problem(self) -> solver.Problem:
        settings, baseline = self.book.plant, self.book.state.baseline
        earliness = settings.max_earliness
        return solver.Problem(
            plant=self.plant,
            orders=[self._order(name, line) for name, line in self.lines.items()],
            now=self.now,
            policy=settings.policy,
            max_earliness=baseline.max_earliness if earliness == "auto" else earliness,
            timing=settings.timing,
            move_cost=settings.move_cost,
            settled=not self._plant_differs(baseline) and not any(self._replanned(baseline)),
        )

    def differs_from(self, plan: Plan) -> bool:
        """Whether the capacity, the plant or an open or not yet due order is not as it was."""
        if plan.fingerprint and self._plant_differs(plan):
            return True
        changed_capacity = not plan.fingerprint and self._capacity_differs(plan)
        return changed_capacity or any(
            self.book.matters(old) or self.book.matters(new)
            for old, new in self._pairs(plan)
            if not (old and new and _same_terms(old.terms, new.terms) and old.made == new.made)
        )

    def is_changed(self, old: Terms, new: Terms) -> bool:
        """Whether the policies count it as another order. Dates count by their periods."""
        return old != new and self._in_periods(old) != self._in_periods(new)

    def lost_a_day(self, order_id: str) -> bool:
        """Whether the baseline has a run of this order on what is now a day off."""
        old = self.book.state.baseline.lines.get(order_id)
        return old is not None and not all(map(self.calendar.is_worked, old.runs))

    def order(self, order_id: str, line: Line) -> solver.Order:
        """An order by its terms and what is made, without its place in any plan."""
        return solver.Order(order_id, *self._in_periods(line.terms), made=self._made(line.made))

    def pin_ahead(self, terms: Terms) -> list[Run]:
        """The runs of an order's pin that are not past."""
        begun = self.book.state.begun_through
        return [
            run for run in terms.pin or () if run.quantity and not (begun and run.date <= begun)
        ]

    def _order(self, order_id: str, line: Line) -> solver.Order:
        old = self.book.state.baseline.lines.get(order_id)
        same_product = old is not None and old.terms.product == line.terms.product
        return solver.Order(
            order_id,
            *self._in_periods(line.terms),
            made=self._made(line.made),
            baseline=self._ahead(old.runs) if old and same_product else {},
            changed=old is not None and self.is_changed(old.terms, line.terms),
            corrected=old is not None and same_product and old.made != line.made,
            pin=self._pin(line.terms),
        )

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

    def _pairs(self, plan: Plan) -> Iterator[tuple[Line | None, Line | None]]:
        names = plan.lines.keys() | self.lines.keys()
        return ((plan.lines.get(name), self.lines.get(name)) for name in names)

    def _replanned(self, plan: Plan) -> Iterator[bool]:
        """For each order that is or was open, whether the solver would see a difference."""
        for old, new in self._pairs(plan):
            if old and new and (old.is_open() or new.is_open()):
                changed = self.is_changed(old.terms, new.terms) or old.terms.pin != new.terms.pin
                yield changed or old.made != new.made
            else:
                yield any(line and line.is_open() for line in (old, new))

    def _plant_differs(self, plan: Plan) -> bool:
        return plan.fingerprint != self.fingerprint or self._capacity_differs(plan)

    def _capacity_differs(self, plan: Plan) -> bool:
        if plan.capacity == self.capacity:
            return False
        plants = self.plant, solver_plant(self.book.plant, self.calendar, plan.capacity)
        spans = [span for plant in plants for stage in plant.stages for span in stage.exceptions]
        edges = {max(self.now, edge) for span in spans for edge in (span.first, span.last + 1)}
        new, old = (Capacity(plant) for plant in plants)
        new_scale, old_scale = (plant.ticks_per_second for plant in plants)
        return any(
            a * old_scale != b * new_scale
            for period in edges
            for a, b in zip(new.ticks(period), old.ticks(period), strict=True)
        )


def _same_terms(old: Terms, new: Terms) -> bool:
    """A new version that says the same is no news."""
    return old == new or old == new.model_copy(update={"version": old.version})
