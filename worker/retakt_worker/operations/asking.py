"""Quotes and explanations, from a copy of an order book: a file's, or the live one."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from retakt_worker.errors import UserError
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.operations.overrides import with_options
from retakt_worker.operations.replaying import read_changes
from retakt_worker.operations.waiting import Console, started_solver
from retakt_worker.planning.answers import OrderAnswer, QuoteAnswer, explain_orders, quote_order
from retakt_worker.planning.book import Book
from retakt_worker.planning.replay import book_after
from retakt_worker.solver_process import SolverProcess
from retakt_worker.store.redis_connection import RedisSettings


@dataclass(frozen=True)
class BookSource:
    plant_file: Path
    orders: Path | RedisSettings
    """A file of events, whose last period is asked about, or the workers' store."""
    policy: str | None = None
    time_limit: float | None = None


def quote(source: BookSource, product: str, quantity: int, console: Console) -> QuoteAnswer:
    with _book_and_solver(source, console) as (book, solver):
        return quote_order(book, product, quantity, solver)


def explain(
    source: BookSource, order_ids: Sequence[str], console: Console
) -> Iterator[OrderAnswer]:
    """The named orders or, if none is named, all that are late or unplanned."""
    with _book_and_solver(source, console) as (book, solver):
        live = book.live_orders()
        if unknown := next((name for name in order_ids if name not in live), None):
            raise UserError(
                f"order {unknown!r} is not in the book: it is unknown, cancelled, "
                "or finished and past its due date"
            )
        yield from explain_orders(book, order_ids, solver)


@contextmanager
def _book_and_solver(source: BookSource, console: Console) -> Iterator[tuple[Book, SolverProcess]]:
    plant = with_options(read_plant(source.plant_file), source.policy, source.time_limit)
    if isinstance(source.orders, Path):
        changes = read_changes(source.orders, plant, console.warn)
        with started_solver(console) as solver:
            yield book_after(plant, changes, solver.solve), solver
    else:
        from retakt_worker.service.live import read_live_book

        book = read_live_book(source.orders, plant)
        # The live book has the workers' plant file, which may not be this one.
        book.plant = with_options(book.plant, source.policy, source.time_limit)
        with started_solver(console) as solver:
            yield book, solver
