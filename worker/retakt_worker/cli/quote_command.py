"""`retakt quote`."""

from pathlib import Path

import click

from retakt_schemas.fields import MAX_QUANTITY
from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.cli.solving import CONSOLE
from retakt_worker.operations.asking import BookSource, quote
from retakt_worker.reports.answer_text import quote_text
from retakt_worker.store.redis_connection import RedisSettings


@click.command("quote")
@options.plant_argument
@click.option("--product", required=True, help="Its id in the plant file.")
@click.option("--quantity", required=True, type=click.IntRange(1, MAX_QUANTITY), metavar="UNITS")
@options.events_option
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
    source = BookSource(plant_file, options.events_or_redis(events_file, redis), policy, time_limit)
    answer = quote(source, product, quantity, CONSOLE)
    click.echo(answer.model_dump_json() if as_json else quote_text(answer))
