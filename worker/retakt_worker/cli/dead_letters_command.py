"""`retakt dead-letters`."""

import asyncio
import base64
import json
from collections.abc import Sequence

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import kafka_options
from retakt_worker.errors import UserError
from retakt_worker.stream.clients import as_user_error
from retakt_worker.stream.dead_letters import DeadLetter, read_dead_letters
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.producer import Message, send_messages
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
    with as_user_error(kafka):
        chosen = asyncio.run(_list(kafka, set(origins), cause, as_json, keep=resend))
    if resend:
        _resend(kafka, chosen)


async def _list(
    kafka: KafkaSettings, origins: set[str], cause: str, as_json: bool, keep: bool
) -> list[DeadLetter]:
    await kafka.probe()
    chosen, unseen, count = [], set(origins), 0
    async for letter in read_dead_letters(kafka):
        unseen.discard(letter.origin)
        if (letter.origin in origins or not origins) and cause.lower() in letter.cause.lower():
            click.echo(_json(letter) if as_json else safe(f"{letter.origin}  {letter.cause}"))
            count += 1
            chosen += [letter] if keep else []
    if unseen:
        raise UserError(f"{kafka.topics.dead_letter} has no letter from {min(unseen)!r}")
    click.echo(counted(count, "dead letter"), err=True)
    return chosen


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


def _resend(kafka: KafkaSettings, letters: Sequence[DeadLetter]) -> None:
    # A record that was resent and refused again is there twice.
    messages: dict[Message, None] = {}
    for letter in letters:
        if letter.truncated:
            click.echo(safe(f"Left out {letter.origin}: it was too large to keep"), err=True)
        elif letter.original.topic not in kafka.topics.inputs:
            click.echo(safe(f"Left out {letter.origin}: that is no input topic"), err=True)
        else:
            messages[letter.original] = None
    send_messages(kafka, messages)
    click.echo(f"Sent {counted(len(messages), 'record')} again", err=True)
