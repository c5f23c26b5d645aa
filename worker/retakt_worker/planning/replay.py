"""Planning without servers: the events' own times are the clock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime

from retakt_schemas import OrderCreated, Plant
from retakt_schemas.decoding import InputEvent
from retakt_worker.planning.book import Book
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Change, Gate
from retakt_worker.planning.debounce import debounce_wait
from retakt_worker.planning.revising import Solve, revise
from retakt_worker.planning.revision import Revision
from retakt_worker.planning.state import PlantState


def by_period(calendar: Calendar, changes: Iterable[Change]) -> list[tuple[int, list[Change]]]:
    periods: defaultdict[int, list[Change]] = defaultdict(list)
    for change in changes:
        periods[calendar.period_at(change.edit.time)].append(change)
    return sorted(periods.items())


def debounced(plant: Plant, changes: Iterable[Change]) -> Iterator[tuple[int, list[Change]]]:
    """The changes of each re-solve of a worker that stores each at its time and solves in none."""
    for period, batch in by_period(Calendar(plant), changes):
        pending: list[Change] = []
        for change in sorted(batch, key=lambda change: change.edit.time):
            if pending and _was_due(plant, pending[0].edit.time, pending[-1].edit.time, change):
                yield period, pending
                pending = []
            pending.append(change)
        yield period, pending


def _was_due(plant: Plant, oldest: datetime, newest: datetime, before: Change) -> bool:
    pause = (before.edit.time - newest).total_seconds()
    wait = debounce_wait(plant.debounce, (newest - oldest).total_seconds(), quiet=0)
    return pause > 0 and pause >= wait


def replay(
    plant: Plant, changes: Iterable[Change], solve: Solve, debounce: bool = False
) -> Iterator[Revision]:
    """One revision for each period whose changes are news, or wherever the debounce makes one."""
    book = Book(plant, PlantState(), {})
    for now, batch in debounced(plant, changes) if debounce else by_period(book.calendar, changes):
        book.absorb(batch, now)
        if revision := revise(book, solve):
            yield revision


def book_after(plant: Plant, changes: Iterable[Change], solve: Solve) -> Book:
    """The book in the last period with changes: those are merged, and all earlier ones planned."""
    book = Book(plant, PlantState(), {})
    for now, batch in by_period(book.calendar, changes):
        revise(book, solve)
        book.absorb(batch, now)
    return book


def plan_once(plant: Plant, orders: Iterable[OrderCreated], today: date, solve: Solve) -> Revision:
    """A first plan that starts on `today`, or on the first working day after it."""
    book, gate = Book(plant, PlantState(), {}), Gate(plant)
    now = book.calendar.on_or_after(today)
    time = book.calendar.cutoff(now)
    book.absorb((gate.admit(InputEvent(order), time, time) for order in orders), now)
    revision = revise(book, solve, always=True)
    assert revision is not None
    return revision
