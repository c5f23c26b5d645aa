"""Finding room on servers that may be in use. The demo must never disturb a real plant."""

import contextlib
import secrets
from collections.abc import AsyncIterator
from dataclasses import replace

from retakt_worker.errors import UserError
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.redis_connection import REDIS_ERRORS
from retakt_worker.store.status import Status
from retakt_worker.stream.clients import admin_client
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import open_logs


async def in_use(kafka: KafkaSettings) -> bool:
    """Whether any of the topics has had a record, or the group has members."""
    async with admin_client(kafka) as admin:
        present = sorted(set(kafka.topics.names).intersection(await admin.list_topics()))
        if kafka.group in (name for name, *_ in await admin.list_consumer_groups()):
            [response] = await admin.describe_consumer_groups([kafka.group])
            if response.to_object()["groups"][0]["members"]:
                return True
    if not present:
        return False
    async with open_logs(kafka) as logs:
        return any((await logs.ends(await logs.partitions(present))).values())


def set_apart(kafka: KafkaSettings) -> KafkaSettings:
    """The same broker, with a group and topics that nobody has used."""
    name = f"retakt-demo-{secrets.token_hex(4)}"
    return replace(kafka, group=name, topics=kafka.topics.under(name))


@contextlib.asynccontextmanager
async def claimed(store: PlantStore) -> AsyncIterator[None]:
    """Refuse a stored plant, unless it is just as an earlier demo left it: that one is cleared."""
    receipt = f"{store.keys.meta}:demo"
    status = await store.status()
    if status.meta:
        if status.workers or await store.client.get(receipt) != _fingerprint(status):
            raise UserError(
                f"Redis already holds a plant {store.plant_id!r} that no finished demo left, so "
                "it is not touched. Name another database (redis://HOST/1), or leave out --redis"
            )
        await store.client.delete(receipt, *store.keys)
    try:
        yield
    finally:
        with contextlib.suppress(*REDIS_ERRORS):
            await store.client.set(receipt, _fingerprint(await store.status()))


def _fingerprint(status: Status) -> bytes:
    """Any event, revision or other plant file changes it."""
    return repr(
        (status.file, status.commit, status.entries, sorted(status.offsets.items()))
    ).encode()
