"""faust's consumer, changed so that it can lose no event.

As it comes, it reads aborted transactions, starts from the group's offsets although the store
may be behind them, and acknowledges what it drops in a rebalance. Here it reads committed
records from where a `Reading` says, hands the agent each fetch as one event, and commits only
the offsets that the `Reading` has finished with.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from aiokafka import AIOKafkaConsumer, errors
from aiokafka.consumer.fetcher import FetchError
from aiokafka.coordinator.assignors.roundrobin import RoundRobinPartitionAssignor
from faust.transport.drivers import aiokafka as driver
from faust.types import TP, ConsumerMessage

from retakt_worker.stream.clients import KAFKA_ERRORS, REQUEST_SECONDS, name_of, partition_of
from retakt_worker.stream.kafka_connection import KafkaSettings

log = logging.getLogger(__name__)
FAUST_LOG = logging.getLogger("faust")

MAX_BATCH_RECORDS = 1000
_FETCH_SECONDS = 1.0
_NEVER_MS = 2**31 - 1
# aiokafka asserts that a partition is still assigned.
_BREAKS: tuple[type[Exception], ...] = (*KAFKA_ERRORS, AssertionError)


@dataclass(frozen=True)
class Batch:
    """One fetch. It may have no records, and still moves past aborted ones."""

    reading: "Reading"
    records: Sequence[Any]
    starts: Mapping[str, int]
    ends: Mapping[str, int]


class Reading(Protocol):
    """An unbroken run of batches. When it is void, a new one begins from what was stored."""

    void: bool
    positions: dict[str, int]
    """By partition, the offset before which every record is stored or dead-lettered."""
    committed: dict[str, int]

    def roster(self, partition: str) -> str: ...

    async def take(self, batch: Batch) -> None: ...


class Source(Protocol):
    kafka: KafkaSettings
    session_seconds: float

    @property
    def topics(self) -> Sequence[str]: ...

    async def begin(self, partitions: Sequence[str]) -> Reading: ...


class _Thread(driver.AIOKafkaConsumerThread):
    """The methods that are added here run on this thread's loop, by `call_thread`."""

    logger = FAUST_LOG

    def _create_worker_consumer(self, transport: Any) -> Any:
        source: Source = transport.source
        session_ms = round(source.session_seconds * 1000)
        return AIOKafkaConsumer(
            **source.kafka.client_kwargs(),
            group_id=source.kafka.group,
            partition_assignment_strategy=[RoundRobinPartitionAssignor],
            enable_auto_commit=False,
            auto_offset_reset="none",  # Records that have expired must not be passed in silence.
            isolation_level="read_committed",
            max_poll_interval_ms=_NEVER_MS,  # Past it, faust would never join again.
            session_timeout_ms=session_ms,
            rebalance_timeout_ms=session_ms,
            request_timeout_ms=session_ms + REQUEST_SECONDS * 1000,
            heartbeat_interval_ms=1000,
            metadata_max_age_ms=30_000,
        )

    def verify_event_path(self, now: float, tp: TP) -> None:
        """faust's watchdog counts its own acknowledgements, which are not used."""

    async def go_to(self, positions: Mapping[str, int]) -> None:
        for name, offset in positions.items():
            self._ensure_consumer().seek(partition_of(name), offset)

    async def fetch(self, partitions: Sequence[str]) -> tuple[list[Any], dict[str, int]]:
        consumer = self._ensure_consumer()
        async with asyncio.timeout(REQUEST_SECONDS):
            found = await consumer.getmany(
                timeout_ms=_FETCH_SECONDS * 1000, max_records=MAX_BATCH_RECORDS
            )
            ends = {name: await consumer.position(partition_of(name)) for name in partitions}
        # aiokafka moves past a record that it cannot fetch, and would say so only next time.
        for waiting in consumer._fetcher._records.values():
            if isinstance(waiting, FetchError):
                waiting.check_raise()
        return [record for records in found.values() for record in records], ends

    async def commit_marked(self, offsets: Mapping[str, int], rosters: Mapping[str, str]) -> None:
        marked = {partition_of(name): (offset, rosters[name]) for name, offset in offsets.items()}
        async with asyncio.timeout(REQUEST_SECONDS):
            await self._ensure_consumer().commit(marked)

    async def attempt(self, method: Any, *arguments: Any) -> Any:
        """`call_thread`, but an error comes back as the result rather than ending the thread."""

        async def guarded() -> Any:
            try:
                return await method(*arguments)
            except _BREAKS as error:
                return error

        return await self.call_thread(guarded)


class Consumer(driver.Consumer):
    logger = FAUST_LOG
    reading: Reading | None = None
    _thread: _Thread
    _fetched: Mapping[str, int]
    _rebalances = 0

    def _new_consumer_thread(self) -> _Thread:
        return _Thread(self, loop=self.loop, beacon=self.beacon)

    async def on_partitions_revoked(self, revoked: set[TP]) -> None:
        self._break_off()
        await self.commit()
        await super().on_partitions_revoked(revoked)

    async def perform_seek(self) -> None:
        """faust calls this after a rebalance, to go to the group's offsets."""
        self._break_off()

    async def getmany(self, timeout: float) -> AsyncIterator[tuple[TP, ConsumerMessage]]:
        if not self.flow_active:
            await self.wait(self.can_resume_flow.wait())
        elif self.reading is None or self.reading.void:
            await self._begin()
        elif batch := await self._fetch(self.reading):
            if not batch.ends:  # A spare worker has no partition to deliver on.
                await batch.reading.take(batch)
                return
            tp = TP(*partition_of(next(iter(batch.ends))))
            generation = self.app.consumer_generation_id
            value: Any = batch
            yield (
                tp,
                ConsumerMessage(
                    *tp, 0, 0, 0, [], None, value, None, 0, 0, tp, generation_id=generation
                ),
            )

    def ack(self, message: Any) -> bool:
        self._unacked_messages.discard(message)
        return True

    async def commit(self, topics: Any = None, start_new_transaction: bool = True) -> bool:
        """Called every second and at the end. One that fails only means a longer redelivery."""
        if (reading := self.reading) is None:
            return False
        done = {n: at for n, at in reading.positions.items() if at > reading.committed.get(n, -1)}
        if not done:
            return False
        thread, rosters = self._thread, {name: reading.roster(name) for name in done}
        if error := await thread.attempt(thread.commit_marked, done, rosters):
            log.debug("Offsets were not committed: %r", error)
            return False
        reading.committed |= done
        return True

    def _break_off(self) -> None:
        self._rebalances += 1
        if self.reading:
            self.reading.void = True

    async def _begin(self) -> None:
        await self.commit()
        transport: Any = self.transport
        self.reading, rebalances = None, self._rebalances
        reading = await transport.source.begin(sorted(map(name_of, self.assignment())))
        self._fetched = dict(reading.positions)
        failed = await self._thread.attempt(self._thread.go_to, self._fetched)
        if not failed and rebalances == self._rebalances:
            self.reading = reading

    async def _fetch(self, reading: Reading) -> Batch | None:
        fetched = await self._thread.attempt(self._thread.fetch, list(self._fetched))
        if reading.void:
            return None
        if isinstance(fetched, Exception):
            reading.void = True
            if not isinstance(fetched, errors.NoOffsetForPartitionError):
                log.warning("Reading from Kafka broke off, and begins again: %r", fetched)
                await asyncio.sleep(1)
            return None
        records, ends = fetched
        starts, self._fetched = self._fetched, ends
        return Batch(reading, records, starts, ends)


class Transport(driver.Transport):
    Consumer = Consumer
    source: Source
