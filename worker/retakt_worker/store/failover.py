"""Following Redis's master. After a planned failover the old one goes on taking writes."""

import asyncio
import contextlib
import logging

from redis.asyncio import Redis

from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings, reconnect

log = logging.getLogger(__name__)

FOLLOW_SECONDS = 2.0


class Master:
    """A cluster needs none of this: its old master sends clients to the new one."""

    def __init__(self, redis: RedisSettings, client: Redis, any_plant: str) -> None:
        self._redis, self._client, self._plant_id = redis, client, any_plant
        self._server: str | None = None
        self._asking = asyncio.Lock()

    async def follow(self) -> None:
        """After this, commands go to the server that a new connection would have reached."""
        if self._redis.cluster:
            return
        async with self._asking, contextlib.aclosing(self._redis.client()) as new:
            server = (await PlantStore(new, self._plant_id).status()).server
            if server != self._server:
                if self._server:
                    log.info("Redis has restarted or failed over", extra={"dependency": "redis"})
                await reconnect(self._client)
                self._server = server

    async def keep_following(self) -> None:
        while True:
            await asyncio.sleep(FOLLOW_SECONDS)
            with contextlib.suppress(*REDIS_ERRORS):  # The tasks that need Redis report it.
                await self.follow()
