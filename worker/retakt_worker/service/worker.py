"""The worker: its parts wired together, started and stopped."""

import asyncio
import contextlib
import logging
import signal
from collections.abc import Coroutine, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from redis.exceptions import AuthenticationError

from retakt_schemas import Plant
from retakt_worker.errors import UserError
from retakt_worker.planning.plants import plant_warnings
from retakt_worker.service.audit import Auditor
from retakt_worker.service.dispatcher import Dispatcher
from retakt_worker.service.health import OUTAGES, Health
from retakt_worker.service.ingest import Ingest
from retakt_worker.service.joiner import Joiner
from retakt_worker.service.member import HEARTBEAT_SECONDS, Member, source_topics_of
from retakt_worker.service.metrics import Metrics
from retakt_worker.service.planner import Planner
from retakt_worker.service.solvers import Solvers
from retakt_worker.service.web_backend import WorkerBackend
from retakt_worker.store.durability import durability_warnings
from retakt_worker.store.failover import Master
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.agent import consume
from retakt_worker.stream.dispatch_topic import DispatchTopic
from retakt_worker.stream.input_records import Decoder
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import open_logs
from retakt_worker.stream.producer import Producer
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.stream.topics import ensure_topics, topic_warnings
from retakt_worker.web.endpoint import Endpoint
from retakt_worker.web.server import serve

log = logging.getLogger(__name__)

SOLVERS = 2
"""So that a plant which runs long leaves one to the others."""
_LEAST_SESSION_SECONDS = 6.0  # that a broker allows by default
_LAG_SECONDS = 5.0
_DISPATCH_POLL_SECONDS = 0.25
_STOP_SECONDS = 4.0


@dataclass(frozen=True)
class Settings:
    plants: Sequence[Plant]
    kafka: KafkaSettings
    redis: RedisSettings
    clock: str
    lease_seconds: float
    http: Endpoint | None
    registry: RegistrySettings | None = None


class Worker:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        kafka, lease_seconds = settings.kafka, settings.lease_seconds
        self._client = settings.redis.client()
        self._members = [
            Member(self._client, p, settings.clock, lease_seconds) for p in settings.plants
        ]
        if taken := set(kafka.topics.names).intersection(source_topics_of(self._members)):
            raise UserError(f"topic {min(taken)} cannot be both a source's and one of retakt's own")
        self._master = Master(settings.redis, self._client, self._members[0].id)
        self._health = Health(kafka, settings.redis)
        self._solvers, self._quoting = Solvers(min(SOLVERS, len(self._members))), Solvers(1)
        self._planning = asyncio.Event()
        self._ingest = Ingest(
            kafka,
            max(_LEAST_SESSION_SECONDS, lease_seconds),
            self._members,
            Auditor(kafka, self._master, self._members, self._health),
            Producer(kafka),
            self._health,
            Metrics(self._health),
            Decoder(settings.registry),
        )

    async def run(self) -> None:
        """Until SIGTERM or SIGINT. Raises a `UserError` for what waiting cannot mend."""
        loop, stop = asyncio.get_running_loop(), asyncio.Event()
        loop.set_default_executor(ThreadPoolExecutor(SOLVERS + 8))
        for number in (signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(number, stop.set)
        async with contextlib.AsyncExitStack() as stack:
            jobs: list[Coroutine[None, None, object]] = []
            if endpoint := self._settings.http:
                backend = WorkerBackend(
                    self._ingest, self._settings.redis, self._quoting, self._planning
                )
                url = await stack.enter_async_context(serve(backend, endpoint))
                log.info("Serving %s", url, extra={"url": url})
                jobs += map(backend.keep_last_plan, self._members)
            jobs += [self._check(), self._consume(), self._measure_lag(), self._plan(), stop.wait()]
            jobs.append(self._master.keep_following())
            for member in self._members:
                jobs += [self._attend(member), self._ingest.resume_when_able(member)]
                jobs.append(Joiner(member, self._ingest).run())
            tasks = [asyncio.create_task(job) for job in jobs]
            try:
                done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                done.pop().result()
            finally:
                await self._stop(tasks)
        log.info("Stopped")

    async def _stop(self, tasks: Sequence[asyncio.Task[object]]) -> None:
        """Nothing need be finished: a kill loses nothing either. This only spares others a wait."""
        for task in tasks:
            task.cancel()
        self._solvers.close()
        self._quoting.close()
        leaving = [asyncio.create_task(member.leave()) for member in self._members]
        await asyncio.wait([*tasks, *leaving], timeout=_STOP_SECONDS)

    async def _attend(self, member: Member) -> None:
        while True:
            await self._health.persist(f"heartbeat of {member.id}", member.attend, member.id)
            await asyncio.sleep(HEARTBEAT_SECONDS)

    async def _check(self) -> None:
        for plant in self._settings.plants:
            for warning in plant_warnings(plant):
                log.warning("%s", warning, extra={"plant": plant.id})
        for warning in await self._health.persist("checks", self._redis_warnings):
            log.warning("%s", warning)
        self._health.excuse("checks")
        await self._ingest.has_begun.wait()  # by when the topics exist
        for warning in await topic_warnings(self._settings.kafka):
            log.warning("%s", warning)
        await asyncio.Event().wait()

    async def _redis_warnings(self) -> list[str]:
        try:
            return await durability_warnings(self._client)
        except OUTAGES as error:
            cause = error.__cause__ or error
            if isinstance(error, AuthenticationError) or isinstance(cause, AuthenticationError):
                raise UserError(self._settings.redis.explain(error)) from None
            raise

    async def _consume(self) -> None:
        while True:
            await self._health.persist("ingest", self._check_kafka)
            try:
                await consume(self._ingest)
            except UserError:
                raise
            except OUTAGES as error:
                self._health.failed("ingest", error)
            except Exception:
                log.exception("The consumer crashed, and starts again")
            if self._ingest.reading:
                self._ingest.reading.void = True
            await asyncio.sleep(1)

    async def _check_kafka(self) -> None:
        kafka = self._settings.kafka
        await kafka.probe()
        await ensure_topics(kafka, [*kafka.topics.names, *source_topics_of(self._members)])

    async def _measure_lag(self) -> None:
        """On a connection of its own, which also notices an outage when no events come."""

        async def measure() -> None:
            positions = reading.positions if (reading := self._ingest.reading) else {}
            async with open_logs(self._settings.kafka) as logs:
                ends = await logs.ends(list(positions)) if positions else {}
            self._health.progress.measured(positions, ends)

        await self._ingest.has_begun.wait()
        while True:
            await self._health.persist("lag", measure)
            await asyncio.sleep(_LAG_SECONDS)

    async def _plan(self) -> None:
        ingest, settings = self._ingest, self._settings
        await self._solvers.warm_up()
        await ingest.has_begun.wait()
        # A manual clock is moved from outside, by somebody who is waiting.
        least = 0.03 if settings.clock == "manual" else 0.25
        poll = min(1.0, max(least, 0.02 * len(self._members)))
        shared = self._solvers, ingest.producer, settings.kafka.topics, self._health, ingest.metrics
        self._planning.set()
        log.info("Planning %s", ", ".join(member.id for member in self._members))
        loops = [Planner(member, *shared, poll).run() for member in self._members]
        if name := settings.kafka.topics.dispatch:
            topic, poll = DispatchTopic(settings.kafka, name), max(poll, _DISPATCH_POLL_SECONDS)
            loops += [Dispatcher(m, topic, self._health, poll).run() for m in self._members]
        tasks = [asyncio.create_task(loop) for loop in loops]
        try:
            await asyncio.gather(*tasks)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
