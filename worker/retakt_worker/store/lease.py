"""The right to plan a plant, or to send its dispatch rows, which one worker has at a time."""

import asyncio
import contextlib
import uuid
from collections.abc import AsyncIterator

from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.redis_connection import REDIS_ERRORS


@contextlib.asynccontextmanager
async def leased(
    store: PlantStore, seconds: float, *, dispatch: bool = False
) -> AsyncIterator[str | None]:
    """Yields the token that a commit must show, or None if another worker has the lease."""
    token, ms = uuid.uuid4().hex, round(seconds * 1000)

    async def ask(action: str) -> str:
        return str(await store.run("lease", action=action, lease=token, ms=ms, dispatch=dispatch))

    async def renew() -> None:
        while True:
            await asyncio.sleep(seconds / 4)
            with contextlib.suppress(*REDIS_ERRORS):
                if await ask("renew") == "lost":
                    return

    if await ask("take") != "ok":
        yield None
        return
    renewing = asyncio.create_task(renew())
    try:
        yield token
    finally:
        renewing.cancel()
        # It lapses by itself if Redis cannot be told.
        with contextlib.suppress(*REDIS_ERRORS, TimeoutError):
            async with asyncio.timeout(1):
                await ask("release")
