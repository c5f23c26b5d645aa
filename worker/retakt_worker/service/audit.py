"""Comparing the store with Kafka, before any reading begins."""

import asyncio
from collections.abc import Mapping, Sequence

from aiokafka.errors import UnknownTopicOrPartitionError

from retakt_worker.planning.sources.source_index import source_topics
from retakt_worker.service.audit_findings import Inputs, compare
from retakt_worker.service.health import Health
from retakt_worker.service.member import Member, for_each, source_topics_of
from retakt_worker.service.mending import Scan, mend
from retakt_worker.store.failover import Master
from retakt_worker.store.redis_connection import REDIS_ERRORS
from retakt_worker.store.status import Offsets, Status
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import Logs, open_logs
from retakt_worker.stream.schedule_index import ScheduleIndex
from retakt_worker.stream.topics import ensure_topics


class Auditor:
    def __init__(
        self, kafka: KafkaSettings, master: Master, members: Sequence[Member], health: Health
    ) -> None:
        self._kafka, self._master, self._members, self._health = kafka, master, members, health

    async def settle(self) -> tuple[Inputs, Mapping[Member, Status]]:
        """Returns once every plant is up to date, catching up or halted.

        A plant whose store cannot be used is left out, unless that is so of all.
        """
        members = list(self._members)
        async with open_logs(self._kafka) as logs:
            try:
                while not (settled := await self._pass(logs, members)):
                    await asyncio.sleep(0.1)
            except UnknownTopicOrPartitionError:
                if (kafka := self._kafka).create_topics:
                    await ensure_topics(kafka, [*kafka.topics.names, *source_topics_of(members)])
                raise
        for member in members:
            member.compared.set()
        return settled

    async def _pass(
        self, logs: Logs, members: list[Member]
    ) -> tuple[Inputs, Mapping[Member, Status]] | None:
        """Kafka is read before the store, so that other workers' progress is not taken for loss."""
        topics, sources = self._kafka.topics, source_topics_of(self._members)
        partitions = await logs.partitions([*topics.inputs, *sources, topics.schedule])
        outputs = [name for name in partitions if name.startswith(f"{topics.schedule}/")]
        names = [name for name in partitions if name not in outputs]
        committed, beginnings = await logs.committed(names), await logs.beginnings(names)
        earlier = await _statuses(members)
        doubted = {
            member: status
            for member, status in earlier.items()
            if status.regressed or not (status.audited and member.compared.is_set())
        }
        scans = await self._scan(logs, doubted, outputs) if doubted else {}

        # A master that was replaced must not take its successor's progress for a rollback of its
        # own: both would then raise the epoch, to the same number.
        await self._master.follow()
        statuses = await _statuses(members)
        inputs = Inputs(committed, beginnings, await logs.ends(names))
        for member, status in statuses.items():
            scan = scans.get(member)
            if status.server != earlier[member].server or not _is_covered(status, scan):
                return None
            if not set(own := source_topics(member.plant)) <= set(sources):
                return None
            if status.halted and not scan:
                continue
            published = scan.index.greatest(member.id) if scan else (0, 0)
            findings = compare(member.id, status, inputs.of([*topics.inputs, *own]), published)
            try:
                if (scan or findings.any) and not await mend(member, status, findings, scan):
                    return None
            except REDIS_ERRORS as error:
                _leave_out(members, member, error)
        statuses = await _statuses(members)
        return (inputs, statuses) if all(s.audited for s in statuses.values()) else None

    async def _scan(
        self, logs: Logs, doubted: Mapping[Member, Status], partitions: Sequence[str]
    ) -> dict[Member, Scan]:
        """One reading of the schedule topic serves all plants."""
        beginnings, ends = await logs.beginnings(partitions), await logs.ends(partitions)
        marks = {member: _marks(status, ends) for member, status in doubted.items()}
        starts = {name: min(mark[name] for mark in marks.values()) for name in ends}
        index = ScheduleIndex(logs, self._health.progress.begins_anew)
        await index.scan(starts, ends)
        return {
            member: Scan(mark, ends, index, any(mark[name] < beginnings[name] for name in ends))
            for member, mark in marks.items()
        }


async def _statuses(members: list[Member]) -> dict[Member, Status]:
    statuses, errors = await for_each(members, Member.look)
    for member, error in errors.items():
        _leave_out(members, member, error)
    return statuses


def _leave_out(members: list[Member], member: Member, error: Exception) -> None:
    members.remove(member)
    if not members:
        raise error


def _is_covered(status: Status, scan: Scan | None) -> bool:
    """A store that went back during the scan may lack revisions from before the scan's start."""
    if scan is None:
        return status.audited
    return all(mark >= scan.starts[name] for name, mark in _marks(status, scan.ends).items())


def _marks(status: Status, ends: Offsets) -> Offsets:
    marks = status.scanned
    return {name: at if (at := marks.get(name, 0)) <= end else 0 for name, end in ends.items()}
