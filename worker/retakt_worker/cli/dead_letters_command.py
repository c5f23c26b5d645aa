"""`retakt dead-letters`."""

import asyncio
import base64
import json

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import kafka_options
from retakt_worker.operations import dead_letter_queue
from retakt_worker.stream.clients import as_user_error
from retakt_worker.stream.dead_letters import DeadLetter
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.terminal import counted, safe


@click.command("dead-letters")
@click.argument("origins", metavar="[ORIGIN]...", nargs=-1)
@click.option("--cause", metavar="TEXT", default="", help="Only those whose cause contains this.")
@click.option("--resend", is_flag=True, help="Send them again, unchanged, to their own topics.")
@options.json_option
@kafka_options()
def command(
    origins: tuple[str, ...], cause: str, resend: bool, as_json: bool, kafka: KafkaSettings
) -> None:
    """List the records that workers refused, each with its ORIGIN (topic/partition/offset) and
    cause. --json prints one object a line, with the record.

    Resend once the cause is mended, as when the plant file has gained the missing stage. A letter
    stays listed after that; sending it twice does no harm.
    """

    async def show() -> list[DeadLetter]:
        kept, count = [], 0
        async for letter in dead_letter_queue.find_letters(kafka, set(origins), cause):
            click.echo(_json(letter) if as_json else safe(f"{letter.origin}  {letter.cause}"))
            count += 1
            if resend:
                kept.append(letter)
        click.echo(counted(count, "dead letter"), err=True)
        return kept

    with as_user_error(kafka):
        chosen = asyncio.run(show())
    if resend:
        sent, left_out = dead_letter_queue.resend(kafka, chosen)
        for origin, why in left_out.items():
            click.echo(safe(f"Left out {origin}: {why}"), err=True)
        click.echo(f"Sent {counted(sent, 'record')} again", err=True)


def _json(letter: DeadLetter) -> str:
    record = letter.original
    facts: dict[str, object] = {
        "origin": letter.origin,
        "cause": letter.cause,
        "topic": record.topic,
        "partition": letter.partition,
        "offset": letter.offset,
        "truncated": letter.truncated,
    }
    try:
        facts["value"] = None if record.value is None else record.value.decode()
    except UnicodeDecodeError:
        facts["value_base64"] = base64.b64encode(record.value or b"").decode()
    return json.dumps(facts)
