"""What `retakt check` prints of a sample of the sources."""

import asyncio
from typing import TYPE_CHECKING

import click

from retakt_schemas import Plant
from retakt_worker.cli.order_files import warn
from retakt_worker.errors import UserError
from retakt_worker.importing import findings
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.sources.source_index import expired_start
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.terminal import counted, safe, table

if TYPE_CHECKING:
    from retakt_worker.operations.source_sample import SourceSample

_SHOWN_ORDERS = 20
_SHOWN_STATUSES = 40
_SHOWN_FAULTS = 10


def check_sources(
    plant: Plant, kafka: KafkaSettings | None, registry: RegistrySettings | None
) -> None:
    if kafka is None:
        click.echo("Add --kafka to try its sources on a sample of their topics.")
        return
    # Its Kafka and HTTP clients would slow the start of every other check.
    from retakt_worker.operations.source_sample import sample_sources

    sample = asyncio.run(sample_sources(plant, kafka, registry))
    warn(_show(plant, sample))
    if faults := _faults(sample):
        raise UserError("\n".join(faults))


def _show(plant: Plant, sample: "SourceSample") -> list[str]:
    """Prints what was found, and returns the warnings."""
    for topic, read, kept, _ in sample.topics:
        share = f", the latest of about {kept:,}" if read < kept else ""
        click.echo(f"Read {counted(read, 'record')} of {topic}{share}.")
    if sample.statuses:
        header = ("column", "value", "rows", "listed in")
        rows = [status._replace(value=status.value or "(empty)") for status in sample.statuses]
        click.echo("\n" + table(header, rows[:_SHOWN_STATUSES]))
    calendar, orders = Calendar(plant), sample.orders
    first = ", of which these are due first" if len(orders) > _SHOWN_ORDERS else ""
    click.echo(f"\nThe rows give {counted(len(orders), 'open order')}{first}.")
    if orders:
        lines = [
            (o.order_id, o.product, o.quantity, o.delivered or 0, calendar.local_date(o.due))
            for o in orders
        ]
        lines.sort(key=lambda line: (line[-1], line[0]))
        fields = ("order", "product", "quantity", "delivered", "due")
        click.echo("\n" + table(fields, lines[:_SHOWN_ORDERS]))
    warnings = findings.unknown_products(plant, orders) + findings.doubtful_dates(calendar, orders)
    warnings += [expired_start(each.topic) for each in sample.topics if each.expired]
    if waiting := sample.counts["waiting"]:
        warnings.append(f"The sample has no joined row for {counted(waiting, 'row')}")
    if duplicates := sample.counts["duplicate"]:
        warnings.append(
            f"{counted(duplicates, 'row')} would be left out, since another has the same "
            "order_id. Name more columns for it"
        )
    return warnings


def _faults(sample: "SourceSample") -> list[str]:
    """The lines of an error, if the sources cannot be used as they are."""
    lines = list(sample.missing)
    if faults := sample.faults:
        lines.append(f"{counted(len(faults), 'record')} would become dead letters:")
        lines += faults[:_SHOWN_FAULTS]
    return [safe(line) for line in lines]
