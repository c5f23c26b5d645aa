"""`retakt import`."""

from pathlib import Path
from typing import Any

import click

from retakt_worker.cli import options
from retakt_worker.cli.order_files import READING_OPTIONS
from retakt_worker.cli.routing_files import checked_plant, export_options, load_shop, write_plant
from retakt_worker.importing.plant_file import MAX_BYTES, read_plant
from retakt_worker.importing.routings.last_import import read_record
from retakt_worker.importing.routings.loading import Exports
from retakt_worker.importing.routings.plant_update import updated_plant
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.reports.output import check_output
from retakt_worker.terminal import counted, safe
from retakt_worker.text import decode, read_bytes

_MOST_LINES = 100


@click.command("import")
@options.plant_argument
@export_options
@click.option("--dry-run", is_flag=True, help="List the changes, and write nothing.")
@READING_OPTIONS["date_order"]
@READING_OPTIONS["decimal"]
@READING_OPTIONS["encoding"]
@READING_OPTIONS["skip_bad_rows"]
def command(plant_file: Path, exports: Exports, dry_run: bool, **reading: Any) -> None:
    """Load newer exports (.csv, .xlsx) of routings, work centres or both into PLANT.

    What you have set by hand stays, and so do your comments. The options of the last import
    hold until you give others.
    """
    plant, last = read_plant(plant_file), read_record(plant_file)
    if not (
        exports.routings
        or exports.work_centres
        or (last.routings and exports.choices.wait is not None)
    ):
        raise click.UsageError("Give --routings, --work-centres or both.")
    if not dry_run:
        check_output(plant_file, suffixes=[plant_file.suffix.lower()])
    products = {*(product.id for product in plant.products), *last.routings}
    loaded = load_shop(exports, TableOptions(**reading), last, plant, products)
    raw = read_bytes(plant_file, MAX_BYTES)
    text, merge = updated_plant(decode(raw, plant_file), last.shop, loaded.shop)
    checked_plant(text, exports)
    _list("Changes:", merge.changed)
    _list("Kept as you have set it:", merge.kept)
    if not dry_run:
        write_plant(plant_file, text.replace("\n", "\r\n") if b"\r\n" in raw else text, loaded)
    verb = "Would make" if dry_run else "Made"
    click.echo(f"{verb} {counted(len(merge.changed), 'change')} to {plant_file}.")


def _list(title: str, lines: list[str]) -> None:
    if lines:
        more = [f"and {len(lines) - _MOST_LINES:,} more"] if lines[_MOST_LINES:] else []
        click.echo("\n  ".join([title, *map(safe, lines[:_MOST_LINES] + more)]))
