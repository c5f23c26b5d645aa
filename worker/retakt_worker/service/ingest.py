"""From Kafka's records to the plants' inboxes."""

import asyncio
import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from retakt_worker.service.audit import Auditor
from retakt_worker.service.health import Health
from retakt_worker.service.lane import Lane, Stored, place_of
from retakt_worker.service.member import Member, for_each, source_topics_of
from retakt_worker.service.metrics import Metrics
from retakt_worker.service.sorting import Shares, Sorter
from retakt_worker.store import plant_store
from retakt_worker.stream.consumer import Batch
from retakt_worker.stream.dead_letters import Refusal, send_dead_letters
from retakt_worker.stream.input_records import Decoder
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import roster
from retakt_worker.stream.producer import Producer

log = logging.getLogger(__name__)

_LOGGED_REFUSALS = 5  # of a batch
_PATIENCE_SECONDS = 3.0  # for which one plant may hold up the others
_RETRY_SECONDS = 0.2
_RESUME_SECONDS = 1.0
_FULL, _DOWN = "its inbox is full", "its store cannot be used"


@dataclass
class Ingest:
    """The consumer's `Source`."""

    kafka: KafkaSettings
    session_seconds: float
    members: Sequence[Member]
    auditor: Auditor
    producer: Producer
    health: Health
    metrics: Metrics
    decoder: Decoder
    reading: "Reading | None" = None
    has_begun: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def topics(self) -> list[str]:
        return [*self.kafka.topics.inputs, *source_topics_of(self.members)]

    async def begin(self, partitions: Sequence[str]) -> "Reading":
        """Each plant is read from its stored offsets, or from the group's if those are lower."""
        inputs, statuses = await self.health.persist("ingest", self.auditor.settle)
        group = {n: at for n, at in inputs.group_offsets().items() if n in partitions}
        unsettled = {n: max(group.get(n, 0), inputs.beginnings.get(n, 0)) for n in partitions}
        topics = self.kafka.topics
        lanes = [Lane(m, status, topics.inputs, unsettled) for m, status in statuses.items()]
        starts = [lane.starts for lane in lanes if not lane.basis.halted]
        positions = {
            name: max(
                inputs.beginnings.get(name, 0),
                min([offset, *(each[name] for each in starts if name in each)]),
            )
            for name, offset in unsettled.items()
        }
        plant_ids = [member.id for member in self.members]
        sorter = Sorter(topics, plant_ids, unsettled, lanes, self.decoder)
        self.reading = Reading(self, sorter, lanes, positions, group)
        for member in self.members:
            if member not in statuses:
                self.reading.pause(member, _DOWN)
        self.has_begun.set()
        return self.reading

    async def send_dead_letters(self, refusals: Sequence[Refusal]) -> None:
        await send_dead_letters(self.producer, self.kafka.topics.dead_letter, refusals)
        self.metrics.dead_letters.inc(len(refusals))
        for record, cause in refusals[:_LOGGED_REFUSALS]:
            log.warning("Dead letter: %s", cause, extra=place_of(record))

    def why_paused(self, plant_id: str) -> str | None:
        why = self.reading and self.reading.paused.get(plant_id)
        return f"New events wait in Kafka: {why}" if why else None

    async def resume_when_able(self, member: Member) -> None:
        """Runs for ever. A new reading takes a paused plant up again, from its stored offsets."""

        async def is_able() -> bool:
            await member.attend()  # a write, which a full or read-only Redis refuses
            status = await member.store.status()
            if not (status.audited and member.compared.is_set()):
                return True  # Only after an audit is its inbox merged.
            fullest = max(status.number("inbox_bytes"), status.number("row_bytes"))
            return fullest <= plant_store.MAX_INBOX_BYTES // 2

        task = f"ingest of {member.id}"
        while True:
            await asyncio.sleep(_RESUME_SECONDS)
            reading = self.reading
            if reading and not reading.void and member.id in reading.paused:
                if await self.health.persist(task, is_able, member.id):
                    log.info("Ingest resumes", extra={"plant": member.id})
                    reading.void = True
                self.health.excuse(task)


class Reading:
    def __init__(
        self,
        ingest: Ingest,
        sorter: Sorter,
        lanes: list[Lane],
        positions: dict[str, int],
        committed: dict[str, int],
    ) -> None:
        self._ingest, self._sorter, self._lanes = ingest, sorter, lanes
        self.void = False
        self.positions, self.committed = positions, committed
        self.paused: dict[str, str] = {}
        """The plants that it goes on without, and why."""

    def roster(self, partition: str) -> str:
        return roster(lane.member.id for lane in self._lanes if partition in lane.starts)

    def pause(self, member: Member, why: str) -> None:
        """Left off the roster, the plant is later caught up and not taken to be rolled back."""
        log.warning("Ingest goes on without this plant: %s", why, extra={"plant": member.id})
        self.paused[member.id] = why
        self._lanes = [lane for lane in self._lanes if lane.member is not member]

    async def take(self, batch: Batch) -> None:
        """The steps of ingest. docs/operations.md says what happens when each one fails."""
        if self.void or batch.starts != self.positions:  # faust has dropped a batch
            self.void = True
            return
        health = self._ingest.health
        # 1. Decode each record, and find its plant or refuse it.
        shares, refusals = await health.persist("ingest", lambda: self._sorter.sort(batch.records))
        # 2. Store each plant's changes with the offsets. An empty batch checks that they hold.
        refusals += await self._store(batch, shares)
        if self.void:
            return
        # 3. Wait until Kafka has the dead letters.
        if refusals:
            await health.persist("ingest", lambda: self._ingest.send_dead_letters(refusals))
        # 4. Acknowledge: the consumer commits these offsets within a second.
        self._acknowledge(batch)

    async def _store(self, batch: Batch, shares: Shares) -> list[Refusal]:
        """A plant that cannot take its share is paused, unless no other is left to go on for."""
        spans = {name: (start, batch.ends[name]) for name, start in batch.starts.items()}
        waiting, refusals = dict.fromkeys(self._lanes, ""), []

        async def store(lane: Lane) -> Stored:
            return await lane.store(shares[lane.member.id], spans)

        async def store_all() -> None:
            if self.void:
                return
            results, errors = await for_each(list(waiting), store)
            if len(errors) == len(self._lanes):
                raise errors.popitem()[1]
            waiting.update(dict.fromkeys(errors, _DOWN))
            for lane, (reply, refused) in results.items():
                if reply == "full":
                    waiting[lane] = _FULL
                    continue
                del waiting[lane]
                refusals.extend(refused)
                self.void |= reply == "stale"

        await self._ingest.health.persist("ingest", store_all)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        warned = False  # A short wait is normal: a snapshot is read faster than it is joined.
        while waiting and not self.void:
            if time.monotonic() > deadline and len(waiting) < len(self._lanes):
                for lane, why in waiting.items():
                    self.pause(lane.member, why)
                break
            if time.monotonic() > deadline and not warned:
                log.warning("Ingest waits: the inbox of %s is full", next(iter(waiting)).member.id)
                warned = True
            await asyncio.sleep(_RETRY_SECONDS)
            await self._ingest.health.persist("ingest", store_all)
        return refusals

    def _acknowledge(self, batch: Batch) -> None:
        self.positions = dict(batch.ends)
        self._ingest.metrics.events.inc(len(batch.records))
        self._ingest.health.progress.advanced()
