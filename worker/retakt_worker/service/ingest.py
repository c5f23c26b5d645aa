"""From Kafka's records to the plants' inboxes."""

import asyncio
import logging
from collections.abc import Sequence
from dataclasses import dataclass

from retakt_worker.planning.changes import Change
from retakt_worker.service.audit import Auditor
from retakt_worker.service.health import Health
from retakt_worker.service.member import Member
from retakt_worker.service.metrics import Metrics
from retakt_worker.service.sorting import Lane, Refusal, Sorter
from retakt_worker.stream.consumer import Batch
from retakt_worker.stream.dead_letters import dead_letter
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import roster
from retakt_worker.stream.producer import Producer

log = logging.getLogger(__name__)

_LOGGED_REFUSALS = 5  # of a batch
_FULL_PAUSE = 0.2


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
    reading: "Reading | None" = None

    async def begin(self, partitions: Sequence[str]) -> "Reading":
        """Each plant is read from its stored offsets, or from the group's if those are lower."""
        inputs, statuses = await self.health.persist("ingest", self.auditor.settle)
        group = {n: at for n, at in inputs.group_offsets().items() if n in partitions}
        unsettled = {n: max(group.get(n, 0), inputs.beginnings.get(n, 0)) for n in partitions}
        lanes = [Lane(member, status, unsettled) for member, status in statuses.items()]
        positions = {
            name: max(
                inputs.beginnings.get(name, 0),
                min([offset, *(lane.starts[name] for lane in lanes if not lane.basis.halted)]),
            )
            for name, offset in unsettled.items()
        }
        self.reading = Reading(self, Sorter(self.kafka.topics, lanes, unsettled), positions, group)
        return self.reading


class Reading:
    def __init__(
        self, ingest: Ingest, sorter: Sorter, positions: dict[str, int], committed: dict[str, int]
    ) -> None:
        self._ingest, self._sorter = ingest, sorter
        self.void = False
        self.positions, self.committed = positions, committed
        self.roster = roster(member.id for member in ingest.members)

    async def take(self, batch: Batch) -> None:
        """The steps of ingest. docs/operations.md says what happens when each one fails."""
        if self.void or batch.starts != self.positions:  # faust has dropped a batch
            self.void = True
            return
        health = self._ingest.health
        # 1. Decode each record, and admit it to its plant or refuse it.
        changes, refusals = await health.persist("ingest", lambda: self._sorter.sort(batch.records))
        # 2. Store each plant's changes with the offsets. An empty batch checks that they hold.
        await self._store(batch, changes)
        if self.void:
            return
        # 3. Wait until Kafka has the dead letters.
        if refusals:
            await health.persist("ingest", lambda: self._send_dead_letters(refusals))
        # 4. Acknowledge: the consumer commits these offsets within a second.
        self._acknowledge(batch)

    async def _store(self, batch: Batch, changes: dict[str, list[Change]]) -> None:
        spans = {name: (start, batch.ends[name]) for name, start in batch.starts.items()}
        waiting = {lane.member.id: lane for lane in self._sorter.lanes}

        async def append(lane: Lane) -> None:
            member = lane.member
            reply = await member.store.append(lane.basis, spans, changes.get(member.id, []))
            if reply != "full":
                del waiting[member.id]
            if reply == "stale":
                self.void = True
            elif member.id in changes:
                member.stirred.set()

        async def append_all() -> None:
            appends = map(append, list(waiting.values()))
            for error in await asyncio.gather(*appends, return_exceptions=True):
                if error:
                    raise error

        await self._ingest.health.persist("ingest", append_all)
        if waiting:
            log.warning("Ingest waits: the inbox of %s is full", ", ".join(waiting))
        while waiting and not self.void:
            await asyncio.sleep(_FULL_PAUSE)
            await self._ingest.health.persist("ingest", append_all)

    async def _send_dead_letters(self, refusals: Sequence[Refusal]) -> None:
        topic = self._ingest.kafka.topics.dead_letter
        await self._ingest.producer.send(dead_letter(*refusal, topic) for refusal in refusals)
        self._ingest.metrics.dead_letters.inc(len(refusals))
        for record, cause in refusals[:_LOGGED_REFUSALS]:
            place = {"topic": record.topic, "partition": record.partition, "offset": record.offset}
            log.warning("Dead letter: %s", cause, extra=place)

    def _acknowledge(self, batch: Batch) -> None:
        self.positions = dict(batch.ends)
        self._ingest.metrics.events.inc(len(batch.records))
