"""Saving a plant's store, loading it again, and going on without what is lost."""

from pathlib import Path

from retakt_worker.errors import UserError
from retakt_worker.store.backup import Backup
from retakt_worker.store.plant_store import open_store
from retakt_worker.store.redis_connection import RedisSettings


async def take_backup(redis: RedisSettings, plant_id: str) -> Backup:
    async with open_store(redis, plant_id) as store:
        status = await store.status()
        if not status.epoch:
            raise UserError(f"Redis at {redis} has no plant {plant_id!r}: no worker has served it")
        # A scheduled backup must not replace a good file with a store that has lost orders.
        if status.halted or status.suspect or status.catching_up:
            state = "halted" if status.halted else "catching up"
            raise UserError(f"plant {plant_id!r} is {state}, so its store is not whole")
        return await Backup.take(store)


def read_backup(path: Path, plant_id: str) -> Backup:
    backup = Backup.parse(path.read_bytes(), str(path))
    if backup.plant != plant_id:
        raise UserError(f"{path}: it is a backup of plant {backup.plant!r}, not of {plant_id!r}")
    return backup


async def restore(redis: RedisSettings, backup: Backup, *, force: bool, accept_loss: bool) -> None:
    async with open_store(redis, backup.plant) as store:
        status = await store.status()
        if status.revision and not (status.halted or force):
            raise UserError(
                f"Redis at {redis} holds revision {status.revision} of {backup.plant!r}; "
                f"--force replaces it with the backup's revision {backup.revision}"
            )
        await backup.restore(store, accept_loss=accept_loss)


async def resume(redis: RedisSettings, plant_id: str) -> None:
    """Let a halted plant go on with the events that Kafka still has."""
    async with open_store(redis, plant_id) as store:
        status = await store.status()
        if not (status.halted and await store.note(status, halted=False, suspect=1, accept_loss=1)):
            raise UserError(f"plant {plant_id!r} is not halted, so there is no loss to accept")
