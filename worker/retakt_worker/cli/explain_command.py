"""`retakt explain`."""

from pathlib import Path

import click
from pydantic_core import to_json

from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.cli.solving import CONSOLE
from retakt_worker.operations.asking import BookSource, explain
from retakt_worker.reports.answer_text import order_text
from retakt_worker.store.redis_connection import RedisSettings


@click.command("explain")
@options.plant_argument
@click.argument("order_ids", metavar="[ORDER]...", nargs=-1)
@options.events_option
@options.policy_option
@options.time_limit_option
@options.json_option
@redis_options(required=False)
def command(
    plant_file: Path,
    order_ids: tuple[str, ...],
    events_file: Path | None,
    policy: str | None,
    time_limit: float | None,
    as_json: bool,
    redis: RedisSettings | None,
) -> None:
    """Say why orders are late, and what would rescue them.

    With no ORDER it explains all that are late or unplanned. Each remedy (overtime, a larger
    max_earliness, another policy, no pin) has been checked by a re-solve. Nothing is stored.
    """
    source = BookSource(plant_file, options.events_or_redis(events_file, redis), policy, time_limit)
    answers = explain(source, order_ids, CONSOLE)
    if as_json:
        click.echo(to_json({"orders": list(answers)}))
        return
    answer = None
    for answer in answers:
        click.echo(order_text(answer))
    if answer is None:
        click.echo("No order is late or unplanned.")
