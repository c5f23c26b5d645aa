"""`retakt backup`."""

import asyncio
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.errors import UserError
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.reports.output import check_output, replacing
from retakt_worker.store.backup import Backup
from retakt_worker.store.plant_store import open_store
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
    backup = asyncio.run(_take(redis, plant.id))
    with replacing(file) as out:
        out.write(backup.packed())
    click.echo(f"Saved revision {backup.revision} of {plant.id!r} to {file}", err=True)


async def _take(redis: RedisSettings, plant_id: str) -> Backup:
    async with open_store(redis, plant_id) as store:
        status = await store.status()
        if not status.epoch:
            raise UserError(f"Redis at {redis} has no plant {plant_id!r}: no worker has served it")
        # A scheduled backup must not replace a good file with a store that has lost orders.
        if status.halted or status.suspect or status.catching_up:
            state = "halted" if status.halted else "catching up"
            raise UserError(f"plant {plant_id!r} is {state}, so its store is not whole")
        return await Backup.take(store)
