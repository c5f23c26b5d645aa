"""`retakt check`."""

from pathlib import Path

import click

from retakt_schemas import Plant
from retakt_schemas.fields import shown
from retakt_worker.cli import options
from retakt_worker.cli.connections import kafka_options, registry_options
from retakt_worker.cli.order_files import load_orders, reading_options, warn
from retakt_worker.cli.source_report import check_sources
from retakt_worker.errors import UserError
from retakt_worker.importing import findings
from retakt_worker.importing.event_file import is_event_file
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.workload import lead_table, load_table
from retakt_worker.operations.sending.events import file_messages
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.plants import plant_warnings
from retakt_worker.planning.row_orders import units_left
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.terminal import counted, table

_SHOWN_ORDERS = 5


@click.command("check")
@options.plant_argument
@click.argument("file", metavar="[ORDERS]", type=options.FILE, required=False)
@reading_options
@kafka_options(required=False)
@registry_options
def command(
    plant_file: Path,
    file: Path | None,
    reading: ReadOptions,
    kafka: KafkaSettings | None,
    registry: RegistrySettings | None,
) -> None:
    """Validate a plant file and an order file, without solving.

    It shows each product's lead, how the orders are read, and their load on each stage.
    ORDERS is a CSV or XLSX file, or a file of events (.jsonl). The exit status is 1 if a file
    cannot be used as it is. Orders that would stay unplanned are a warning.

    With --kafka, a sample of each [[sources]] topic is read, and the orders that it gives are
    shown. Nothing is stored.
    """
    plant = options.load_plant(plant_file)
    sizes = f"{counted(len(plant.stages), 'stage')} and {counted(len(plant.products), 'product')}"
    click.echo(f"{plant_file} is valid: {shown(plant.id)} has {sizes}.")
    if plant.products:
        click.echo(f"\n{lead_table(plant)}\n")
    warn(plant_warnings(plant))
    if file and is_event_file(file):
        _check_events(file, plant)
    elif file:
        _check_orders(file, plant, reading)
    if plant.sources:
        check_sources(plant, kafka, registry)


def _check_events(path: Path, plant: Plant) -> None:
    messages, faults = file_messages(path, plant)
    if faults:
        raise UserError("\n".join([f"{path} has {counted(len(faults), 'bad event')}:", *faults]))
    click.echo(f"{path} is valid: it has {counted(len(messages), 'event')}.")


def _check_orders(path: Path, plant: Plant, reading: ReadOptions) -> None:
    orders, calendar = load_orders(path, reading, plant, err=False).orders, Calendar(plant)
    if rows := [
        (o.order_id, o.product, o.quantity, units_left(o), calendar.local_date(o.due))
        for o in filter(units_left, orders)
    ]:
        header = ("order", "product", "quantity", "left", "due")
        click.echo("\n" + table(header, rows[:_SHOWN_ORDERS]))
        *_, units, dues = zip(*rows, strict=True)
        click.echo(f"In all {counted(sum(units), 'unit')}, due from {min(dues)} to {max(dues)}.\n")
        click.echo(load_table(plant, orders))
    warn(findings.unknown_products(plant, orders) + findings.doubtful_dates(calendar, orders))
