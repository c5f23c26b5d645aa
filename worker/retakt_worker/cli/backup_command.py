"""`retakt backup`."""

import asyncio
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.operations.backups import take_backup
from retakt_worker.reports.output import check_output, replacing
from retakt_worker.store.redis_connection import RedisSettings


@click.command("backup")
@options.plant_argument
@click.argument("file", type=options.FILE)
@redis_options()
def command(plant_file: Path, file: Path, redis: RedisSettings) -> None:
    """Save a plant's order book, schedule and Kafka offsets to FILE, as gzipped JSON.

    The workers may go on meanwhile. A backup is of use for as long as Kafka keeps the events
    that came after it.
    """
    plant = read_plant(plant_file)
    check_output(file, plant_file, suffixes=[file.suffix.lower()])
    backup = asyncio.run(take_backup(redis, plant.id))
    with replacing(file) as out:
        out.write(backup.packed())
    click.echo(f"Saved revision {backup.revision} of {plant.id!r} to {file}", err=True)
