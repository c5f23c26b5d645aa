"""Each plant's latest revision, read once rather than for every request."""

import asyncio
from collections import defaultdict

from retakt_worker.web.backend import Backend, PlantStatus, UnavailableError
from retakt_worker.web.published import Published

STATUS_SECONDS = 5.0


class Latest:
    """No plant waits for another: each has its own lock, and its own store to ask."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._held: dict[str, Published] = {}
        self._reading: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def status(self, plant_id: str) -> PlantStatus:
        try:
            async with asyncio.timeout(STATUS_SECONDS):
                return await self._backend.status(plant_id)
        except TimeoutError:
            raise UnavailableError("the plant's store does not answer") from None

    async def revision(self, status: PlantStatus) -> Published:
        """The one that a status names, or a later one."""
        async with self._reading[status.plant]:
            held = self._held.get(status.plant)
            if held is None or (held.epoch, held.revision) != (status.epoch, status.revision):
                messages = await self._backend.messages(status.plant)
                held = self._held[status.plant] = await asyncio.to_thread(Published.of, messages)
            return held
