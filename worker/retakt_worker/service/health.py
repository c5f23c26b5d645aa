"""Whether the worker makes progress, and what it is waiting for."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from typing import TypeVar

from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from retakt_worker.stream import clients
from retakt_worker.stream.kafka_connection import KafkaSettings, KafkaUnreachable

log = logging.getLogger(__name__)
T = TypeVar("T")

DEPENDENCIES = ("kafka", "redis")
OUTAGES: tuple[type[Exception], ...] = (*REDIS_ERRORS, *clients.KAFKA_ERRORS, KafkaUnreachable)
STALL_SECONDS = 120.0
_REPEAT_SECONDS = 30.0
_LONGEST_PAUSE = 2.0


class Health:
    """A task that waits for Kafka or Redis is healthy: a restart would not help it."""

    def __init__(self, kafka: KafkaSettings, redis: RedisSettings) -> None:
        self._kafka, self._redis = kafka, redis
        self._deadlines: dict[str, float] = {}
        self._outages: dict[str, tuple[str, str]] = {}
        self._told: dict[str, float] = {}

    def beat(self, task: str, allow: float = 0.0) -> None:
        """The task will beat again soon, or within `allow` more seconds."""
        self._deadlines[task] = time.monotonic() + STALL_SECONDS + allow

    def stalled(self) -> str | None:
        now = time.monotonic()
        late = [task for task, deadline in self._deadlines.items() if deadline < now]
        return f"no progress in {', '.join(late)}" if late and not self._outages else None

    def outage(self, dependency: str) -> str | None:
        return next((why for name, why in self._outages.values() if name == dependency), None)

    def failed(self, task: str, error: BaseException) -> None:
        """Note one of `OUTAGES`. It lasts until the same task has `succeeded`."""
        if isinstance(error, REDIS_ERRORS):
            dependency, why = "redis", self._redis.explain(error)
        else:
            dependency, why = "kafka", clients.explain(self._kafka, error)
        self._outages[task] = dependency, why
        now = time.monotonic()
        if now >= self._told.get(why, 0):
            self._told[why] = now + _REPEAT_SECONDS
            log.warning("Waiting: %s", why, extra={"dependency": dependency, "task": task})

    def succeeded(self, task: str) -> None:
        self.beat(task)
        if (outage := self._outages.pop(task, None)) and not self.outage(outage[0]):
            self._told.clear()
            log.info("%s can be used again", outage[0].title(), extra={"dependency": outage[0]})

    async def persist(self, task: str, attempt: Callable[[], Awaitable[T]]) -> T:
        """Try until neither Kafka nor Redis is in the way."""
        pause = 0.1
        while True:
            self.beat(task)
            try:
                result = await attempt()
            except OUTAGES as error:
                self.failed(task, error)
                await asyncio.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)
            else:
                self.succeeded(task)
                return result

    def excuse(self, task: str) -> None:
        """Until its next beat the task waits for others, which beat themselves."""
        self._deadlines.pop(task, None)
