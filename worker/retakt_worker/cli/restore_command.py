"""`retakt restore`."""

import asyncio
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.errors import UserError
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.store.backup import Backup
from retakt_worker.store.plant_store import open_store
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
        asyncio.run(_resume(redis, plant.id))
        click.echo(f"Plant {plant.id!r} goes on with the events that Kafka still has", err=True)
        return
    backup = Backup.parse(file.read_bytes(), str(file))
    if backup.plant != plant.id:
        raise UserError(f"{file}: it is a backup of plant {backup.plant!r}, not of {plant.id!r}")
    asyncio.run(_restore(redis, backup, force, accept_loss))
    click.echo(f"Restored revision {backup.revision} of {plant.id!r}", err=True)


async def _restore(redis: RedisSettings, backup: Backup, force: bool, accept_loss: bool) -> None:
    async with open_store(redis, backup.plant) as store:
        status = await store.status()
        if status.revision and not (status.halted or force):
            raise UserError(
                f"Redis at {redis} holds revision {status.revision} of {backup.plant!r}; "
                f"--force replaces it with the backup's revision {backup.revision}"
            )
        await backup.restore(store, accept_loss=accept_loss)


async def _resume(redis: RedisSettings, plant_id: str) -> None:
    async with open_store(redis, plant_id) as store:
        status = await store.status()
        if not (status.halted and await store.note(status, halted=False, suspect=1, accept_loss=1)):
            raise UserError(f"plant {plant_id!r} is not halted, so there is no loss to accept")
