"""The order book that `quote` and `explain` ask about: a file's, or the live one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from click.core import ParameterSource

from retakt_worker.cli import options
from retakt_worker.cli.replaying import read_changes
from retakt_worker.cli.solving import started_solver
from retakt_worker.planning.book import Book
from retakt_worker.planning.replay import book_after
from retakt_worker.solver_process import SolverProcess
from retakt_worker.store.redis_connection import RedisSettings

events_option = click.option(
    "--events",
    "events_file",
    type=options.FILE,
    metavar="FILE",
    help="Ask in the last period of this file of events, instead of the live state.",
)


@contextmanager
def book_and_solver(
    plant_file: Path,
    events_file: Path | None,
    redis: RedisSettings | None,
    policy: str | None,
    time_limit: float | None,
) -> Iterator[tuple[Book, SolverProcess]]:
    """The book is a copy: nothing done to it is stored."""
    source = click.get_current_context().get_parameter_source("redis")
    if not (events_file or redis) or (events_file and source is ParameterSource.COMMANDLINE):
        raise click.UsageError("Give either --events or --redis.")
    plant = options.load_plant(plant_file, policy, time_limit)
    if events_file:
        changes = read_changes(events_file, plant)
        with started_solver() as solver:
            yield book_after(plant, changes, solver.solve), solver
    elif redis:
        from retakt_worker.service.live import read_live_book

        book = read_live_book(redis, plant)
        book.plant = options.with_options(book.plant, policy, time_limit)
        with started_solver() as solver:
            yield book, solver
