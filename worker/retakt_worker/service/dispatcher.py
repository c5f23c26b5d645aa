"""One plant's loop that keeps the flat dispatch topic equal to its published plan."""

import asyncio
import logging
import time
from dataclasses import dataclass
from datetime import date

from retakt_worker.errors import UserError
from retakt_worker.planning.dispatch import one_row_a_key, work_by_day
from retakt_worker.service.health import Health
from retakt_worker.service.member import Member
from retakt_worker.service.pacing import running_day
from retakt_worker.store.lease import leased
from retakt_worker.store.status import Status
from retakt_worker.stream.dispatch_records import Rows, rows_of
from retakt_worker.stream.dispatch_topic import DispatchTopic
from retakt_worker.stream.revisions import Part, joined, schedule_part

log = logging.getLogger(__name__)

CHECK_SECONDS = 5.0
"""How soon a record that should not be on the topic is noticed."""
_REST_SECONDS = 30.0


@dataclass
class Dispatcher:
    """It has a lease of its own, so that it and planning never wait for each other."""

    member: Member
    topic: DispatchTopic
    health: Health
    poll_seconds: float

    async def run(self) -> None:
        member, task = self.member, f"dispatch of {self.member.id}"
        await member.compared.wait()
        member.dispatched_at = time.monotonic()
        while True:
            try:
                if await self.health.persist(task, lambda: self._turn(task), member.id):
                    member.dispatched_at = time.monotonic()
            except UserError:
                raise
            except Exception:
                log.exception("The dispatch rows could not be sent", extra={"plant": member.id})
                await asyncio.sleep(_REST_SECONDS)
            await asyncio.sleep(self.poll_seconds)

    async def _turn(self, task: str) -> bool:
        """The steps of dispatch. docs/operations.md says what happens when each one fails.

        Returns whether nothing is left to send.
        """
        member, store = self.member, self.member.store
        self.health.excuse(task)  # A large topic takes long to read, and each fetch has a limit.
        await self.topic.catch_up(within=CHECK_SECONDS)
        if not self._is_due(await member.look()):
            return True
        async with leased(store, member.lease_seconds, dispatch=True) as lease:
            if lease is None:
                return False
            # 1. Read the topic to its end.
            await self.topic.catch_up()
            status = await member.look()
            if not self._is_due(status):
                return True
            if not (parts := await self._schedule(status)):
                return False
            # 2. Send the rows that differ, and tombstones for those that have gone.
            running = running_day(member.plant, status.clock)
            rows = await asyncio.to_thread(_rows, parts, running)
            digest, sent = await self.topic.replace(member.id, rows)
            # 3. Note what the topic should now hold, which spares the other workers all this.
            await store.note(status, dispatched=_mark(status, running, digest))
        facts = {"plant": member.id, "epoch": status.epoch, "revision": status.revision}
        log.info("Sent %d changes of %d dispatch rows", sent, len(rows), extra=facts)
        return True

    def _is_due(self, status: Status) -> bool:
        """Whether a published revision, the day or the topic differs from what was noted."""
        if not (status.whole and status.summary) or status.outbox:
            return False
        running = running_day(self.member.plant, status.clock)
        digest = self.topic.table(self.member.id).digest
        return status.meta.get("dispatched") != _mark(status, running, digest)

    async def _schedule(self, status: Status) -> list[Part]:
        """Nothing if the stored messages are another revision's, as just after a rollback."""
        parts = filter(None, map(schedule_part, await self.member.store.messages()))
        return [p for p in parts if (p.epoch, p.revision) == (status.epoch, status.revision)]


def has_dispatched(status: Status) -> bool:
    """Whether the latest revision's rows have been sent."""
    return status.meta.get("dispatched", "").startswith(f"{status.epoch} {status.revision} ")


def _mark(status: Status, running: date | None, digest: int) -> str:
    return f"{status.epoch} {status.revision} {running} {digest:x}"


def _rows(parts: list[Part], running: date | None) -> Rows:
    schedule, first = joined(parts), running or date.min
    work = (each for each in work_by_day(schedule) if each.stage and each.date >= first)
    return rows_of(schedule.plant, one_row_a_key(work))
