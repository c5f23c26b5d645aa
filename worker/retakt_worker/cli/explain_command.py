"""`retakt explain`."""

from collections.abc import Iterator
from pathlib import Path

import click
from pydantic_core import to_json

from retakt_worker.cli import asking, options
from retakt_worker.cli.connections import redis_options
from retakt_worker.errors import UserError
from retakt_worker.planning.answers import OrderAnswer, explain_orders
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.terminal import safe


@click.command("explain")
@options.plant_argument
@click.argument("order_ids", metavar="[ORDER]...", nargs=-1)
@asking.events_option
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
    answers = []
    with asking.book_and_solver(plant_file, events_file, redis, policy, time_limit) as (
        book,
        solver,
    ):
        live = book.live_orders()
        if unknown := next((name for name in order_ids if name not in live), None):
            raise UserError(
                f"order {unknown!r} is not in the book: it is unknown, cancelled, "
                "or finished and past its due date"
            )
        for answer in explain_orders(book, order_ids, solver):
            answers.append(answer)
            if not as_json:
                click.echo("\n".join(map(safe, _lines(answer))))
    if as_json:
        click.echo(to_json({"orders": answers}))
    elif not answers:
        click.echo("No order is late or unplanned.")


def _lines(answer: OrderAnswer) -> Iterator[str]:
    finish = f", finishes {answer.finish}" if answer.finish else ""
    yield f"{answer.order_id} is {answer.status.replace('_', ' ')}: due {answer.due}{finish}."
    if answer.reason:
        yield f"  {answer.reason.text}"
    for remedy in answer.remedies:
        yield f"  Remedy: {remedy.text}"
    if answer.past_due:
        yield "  Its due date can no longer be met: agree a later one."
    elif not answer.complete:
        yield "  Time ran out; a longer --time-limit may find more remedies."
    elif answer.status == "late" and not answer.remedies:
        yield "  No overtime, earliness or policy that was tried rescues it: agree a later date."
