"""The worker as its HTTP server sees it."""

import asyncio
import contextlib
import logging
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from redis import exceptions

from retakt_schemas import Plant
from retakt_worker.errors import UserError
from retakt_worker.planning.answers import QuoteAnswer, quote_order
from retakt_worker.planning.calendar import Calendar
from retakt_worker.service.ingest import Ingest
from retakt_worker.service.live import live_book
from retakt_worker.service.member import Member, for_each
from retakt_worker.service.pacing import running_day
from retakt_worker.service.solvers import Solvers
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from retakt_worker.store.status import Status, from_ms
from retakt_worker.web.backend import PlantStatus, UnavailableError

log = logging.getLogger(__name__)

_PROBE_SECONDS = 2
_MOST_PROBES = 2
_COPY_SECONDS = 1.0
_HELD_OVER = "so this is the last plan that the worker has seen"


class _Copy(NamedTuple):
    """Of a plant's latest revision, for its readers while its store is down or behind."""

    status: Status
    messages: Sequence[bytes]

    def is_ahead_of(self, store: Status) -> bool:
        """Until it is planned again, a store that went back has an earlier revision or none."""
        earlier = not store.whole and store.revision < self.status.revision
        return "summary" in self.status.meta and (earlier or "summary" not in store.meta)


async def _probe(member: Member) -> Status:
    try:
        async with asyncio.timeout(_PROBE_SECONDS):
            return await member.store.status()
    except TimeoutError:
        raise exceptions.TimeoutError("no answer in time") from None


class WorkerBackend:
    def __init__(
        self, ingest: Ingest, redis: RedisSettings, quoting: Solvers, planning: asyncio.Event
    ) -> None:
        self._planning = planning
        self._ingest, self._redis, self._quoting = ingest, redis, quoting
        self._members = {member.id: member for member in ingest.members}
        self._copies: dict[str, _Copy] = {}

    @property
    def plants(self) -> Mapping[str, Plant]:
        return {plant_id: member.plant for plant_id, member in self._members.items()}

    async def status(self, plant_id: str) -> PlantStatus:
        member = self._members[plant_id]
        (status, _), fault = await self._latest(member)
        clock = member.store.seen_clock if status.manual else status.now
        if fault and not status.manual:
            clock = datetime.now(UTC)
        calendar = Calendar(member.plant)
        fault = fault or status.halted or self._ingest.why_paused(plant_id)
        return PlantStatus(
            plant=plant_id,
            epoch=max(1, status.epoch),
            revision=status.revision,
            published=from_ms(status.meta.get("revised_at")),
            pending=status.pending,
            open_from=calendar.day(calendar.period_at(clock)),
            running=running_day(member.plant, clock),
            fault=fault or status.meta.get("error"),
        )

    async def messages(self, plant_id: str) -> Sequence[bytes]:
        copy, _ = await self._latest(self._members[plant_id])
        return copy.messages

    async def keep_last_plan(self, member: Member) -> None:
        """Runs for ever, since the first reader may come when the store is already down."""
        while True:
            with contextlib.suppress(UnavailableError):
                await self._latest(member)
            await asyncio.sleep(_COPY_SECONDS)

    async def _latest(self, member: Member) -> tuple[_Copy, str | None]:
        """The store's revision, or else the last one seen and why, so that the floor keeps it."""
        try:
            with self._unavailable():
                status, held = await _probe(member), self._copies.get(member.id)
                if held and held.is_ahead_of(status):
                    return held, status.halted or f"Redis is being caught up, {_HELD_OVER}"
                if held and held.status.meta.get("summary") == status.meta.get("summary"):
                    messages = held.messages
                else:
                    messages = await member.store.messages()
                    log.debug("Holding revision %d of %s for readers", status.revision, member.id)
        except UnavailableError:
            if member.id not in self._copies:
                raise
            return self._copies[member.id], f"Redis cannot be used, {_HELD_OVER}"
        copy = self._copies[member.id] = _Copy(status, messages)
        return copy, None

    async def quote(self, plant_id: str, product: str, quantity: int) -> QuoteAnswer:
        member = self._members[plant_id]
        with self._unavailable():
            book = await live_book(member.store, member.plant)
        async with self._quoting.borrow() as solver:
            await asyncio.to_thread(solver.start)
            return await asyncio.to_thread(quote_order, book, product, quantity, solver)

    async def health(self) -> str | None:
        return self._ingest.health.stalled()

    async def readiness(self) -> str | None:
        """Once it has started, a worker is ready while it can serve the readers of any plant."""
        health = self._ingest.health
        usable = [m for m in self._members.values() if health.is_up_for("redis", m.id)]
        # This route needs no token, so the addresses are left to the log.
        if not usable:
            return "Redis cannot be used; the log says why"
        if self._ingest.reading is None:
            if not health.is_up("kafka"):
                return "Kafka cannot be used; the log says why"
            return "joining Kafka's consumer group"
        if not self._planning.is_set():
            return "starting the solver"
        for member in usable[:_MOST_PROBES]:
            with contextlib.suppress(*REDIS_ERRORS):
                await _probe(member)
                return None
        return "Redis does not answer"

    async def metrics(self) -> bytes:
        statuses, _ = await for_each(list(self._members.values()), _probe)
        paused = {name: bool(self._ingest.why_paused(name)) for name in self._members}
        return self._ingest.metrics.render(list(statuses.items()), paused)

    @contextlib.contextmanager
    def _unavailable(self) -> Iterator[None]:
        try:
            yield
        except REDIS_ERRORS as error:
            raise UnavailableError(self._redis.explain(error)) from None
        except UserError as error:
            raise UnavailableError(str(error)) from None
