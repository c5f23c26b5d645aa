"""One plant's loop from the changes of rows to the changes of orders."""

import asyncio
import contextlib
import logging

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.planning.sources.joining import JoiningStep
from retakt_worker.planning.sources.ledger import Ledger
from retakt_worker.planning.sources.source_index import SourceIndex
from retakt_worker.service.ingest import Ingest
from retakt_worker.service.member import Member
from retakt_worker.service.pacing import back_off
from retakt_worker.service.store_recovery import orders_without_events
from retakt_worker.store.row_store import RowStore
from retakt_worker.store.status import Status
from retakt_worker.store.stored_book import StoredBook
from retakt_worker.stream.dead_letters import Refusal
from retakt_worker.stream.debezium.originals import original_records

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.5


class Joiner:
    def __init__(self, member: Member, ingest: Ingest) -> None:
        self._member, self._ingest = member, ingest
        self._rows = RowStore(member.store, member.lease_seconds)
        self._index = SourceIndex(member.plant)
        self._recovered: tuple[int, frozenset[str]] = 0, frozenset()
        self._warned: set[tuple[str, str]] = set()

    async def run(self) -> None:
        member, failures = self._member, 0
        await member.compared.wait()
        while True:
            member.rows_stored.clear()
            try:
                busy = await self._ingest.health.persist(
                    f"joining of {member.id}", self._step, member.id
                )
            except UserError:
                raise
            except Exception:  # One plant's damage must not stop the others.
                rest = back_off(failures := failures + 1)
                log.exception("Joining failed; next try in %g s", rest, extra={"plant": member.id})
                await asyncio.sleep(rest)
                continue
            failures = 0
            if not busy:
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(_POLL_SECONDS):
                        await member.rows_stored.wait()

    async def _step(self) -> bool:
        """Whether there was work. docs/sources.md says what happens when each step fails."""
        member, last = self._member, self._member.store.last_status
        if not (member.plant.sources or (last and last.has_row_work)):
            return False  # The planner's looks keep both up to date.
        status = await member.look()
        if self._index.plant is not member.plant:
            self._index = SourceIndex(member.plant)
        # 1. Take the oldest changes of the row inbox, and leave them there.
        work = await self._rows.take(status, self._index.topics) if status.has_row_work else None
        if work is None:
            return False
        # 2. Join them to the stored rows.
        step = JoiningStep(self._index, Ledger(self._rows.fetch), await self._lacking(status))
        await step.run(work.changes, work.again)
        self._warn_of(step.absent)
        # 3. Wait until Kafka has the dead letters.
        if step.faults:
            records = await original_records(self._ingest.kafka, step.faults)
            await self._ingest.send_dead_letters(
                [Refusal(records[origin], cause) for origin, cause in step.faults.items()]
            )
        # 4. Store the rows and the changes of orders, unless another step came first.
        if await self._rows.commit(work, step):
            member.stirred.set()
        return True

    def _warn_of(self, absent: set[tuple[str, str]]) -> None:
        """Not a fault, since the column may be newer than the row."""
        for topic, column in sorted(absent - self._warned):
            log.warning(
                "A row of %s has no column %s, so it counts as empty. Is the name misspelt?",
                topic,
                shown(column),
                extra={"plant": self._member.id},
            )
        self._warned |= absent

    async def _lacking(self, status: Status) -> frozenset[str]:
        """The orders that were published before a rollback, and that the store lacks."""
        if not (status.catching_up and status.revision):
            return frozenset()
        if self._recovered[0] != status.epoch:
            stored = await StoredBook.read(self._member.store, status, self._index.plant)
            self._recovered = status.epoch, frozenset(orders_without_events(stored.book))
        return self._recovered[1]
