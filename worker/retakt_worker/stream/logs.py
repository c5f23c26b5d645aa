"""What Kafka's partitions hold, and how far the workers' group has read them."""

import asyncio
import contextlib
import hashlib
from collections.abc import AsyncIterator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from aiokafka.errors import UnknownTopicOrPartitionError

from retakt_worker.stream.clients import (
    REQUEST_SECONDS,
    admin_client,
    name_of,
    partition_of,
    reader,
)
from retakt_worker.stream.kafka_connection import KafkaSettings

MAX_PLANTS = 400
"""Their marks must fit the 4,096 bytes that Kafka keeps with a committed offset."""


def roster(plant_ids: Iterable[str]) -> str:
    """Kept with each committed offset, to tell a plant that Redis has lost from a new one."""
    return " ".join(hashlib.sha256(name.encode()).hexdigest()[:8] for name in plant_ids)


@dataclass(frozen=True)
class Committed:
    offset: int
    roster: str

    def covers(self, plant_id: str) -> bool:
        return roster([plant_id]) in self.roster


class Logs:
    """Partitions are named "topic/partition"."""

    def __init__(self, kafka: KafkaSettings, consumer: Any) -> None:
        self._kafka, self._consumer = kafka, consumer

    async def partitions(self, topics: Sequence[str]) -> list[str]:
        async with admin_client(self._kafka) as admin:
            found = {topic["topic"]: topic["partitions"] for topic in await admin.describe_topics()}
        if missing := [topic for topic in topics if not found.get(topic)]:
            raise UnknownTopicOrPartitionError(", ".join(missing))
        return [f"{topic}/{each['partition']}" for topic in topics for each in found[topic]]

    async def committed(self, partitions: Sequence[str]) -> dict[str, Committed]:
        async with admin_client(self._kafka) as admin:
            found = await admin.list_consumer_group_offsets(
                self._kafka.group, partitions=[partition_of(name) for name in partitions]
            )
        return {
            name_of(partition): Committed(at.offset, at.metadata or "")
            for partition, at in found.items()
            if at.offset >= 0
        }

    async def beginnings(self, partitions: Sequence[str]) -> dict[str, int]:
        return await self._offsets(self._consumer.beginning_offsets, partitions)

    async def ends(self, partitions: Sequence[str]) -> dict[str, int]:
        """Short of any transaction that is still open."""
        return await self._offsets(self._consumer.end_offsets, partitions)

    async def read(self, starts: Mapping[str, int], ends: Mapping[str, int]) -> AsyncIterator[Any]:
        """The records that remain in these spans, a partition at a time."""
        consumer, beginnings = self._consumer, await self.beginnings(list(ends))
        for name, end in ends.items():
            partition, position = partition_of(name), max(starts.get(name, 0), beginnings[name])
            if position < end:
                consumer.assign([partition])
                consumer.seek(partition, position)
            while position < end:
                async with asyncio.timeout(2 * REQUEST_SECONDS):
                    records, position = await self._next(partition, position)
                for record in records:
                    yield record
        consumer.unsubscribe()

    async def _next(self, partition: Any, position: int) -> tuple[list[Any], int]:
        while True:
            found = await self._consumer.getmany(timeout_ms=200)
            if (reached := await self._consumer.position(partition)) != position:
                return found.get(partition, []), reached

    async def _offsets(self, ask: Any, partitions: Sequence[str]) -> dict[str, int]:
        async with asyncio.timeout(2 * REQUEST_SECONDS):
            found = await ask([partition_of(name) for name in partitions])
        return {name_of(partition): max(0, offset) for partition, offset in found.items()}


@contextlib.asynccontextmanager
async def open_logs(kafka: KafkaSettings) -> AsyncIterator[Logs]:
    async with reader(kafka) as consumer:
        yield Logs(kafka, consumer)
