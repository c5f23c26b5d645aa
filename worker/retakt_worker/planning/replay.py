"""Planning without servers: the events' own times are the clock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from retakt_schemas import OrderCreated, Plant
from retakt_schemas.decoding import InputEvent
from retakt_worker.planning.book import Book
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Change, Gate
from retakt_worker.planning.revising import Solve, revise
from retakt_worker.planning.revision import Revision
from retakt_worker.planning.state import PlantState


def by_period(calendar: Calendar, changes: Iterable[Change]) -> list[tuple[int, list[Change]]]:
    periods: defaultdict[int, list[Change]] = defaultdict(list)
    for change in changes:
        periods[calendar.period_at(change.edit.time)].append(change)
    return sorted(periods.items())


def replay(plant: Plant, changes: Iterable[Change], solve: Solve) -> Iterator[Revision]:
    """One revision for each period whose changes are news."""
    book = Book(plant, PlantState(), {})
    for now, batch in by_period(book.calendar, changes):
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
