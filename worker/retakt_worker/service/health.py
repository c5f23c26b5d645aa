"""Whether the worker makes progress, and what it is waiting for."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple, TypeVar

from retakt_worker.service.ingest_progress import IngestProgress
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from retakt_worker.stream import clients
from retakt_worker.stream.kafka_connection import KafkaSettings, KafkaUnreachable
from retakt_worker.stream.schema_registry import RegistryUnavailable

log = logging.getLogger(__name__)
T = TypeVar("T")

DEPENDENCIES = ("kafka", "redis", "registry")
OUTAGES: tuple[type[Exception], ...] = (
    *REDIS_ERRORS,
    *clients.KAFKA_ERRORS,
    KafkaUnreachable,
    RegistryUnavailable,
)
STALL_SECONDS = 120.0
_REPEAT_SECONDS = 30.0
_LONGEST_PAUSE = 2.0


class Outage(NamedTuple):
    dependency: str
    plant: str | None
    """The one plant that it concerns, or None if it concerns all."""


class Health:
    """A task that waits for Kafka or Redis is healthy: a restart would not help it."""

    def __init__(self, kafka: KafkaSettings, redis: RedisSettings) -> None:
        self._kafka, self._redis = kafka, redis
        self.progress = IngestProgress()
        self._deadlines: dict[str, float] = {}
        self._outages: dict[str, Outage] = {}
        self._told: dict[str, float] = {}
        self._last_wait = time.monotonic()

    def beat(self, task: str, allow: float = 0.0) -> None:
        """The task will beat again soon, or within `allow` more seconds."""
        self._deadlines[task] = time.monotonic() + STALL_SECONDS + allow

    def excuse(self, task: str) -> None:
        """Until its next beat the task waits for others, which beat themselves."""
        self._deadlines.pop(task, None)

    def stalled(self) -> str | None:
        now = time.monotonic()
        late = {task for task, deadline in self._deadlines.items() if deadline < now}
        if self.progress.stalled_seconds > STALL_SECONDS:
            late.add("ingest")
        if not late or now - self._last_wait < STALL_SECONDS:
            return None
        return f"no progress in {', '.join(sorted(late))}"

    def is_up(self, dependency: str) -> bool:
        return all(outage.dependency != dependency for outage in self._outages.values())

    def is_up_for(self, dependency: str, plant: str) -> bool:
        outages = self._outages.values()
        return Outage(dependency, plant) not in outages and Outage(dependency, None) not in outages

    def failed(self, task: str, error: BaseException, plant: str | None = None) -> None:
        """Note one of `OUTAGES`. It lasts until the same task has `succeeded`."""
        if isinstance(error, REDIS_ERRORS):
            dependency, why = "redis", self._redis.explain(error)
        elif isinstance(error, RegistryUnavailable):
            dependency, why = "registry", str(error)
        else:
            dependency, why = "kafka", clients.explain(self._kafka, error)
        self._outages[task] = Outage(dependency, plant)
        now = time.monotonic()
        if now >= self._told.get(why, 0):
            self._told[why] = now + _REPEAT_SECONDS
            log.warning("Waiting: %s", why, extra={"dependency": dependency, "task": task})

    def succeeded(self, task: str) -> None:
        self.beat(task)
        if (outage := self._outages.pop(task, None)) and self.is_up(name := outage.dependency):
            self._told.clear()
            log.info("%s can be used again", name.title(), extra={"dependency": name})

    async def persist(
        self, task: str, attempt: Callable[[], Awaitable[T]], plant: str | None = None
    ) -> T:
        """Try until neither Kafka nor Redis is in the way. The task may be one `plant`'s."""
        pause = 0.1
        while True:
            self.beat(task)
            try:
                result = await attempt()
            except OUTAGES as error:
                self.failed(task, error, plant)
                if plant is None:
                    self._last_wait = time.monotonic()
                await asyncio.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)
            else:
                self.succeeded(task)
                return result
