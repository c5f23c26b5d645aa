"""The worker as its HTTP server sees it."""

import asyncio
import contextlib
from collections.abc import Iterator, Mapping, Sequence

from retakt_schemas import Plant
from retakt_worker.errors import UserError
from retakt_worker.planning.answers import QuoteAnswer, quote_order
from retakt_worker.planning.calendar import Calendar
from retakt_worker.service.health import DEPENDENCIES
from retakt_worker.service.ingest import Ingest
from retakt_worker.service.live import live_book
from retakt_worker.service.solvers import Solvers
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from retakt_worker.store.status import from_ms
from retakt_worker.web.backend import PlantStatus, UnavailableError

_PROBE_SECONDS = 3


class WorkerBackend:
    def __init__(
        self, ingest: Ingest, redis: RedisSettings, quoting: Solvers, planning: asyncio.Event
    ) -> None:
        self._planning = planning
        self._ingest, self._redis, self._quoting = ingest, redis, quoting
        self._members = {member.id: member for member in ingest.members}

    @property
    def plants(self) -> Mapping[str, Plant]:
        return {plant_id: member.plant for plant_id, member in self._members.items()}

    async def status(self, plant_id: str) -> PlantStatus:
        member = self._members[plant_id]
        with self._unavailable():
            status = await member.store.status()
        calendar = Calendar(member.plant)
        return PlantStatus(
            plant=plant_id,
            epoch=max(1, status.epoch),
            revision=status.revision,
            published=from_ms(status.meta.get("revised_at")),
            pending=status.pending,
            open_from=calendar.day(calendar.period_at(status.clock)),
            fault=status.halted or status.meta.get("error"),
        )

    async def messages(self, plant_id: str) -> Sequence[bytes]:
        with self._unavailable():
            return await self._members[plant_id].store.messages()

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
        for name in DEPENDENCIES:
            if self._ingest.health.outage(name):
                # This route needs no token, so the addresses are left to the log.
                return f"{name.title()} cannot be used; the log says why"
        reading = self._ingest.reading
        if reading is None or reading.void:
            return "joining Kafka's consumer group"
        if not self._planning.is_set():
            return "starting the solver"
        try:
            async with asyncio.timeout(_PROBE_SECONDS):
                await self._ingest.members[0].store.status()
        except (*REDIS_ERRORS, TimeoutError):
            return "Redis does not answer"
        return None

    async def metrics(self) -> bytes:
        plants = []
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_PROBE_SECONDS):
                for member in self._members.values():
                    with contextlib.suppress(*REDIS_ERRORS):
                        plants.append((member, await member.store.status()))
        return self._ingest.metrics.render(plants)

    @contextlib.contextmanager
    def _unavailable(self) -> Iterator[None]:
        try:
            yield
        except REDIS_ERRORS as error:
            raise UnavailableError(self._redis.explain(error)) from None
        except UserError as error:
            raise UnavailableError(str(error)) from None
