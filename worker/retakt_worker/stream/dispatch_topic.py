"""What the flat dispatch topic holds, and the records that make it hold other rows.

It is learnt by reading the topic, never from a note of what was sent. So it is right after a send
that half failed, a store that went back, and the late writes of a worker that was thought dead.
"""

import asyncio
import hashlib
import itertools
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from retakt_worker.stream.dispatch_records import Rows, key_of, row_key, value_of
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import open_logs
from retakt_worker.stream.producer import Message, Producer
from retakt_worker.stream.topics import ensure_topics

_PARTITION = 0
"""Of every row. A key must never change partition, as it would when partitions are added."""
_AT_ONCE = 2000


def _hash(key: bytes, value: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(key + value, digest_size=16).digest())


@dataclass
class Table:
    """One plant's rows, each as a hash."""

    hashes: dict[bytes, int] = field(default_factory=dict)
    digest: int = 0
    """The same for the same rows, however they came about."""

    def put(self, key: bytes, value: bytes | None) -> None:
        self.digest ^= self.hashes.pop(key, 0)
        if value is not None:
            self.hashes[key] = _hash(key, value)
            self.digest ^= self.hashes[key]

    @classmethod
    def of(cls, rows: Rows) -> "Table":
        table = cls()
        for key, payload in rows.items():
            table.put(key, value_of(payload))
        return table


class DispatchTopic:
    """One serves all of a worker's plants."""

    def __init__(self, kafka: KafkaSettings, name: str) -> None:
        self._kafka, self._name = kafka, name
        # Its own, since a failure here must not close the connection that the schedules use.
        self._producer = Producer(kafka)
        self._tables: dict[str, Table] = {}
        self._span: range | None = None
        """The offsets that the tables come from."""
        self._read_at = -math.inf
        self._reading = asyncio.Lock()

    def table(self, plant_id: str) -> Table:
        return self._tables.get(plant_id) or Table()

    async def catch_up(self, within: float = 0.0) -> None:
        """Read all that the topic had `within` seconds ago."""
        since = time.monotonic() - within
        async with self._reading:
            if self._read_at < since:
                began = time.monotonic()
                await self._read()
                self._read_at = began

    async def _read(self) -> None:
        # After a failure it starts afresh: the topic may have been replaced meanwhile.
        known, self._span, self._read_at = self._span, None, -math.inf
        if known is None and self._kafka.create_topics:
            await ensure_topics(self._kafka, [self._name])
        partition = f"{self._name}/{_PARTITION}"
        async with open_logs(self._kafka) as logs:
            first = (await logs.beginnings([partition]))[partition]
            end = (await logs.ends([partition]))[partition]
            if known is None or first != known.start or end < known.stop:
                self._tables, known = {}, range(first, first)
            async for record in logs.read({partition: known.stop}, {partition: end}):
                if record.offset < end and (found := row_key(record.key)):
                    plant_id, key = found
                    self._tables.setdefault(plant_id, Table()).put(key, record.value)
        self._span = range(first, end)

    async def replace(self, plant_id: str, rows: Rows) -> tuple[int, int]:
        """Send what differs from the last reading. Returns the digest and the records sent."""
        wanted = await asyncio.to_thread(Table.of, rows)
        async with self._reading:  # so that the table is whole
            held = dict(self.table(plant_id).hashes) if self._span is not None else None
        if held is None:
            raise ConnectionAbortedError(f"topic {self._name} could not be read")
        gone = [key for key in held if key not in wanted.hashes]
        changed = [key for key, row in wanted.hashes.items() if held.get(key) != row]
        # Tombstones go first, so that work which moves is never listed twice.
        messages = self._messages([*gone, *changed], rows)
        while batch := list(itertools.islice(messages, _AT_ONCE)):
            await self._producer.send(batch)
        return wanted.digest, len(gone) + len(changed)

    def _messages(self, keys: Iterable[bytes], rows: Rows) -> Iterator[Message]:
        for key in keys:
            value = value_of(rows[key]) if key in rows else None
            yield Message(self._name, value, key_of(key), partition=_PARTITION)
