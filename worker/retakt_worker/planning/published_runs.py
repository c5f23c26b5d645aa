"""An order's runs as a schedule lists them, with the routings from which their work follows."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from hashlib import blake2b

from pydantic_core import to_json

from retakt_schemas import Run
from retakt_schemas.outputs import ScheduledOrder, TimedOperation, TimedRouting
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.dispatch import lags
from retakt_worker.planning.state import DatedRun, Line, Plan
from retakt_worker.planning.timed_routings import Routing


class PublishedRuns:
    """It gathers the routings that are not a product's as it goes."""

    def __init__(self, plan: Plan, calendar: Calendar) -> None:
        self._plan, self._calendar = plan, calendar
        self._named: dict[str, TimedRouting] = {}

    def routings(self) -> tuple[TimedRouting, ...]:
        products = (
            TimedRouting(product=product, lead=routing.lead, operations=routing.operations)
            for product, routing in self._plan.routings.items()
        )
        return *products, *(self._named[name] for name in sorted(self._named))

    def named_by(self, order: ScheduledOrder) -> tuple[TimedRouting, ...]:
        return tuple(self._named[run.routing] for run in order.runs if run.routing)

    def include(self, routings: Iterable[TimedRouting]) -> None:
        """Those of runs that an earlier revision worked out."""
        self._named.update((str(routing.id), routing) for routing in routings)

    def of(self, line: Line) -> tuple[Run, ...]:
        """Made, in process and to come, by date."""
        began = dict(line.began)
        runs = [_run(day, units, began.get(day)) for day, units in line.made.items() if units]
        runs += (self._in_process(run, line.terms.product) for run in line.going_on)
        if line.runs:
            runs += self._ahead(line, line.own_routing or self._plan.routings[line.terms.product])
        return tuple(sorted(runs, key=lambda run: run.date) if len(runs) > 1 else runs)

    def _ahead(self, line: Line, routing: Routing) -> list[Run]:
        if routing.flow_line:
            return [_run(day, units) for day, units in line.runs.items()]
        calendar = self._calendar
        name = self._name(routing.lead, routing.operations) if line.own_routing else None
        return [
            _run(
                day,
                units,
                calendar.day(calendar.on_or_before(day) - routing.lead),
                name,
                routing.has_setups and day not in line.unbroken,
            )
            for day, units in line.runs.items()
        ]

    def _in_process(self, run: DatedRun, product: str) -> Run:
        period, routing = self._calendar.on_or_before, run.routing
        last = period(run.finish)
        operations = tuple(
            _retimed(routing.operations[number - 1], tuple(last - period(day) for day in days))
            for number, days in run.days.items()
        )
        usual = self._plan.routings.get(product)
        as_usual = usual is not None and usual.operations == operations
        name = None if as_usual else self._name(last - period(run.begins), operations)
        return _run(run.finish, run.units, run.begins, name, run.sets_up and routing.has_setups)

    def _name(self, lead: int, operations: tuple[TimedOperation, ...]) -> str:
        """Made from its content, so that it is the same in every revision."""
        name = blake2b(to_json((lead, operations)), digest_size=8).hexdigest()
        if name not in self._named:
            self._named[name] = TimedRouting(id=name, lead=lead, operations=operations)
        return name


@lru_cache(maxsize=16_384)
def _run(
    day: date,
    units: int,
    begins: date | None = None,
    routing: str | None = None,
    sets_up: bool = False,
) -> Run:
    """Many orders have the same run."""
    begins = None if begins == day else begins
    return Run(date=day, quantity=units, begins=begins, routing=routing, setup=sets_up or None)


def _retimed(operation: TimedOperation, actual: tuple[int, ...]) -> TimedOperation:
    if actual == tuple(lags(operation)):
        return operation
    moved = operation.model_copy(update={"lag": actual[-1]})
    return moved if actual == tuple(lags(moved)) else moved.model_copy(update={"lags": actual})
