"""`retakt send`."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import click

from retakt_schemas import Plant
from retakt_schemas.fields import shown
from retakt_worker.cli import options
from retakt_worker.cli.connections import kafka_options, redis_options
from retakt_worker.cli.order_files import load_orders, reading_options, warn
from retakt_worker.errors import UserError
from retakt_worker.importing import findings
from retakt_worker.importing.event_file import is_event_file
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.operations.sending import send_report as report
from retakt_worker.operations.sending.differences import differences, respelt_ids
from retakt_worker.operations.sending.events import Outgoing, file_messages
from retakt_worker.operations.sending.known import KnownOrders
from retakt_worker.service.live import read_live_book
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream import lookback
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.producer import CLOUDEVENT_HEADERS, Message, send_messages
from retakt_worker.terminal import counted


@click.command("send")
@options.plant_argument
@click.argument("file", metavar="FILE", type=options.FILE)
@click.option(
    "--cancel-missing",
    is_flag=True,
    help="Cancel the open orders that the order file marks closed or no longer has.",
)
@click.option("--dry-run", is_flag=True, help="Say what would be sent, and send nothing.")
@reading_options
@kafka_options()
@redis_options(required=False)
def command(
    plant_file: Path,
    file: Path,
    cancel_missing: bool,
    dry_run: bool,
    reading: ReadOptions,
    kafka: KafkaSettings,
    redis: RedisSettings | None,
) -> None:
    """Publish a file of events (.jsonl) or of orders (.csv, .xlsx) on Kafka.

    Orders are compared with those that the plant has: new ones are created, those that differ
    are updated, and those marked cancelled are cancelled. Sending a file twice does no harm.
    The plant's orders are read back from Kafka, and from the store if --redis is given.
    """
    plant = options.load_plant(plant_file)
    if not is_event_file(file):
        _send_orders(plant, file, reading, cancel_missing, dry_run, kafka, redis)
    elif cancel_missing:
        raise UserError(f"{file} has events; --cancel-missing is for a file of orders")
    else:
        _send_events(plant, file, reading.skip_bad_rows, dry_run, kafka)


def _send_events(plant: Plant, path: Path, skip: bool, dry_run: bool, kafka: KafkaSettings) -> None:
    messages, faults = file_messages(path, plant)
    if not dry_run:
        _publish(kafka, messages)
    click.echo(report.sent(len(messages), dry_run))
    if faults:
        text = "\n".join([f"{path}: left out {counted(len(faults), 'bad event')}:", *faults])
        if not skip:
            raise UserError(text)
        click.echo(text, err=True)


def _send_orders(
    plant: Plant,
    path: Path,
    reading: ReadOptions,
    cancel_missing: bool,
    dry_run: bool,
    kafka: KafkaSettings,
    redis: RedisSettings | None,
) -> None:
    file = load_orders(path, reading, plant)
    if reason := report.refusal(file, cancel_missing):
        raise UserError(f"nothing was sent. {reason}")
    warn(findings.unknown_products(plant, file.orders))
    known = _known_orders(plant, kafka, redis)
    if cancel_missing and known.hidden:
        raise UserError("nothing was sent. To find the missing orders, give --redis.")
    if not cancel_missing and (respelt := respelt_ids(file, known)):
        new, old = next(iter(respelt.items()))
        raise UserError(
            f"nothing was sent. The file has {counted(len(respelt), 'id')} that the plant spells "
            f"otherwise, as {shown(new)} for {shown(old)}, so both would be made. Export the ids "
            "as before, or replace the old orders with --cancel-missing."
        )
    found = differences(plant, file, known, cancel_missing)
    warn(report.warnings(file, known, cancel_missing))
    if not dry_run:
        _publish(kafka, found.messages(known, datetime.now(UTC)))
    click.echo("\n".join(report.lines(found, dry_run)))


def _known_orders(plant: Plant, kafka: KafkaSettings, redis: RedisSettings | None) -> KnownOrders:
    """The worker's account is read first, so that no event can fall between it and the topics."""
    known = KnownOrders(plant)
    if redis:
        known.add_book(read_live_book(redis, plant, missing_ok=True), datetime.now(UTC))

    async def look_back() -> None:
        await kafka.probe()
        if not redis and (latest := await lookback.latest_schedule(kafka, plant.id)):
            known.add_schedule(*latest, datetime.now(UTC))
        await lookback.read_inputs(kafka, known.add_event)

    try:
        asyncio.run(look_back())
    except lookback.ReadingDenied as error:
        known.hidden = not redis
        warn([f"{error}, so orders that were sent before may count as new and lose their pins"])
    return known


def _publish(kafka: KafkaSettings, messages: Sequence[Outgoing]) -> None:
    topic = kafka.topics.for_type
    send_messages(
        kafka, (Message(topic(m.event_type), m.value, m.key, CLOUDEVENT_HEADERS) for m in messages)
    )
