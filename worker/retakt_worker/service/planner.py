"""One plant's loop: wait until a re-solve is due, then solve, commit and publish."""

import asyncio
import contextlib
import logging
import time
from dataclasses import dataclass
from datetime import UTC, datetime

from retakt_schemas.envelope import encode_output
from retakt_worker.errors import UserError
from retakt_worker.planning.book import Book
from retakt_worker.planning.revising import revise
from retakt_worker.service.health import OUTAGES, Health
from retakt_worker.service.member import Member
from retakt_worker.service.metrics import Metrics
from retakt_worker.service.pacing import FOLD_BYTES, Job, back_off, next_job
from retakt_worker.service.solvers import Solvers
from retakt_worker.service.store_recovery import WAY_OUT, orders_without_events
from retakt_worker.solver_process import SolverProcess
from retakt_worker.store.lease import leased
from retakt_worker.store.status import Status
from retakt_worker.store.stored_book import CommitRefused, Outcome, StoredBook
from retakt_worker.stream.kafka_connection import Topics
from retakt_worker.stream.producer import Producer
from retakt_worker.stream.revisions import publish

log = logging.getLogger(__name__)

_LEAST_PAUSE = 0.02


@dataclass
class Planner:
    member: Member
    solvers: Solvers
    producer: Producer
    topics: Topics
    health: Health
    metrics: Metrics
    poll_seconds: float
    """How soon it notices what other workers and `retakt clock` have done."""
    _kept: StoredBook | None = None
    """The last book, which need not be read again if no other worker has committed since."""

    @property
    def _task(self) -> str:
        return f"planning of {self.member.id}"

    async def run(self) -> None:
        await self.member.compared.wait()
        while True:
            self.member.stirred.clear()
            if wait := await self.health.persist(self._task, self._turn, self.member.id):
                await asyncio.sleep(min(wait, _LEAST_PAUSE))
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(min(wait, self.poll_seconds) - _LEAST_PAUSE):
                        await self.member.stirred.wait()

    async def _turn(self) -> float:
        """Do what is due. Returns the seconds until the next look."""
        member = self.member
        status = await member.look()
        if status.regressed and status.audited:
            await member.store.note(status, suspect=1)
        job = next_job(member.plant, status)
        if job is None or status.leased:
            return self.poll_seconds
        if job.wait:
            return job.wait
        async with contextlib.AsyncExitStack() as held:
            # The solver comes first, so that a busy worker leaves the plant to an idle one.
            self.health.excuse(self._task)
            solving = await held.enter_async_context(contextlib.AsyncExitStack())
            if job.kind != "publish":
                solver = await solving.enter_async_context(self.solvers.borrow())
            self.health.beat(self._task, allow=2 * member.plant.time_limit)
            lease = await held.enter_async_context(leased(member.store, member.lease_seconds))
            if lease is None:
                return self.poll_seconds
            if job.kind != "publish" and not await self._work(lease, solver):
                return self.poll_seconds
            await solving.aclose()
            await self._empty_outbox()
        return 0

    async def _work(self, lease: str, solver: SolverProcess) -> bool:
        """Whether anything was committed."""
        member = self.member
        status = await member.look()
        job = next_job(member.plant, status)
        if job is None or job.wait or job.kind == "publish":
            return False
        try:
            return await self._revise(status, job, lease, solver)
        except CommitRefused as refusal:
            log.warning("A commit was refused: %s", refusal, extra={"plant": member.id})
            self.metrics.refused_commits.labels(member.id).inc()
        except Exception as error:
            if isinstance(error, (*OUTAGES, UserError)):
                raise
            failures = status.number("failures") + 1
            rest = back_off(failures)
            log.exception("A re-solve failed; next try in %g s", rest, extra={"plant": member.id})
            await member.store.note(status, rest, failures=failures, error=f"{error!r:.300}")
            if job.kind == "fold":  # which does not heed the back-off, or the inbox would fill
                await asyncio.sleep(1)
        return False

    async def _revise(self, status: Status, job: Job, lease: str, solver: SolverProcess) -> bool:
        """The steps of a commit. docs/operations.md says what happens when each one fails."""
        # 1. Read the book, and merge the inbox up to the period to be planned.
        stored = await self._read(status)
        if job.kind == "fold":
            await stored.absorb_inbox(job.period, FOLD_BYTES)  # More at once would take memory.
            if stored.absorbed:
                await stored.commit(lease, None)
            return stored.absorbed
        await stored.absorb_inbox(job.period)
        if "accept_loss" not in status.meta and (lost := orders_without_events(stored.book)):
            await self._halt(status, lost)
            return False
        # 2. Solve, in the child process.
        outcome = await asyncio.to_thread(self._solve, stored.book, job.period, status, solver)
        # 3. Commit the book and the outbox, unless the lease is lost or the period has begun.
        await stored.commit(lease, outcome)
        return True

    async def _read(self, status: Status) -> StoredBook:
        kept, self._kept = self._kept, None
        self._kept = await StoredBook.read(self.member.store, status, self.member.plant, kept)
        return self._kept

    def _solve(self, book: Book, period: int, status: Status, solver: SolverProcess) -> Outcome:
        book.absorb((), period)
        solver.start()
        began = time.monotonic()
        revision = revise(book, solver.solve, epoch=status.epoch)
        if revision is None:
            return Outcome()
        about, seconds = {"plant": book.plant.id}, revision.schedule.solve.seconds
        self.metrics.solve_seconds.labels(book.plant.id).observe(seconds)
        for warning in revision.warnings:
            log.warning("%s", warning, extra=about)
        rest = 0.0
        if seconds >= book.plant.time_limit:
            rest = min(time.monotonic() - began, book.plant.debounce.max_wait_seconds)
            log.warning(
                "A re-solve ran to its time limit; the next waits %.1f s", rest, extra=about
            )
        now = datetime.now(UTC)
        messages = encode_output(revision.schedule, now) + encode_output(revision.inventory, now)
        return Outcome(revision.schedule, messages, rest)

    async def _empty_outbox(self) -> None:
        """The steps of publishing a revision, or of sending the last one again."""
        member, store = self.member, self.member.store
        # 1. Read the outbox: only what is committed is ever published.
        status = await store.status()
        if next_job(member.plant, status) != Job("publish") or not (summary := status.summary):
            return
        messages = await store.messages()
        # 2. Send each message, and wait until Kafka has it.
        partition, offset = await publish(self.producer, self.topics, member.id, messages)
        # 3. Clear the outbox.
        await store.clear_outbox(status, partition, offset)
        facts = {"plant": member.id, "epoch": status.epoch, "revision": status.revision}
        facts |= summary.model_dump(exclude={"commit"})
        text = "Published revision %d" if status.outbox else "Sent revision %d again"
        log.info(text, status.revision, extra=facts)

    async def _halt(self, status: Status, lost: list[str]) -> None:
        why = (
            f"Kafka no longer has the events of {len(lost):,} published orders, such as "
            f"{lost[0]!r}, and the store lacks them. {WAY_OUT}"
        )
        log.error("The plant is halted. %s", why, extra={"plant": self.member.id})
        await self.member.store.note(status, halted=why)
