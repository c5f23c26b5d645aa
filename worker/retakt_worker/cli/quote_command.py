"""`retakt quote`."""

from pathlib import Path

import click

from retakt_schemas.fields import MAX_QUANTITY
from retakt_worker.cli import asking, options
from retakt_worker.cli.connections import redis_options
from retakt_worker.planning.answers import QuoteAnswer, quote_order
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.terminal import safe


@click.command("quote")
@options.plant_argument
@click.option("--product", required=True, help="Its id in the plant file.")
@click.option("--quantity", required=True, type=click.IntRange(1, MAX_QUANTITY), metavar="UNITS")
@asking.events_option
@options.policy_option
@options.time_limit_option
@options.json_option
@redis_options(required=False)
def command(
    plant_file: Path,
    product: str,
    quantity: int,
    events_file: Path | None,
    policy: str | None,
    time_limit: float | None,
    as_json: bool,
    redis: RedisSettings | None,
) -> None:
    """Find the earliest due date for a further order.

    At that date the order is on time, and so is every order that is on time now. Only that date
    is promised: material arrives by the due date, so a later one can fail. Nothing is stored.
    """
    with asking.book_and_solver(plant_file, events_file, redis, policy, time_limit) as (
        book,
        solver,
    ):
        answer = quote_order(book, product, quantity, solver)
    click.echo(answer.model_dump_json() if as_json else safe(_sentence(answer)))


def _sentence(answer: QuoteAnswer) -> str:
    order = f"{answer.quantity:,} of {answer.product}"
    if answer.reason:
        cut = "" if answer.exact else " Time ran out, so a longer --time-limit may find one."
        return f"No date for {order}. {answer.reason.text}{cut}"
    if answer.exact:
        return f"{answer.date} is the earliest due date for {order}."
    return f"{answer.date} is a safe due date for {order}. Time ran out: an earlier one may work."
