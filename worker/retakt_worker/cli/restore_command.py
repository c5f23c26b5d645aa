"""`retakt restore`."""

import asyncio
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.operations.backups import read_backup, restore, resume
from retakt_worker.store.redis_connection import RedisSettings


@click.command("restore")
@options.plant_argument
@click.argument("file", type=options.FILE, required=False)
@click.option("--force", is_flag=True, help="Replace a store that has revisions and is not halted.")
@click.option(
    "--accept-loss",
    is_flag=True,
    help="Plan on although Kafka no longer has every event that the store lacks. Orders known "
    "only from those events are published as cancelled, and work known only from lost revisions "
    "is planned again. For a halted plant it needs no FILE.",
)
@redis_options()
def command(
    plant_file: Path, file: Path | None, force: bool, accept_loss: bool, redis: RedisSettings
) -> None:
    """Load FILE, from `retakt backup`, into Redis.

    The workers, running or started later, take over the revisions published since, read the later
    events again from Kafka, and publish under a higher epoch.
    """
    plant = read_plant(plant_file)
    if file is None:
        if not accept_loss:
            raise click.UsageError("Give FILE, or --accept-loss.")
        asyncio.run(resume(redis, plant.id))
        click.echo(f"Plant {plant.id!r} goes on with the events that Kafka still has", err=True)
        return
    backup = read_backup(file, plant.id)
    asyncio.run(restore(redis, backup, force=force, accept_loss=accept_loss))
    click.echo(f"Restored revision {backup.revision} of {plant.id!r}", err=True)
