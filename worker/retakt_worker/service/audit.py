"""Comparing the store with Kafka, before any reading begins."""

import asyncio
import json
import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from aiokafka.errors import UnknownTopicOrPartitionError

from retakt_worker.service.findings import Findings, Inputs, compare
from retakt_worker.service.health import OUTAGES, Health
from retakt_worker.service.member import Member
from retakt_worker.service.recovery import recovered_book, recovered_clock
from retakt_worker.store.status import Offsets, Status, to_ms
from retakt_worker.stream.connection import KafkaSettings
from retakt_worker.stream.logs import Logs, open_logs
from retakt_worker.stream.revisions import published_parts
from retakt_worker.stream.topics import ensure_topics

log = logging.getLogger(__name__)

WAY_OUT = "Load a backup with `retakt restore`, or see its --accept-loss"


class Auditor:
    def __init__(self, kafka: KafkaSettings, members: Sequence[Member], health: Health) -> None:
        self._kafka, self._members, self._health = kafka, members, health
        self.has_run = asyncio.Event()
        """Until then nothing is planned: the store may have been swapped while no worker ran."""

    async def settle(self) -> tuple[Inputs, list[Status]]:
        """Returns once every plant is up to date, catching up or halted."""
        async with open_logs(self._kafka) as logs:
            try:
                while not (settled := await self._pass(logs)):
                    await asyncio.sleep(0.1)
            except UnknownTopicOrPartitionError:
                if (kafka := self._kafka).create_topics:
                    await ensure_topics(kafka, [*kafka.topics.inputs, *kafka.topics.outputs])
                raise
        self.has_run.set()
        return settled

    async def _pass(self, logs: Logs) -> tuple[Inputs, list[Status]] | None:
        topics, members = self._kafka.topics, self._members
        partitions = await logs.partitions([*topics.inputs, topics.schedule])
        outputs = [name for name in partitions if name.startswith(f"{topics.schedule}/")]
        names = [name for name in partitions if name not in outputs]
        committed, beginnings = await logs.committed(names), await logs.beginnings(names)

        earlier = await self._statuses()
        doubted = [s for s in earlier if not (self.has_run.is_set() and s.audited) or s.regressed]
        scan_ends = await logs.ends(outputs) if doubted else {}
        published = await self._published(logs, doubted, scan_ends)

        statuses = await self._statuses()
        inputs = Inputs(committed, beginnings, await logs.ends(names))
        for member, before, status in zip(members, earlier, statuses, strict=True):
            scanned = scan_ends if before in doubted else None
            if status.server != before.server or not (scanned or status.audited):
                return None
            if status.halted and not scanned:
                continue
            latest = published.get(member.id, (0, 0))
            findings = compare(member.id, status, inputs, latest)
            if status.halted:  # A worker's start is another chance: its settings may be mended.
                findings = replace(findings, rolled_back=True, behind=True)
            if not await self._record(logs, member, status, findings, inputs, latest, scanned):
                return None
        statuses = await self._statuses()
        return (inputs, statuses) if all(status.audited for status in statuses) else None

    async def _statuses(self) -> list[Status]:
        return [await member.look() for member in self._members]

    async def _published(
        self, logs: Logs, doubted: Sequence[Status], ends: Offsets
    ) -> dict[str, tuple[int, int]]:
        greatest: dict[str, tuple[int, int]] = {}
        if doubted:
            marks = [_scan_starts(status, ends) for status in doubted]
            starts = {name: min(mark[name] for mark in marks) for name in ends}
            async for part in published_parts(logs, starts, ends):
                self._health.beat("ingest")
                found = part.epoch, part.revision
                greatest[part.plant] = max(found, greatest.get(part.plant, found))
        return greatest

    async def _record(
        self,
        logs: Logs,
        member: Member,
        status: Status,
        findings: Findings,
        inputs: Inputs,
        published: tuple[int, int],
        scanned: Offsets | None,
    ) -> bool:
        """False if the store has changed meanwhile."""
        store, about = member.store, {"plant": member.id}
        if findings.rolled_back and not scanned:
            await store.note(status, suspect=1)  # The next pass scans the schedule topic.
            return False
        if not (
            scanned or findings.behind or findings.expired or findings.skip_to or findings.replaced
        ):
            return True
        epoch = max(1, status.epoch)
        if findings.rolled_back:
            epoch = max(status.epoch, published[0], store.seen_revision[0]) + 1
        values: list[str] = []
        args: dict[str, Any] = {"commit": status.commit}
        if findings.expired:
            args["halted"] = (
                f"Kafka no longer has events of {', '.join(findings.expired)} that the store "
                f"lacks. {WAY_OUT}"
            )
        elif findings.rolled_back and scanned:
            try:
                parts = published_parts(logs, _scan_starts(status, scanned), scanned)
                book = await recovered_book(member, status, parts, self._health)
                values, args = book.serialised()
                args["clock"] = (clock := recovered_clock(member, book.book)) and to_ms(clock)
            except OUTAGES:
                raise
            except Exception as error:  # One plant's damage must not stop the others.
                log.exception("The order book could not be recovered", extra=about)
                args["halted"] = (
                    f"Its order book could not be recovered ({error!r:.200}). {WAY_OUT}"
                )
        reply = await store.run(
            "audit",
            values,
            **args,
            server=status.server,
            old_epoch=status.epoch,
            suspect=status.suspect,
            epoch=epoch,
            skip_to=findings.skip_to,
            replaced=findings.replaced,
            scanned=scanned and json.dumps({name: str(at) for name, at in scanned.items()}),
            target=json.dumps(inputs.ends) if findings.behind else None,
        )
        if reply != "ok":
            return False
        if halted := args.get("halted"):
            log.error("The plant is halted. %s", halted, extra=about)
        elif findings.rolled_back:
            log.warning("The store was rolled back; catching up in epoch %d", epoch, extra=about)
        for name in findings.replaced:
            log.warning("Partition %s has shrunk, and is read from its start", name, extra=about)
        member.stirred.set()
        return True


def _scan_starts(status: Status, ends: Offsets) -> Offsets:
    marks = status.scanned
    return {name: at if (at := marks.get(name, 0)) <= end else 0 for name, end in ends.items()}
