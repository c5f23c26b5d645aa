"""Each plant's latest revision, made ready to send once rather than for every request."""

import asyncio
import gzip
import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic_core import to_json

from retakt_schemas import InventorySnapshot, ScheduleUpdated, decode_output, join_parts
from retakt_schemas.outputs import OutputData
from retakt_worker.web.backend import Backend, UnavailableError


@dataclass(frozen=True)
class Body:
    """A JSON document that many callers ask for."""

    plain: bytes
    gzipped: bytes
    etag: str

    @classmethod
    def of(cls, data: OutputData) -> Self:
        plain = to_json(data)
        return cls(plain, gzip.compress(plain, 5), hashlib.sha256(plain).hexdigest()[:32])


@dataclass(frozen=True)
class Published:
    """Held as JSON, which takes a fraction of the memory of the models."""

    epoch: int
    revision: int
    schedule: Body
    inventory: Body
    scheduled: dict[str, bytes]
    unplanned: dict[str, bytes]

    @classmethod
    def of(cls, messages: Sequence[bytes]) -> Self:
        parts = [decode_output(message) for message in messages]
        schedule = join_parts(part for part in parts if isinstance(part, ScheduleUpdated))
        inventory = join_parts(part for part in parts if isinstance(part, InventorySnapshot))
        if schedule is None or inventory is None:
            raise UnavailableError("the store does not hold all of the latest revision")
        return cls(
            schedule.epoch,
            schedule.revision,
            Body.of(schedule),
            Body.of(inventory),
            {order.order_id: to_json(order) for order in schedule.orders},
            {order.order_id: to_json(order) for order in schedule.unplanned},
        )


class Latest:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._held: dict[str, Published] = {}
        self._reading: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def of(self, plant_id: str) -> Published | None:
        """None before the first revision."""
        status = await self._backend.status(plant_id)
        if status.revision == 0:
            return None
        async with self._reading[plant_id]:
            held = self._held.get(plant_id)
            if held is None or (held.epoch, held.revision) != (status.epoch, status.revision):
                messages = await self._backend.messages(plant_id)
                held = self._held[plant_id] = await asyncio.to_thread(Published.of, messages)
            return held
