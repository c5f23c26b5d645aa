"""The MES's side: it reads the output topics, and knows nothing else of the worker."""

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from typing import Any

from retakt_schemas import InventorySnapshot, ScheduleUpdated, decode_output, join_parts
from retakt_schemas.outputs import OutputData
from retakt_worker.planning.revision import Revision
from retakt_worker.stream.clients import KAFKA_ERRORS, partition_of, reader
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import Logs

_CAUSE_HEADER = "retakt-cause"


@dataclass(frozen=True)
class Delivery:
    revision: Revision
    messages: list[bytes]
    """As they were published, without repeats."""


class Subscriber:
    """Joins parts, drops repeats, and hands on each revision once its snapshot has come too."""

    def __init__(self, on_revision: Callable[[Delivery], None], on_refusal: Callable[[str], None]):
        self._on_revision, self._on_refusal = on_revision, on_refusal
        self._parts: defaultdict[tuple[int, int], dict[bytes, OutputData]] = defaultdict(dict)
        self._task: asyncio.Task[None] | None = None
        self.latest = (0, 0)
        """The epoch and number of the last revision handed on."""

    @contextlib.asynccontextmanager
    async def following(self, kafka: KafkaSettings) -> AsyncIterator[None]:
        async with reader(kafka) as consumer:
            partitions = await Logs(kafka, consumer).partitions(kafka.topics.outputs)
            consumer.assign([partition_of(name) for name in partitions])
            self._task = asyncio.create_task(self._follow(consumer, kafka.topics.dead_letter))
            try:
                yield
            finally:
                self._task.cancel()

    def check(self) -> None:
        """Raise what has stopped it, such as a closed standard output."""
        if self._task and self._task.done():
            self._task.result()

    async def _follow(self, consumer: Any, dead_letters: str) -> None:
        while True:
            try:
                record = await consumer.getone()
            except KAFKA_ERRORS:  # The worker says why, and both wait for the broker.
                await asyncio.sleep(0.5)
                continue
            if record.topic == dead_letters:
                cause = dict(record.headers).get(_CAUSE_HEADER, b"").decode(errors="replace")
                self._on_refusal(f"an event was refused: {cause}")
            else:
                self.receive(record.value)

    def receive(self, message: bytes) -> None:
        data = decode_output(message)
        key = data.epoch, data.revision
        if key <= self.latest:
            return
        parts = self._parts[key]
        parts[message] = data
        schedule = join_parts(p for p in parts.values() if isinstance(p, ScheduleUpdated))
        inventory = join_parts(p for p in parts.values() if isinstance(p, InventorySnapshot))
        if schedule and inventory:
            self.latest = key
            del self._parts[key]
            messages = sorted(parts, key=lambda m: isinstance(parts[m], InventorySnapshot))
            self._on_revision(Delivery(Revision(schedule, inventory), messages))
