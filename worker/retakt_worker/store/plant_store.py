"""One plant in Redis."""

import contextlib
from collections.abc import AsyncIterator, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, cast

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json
from redis.asyncio import Redis
from redis.exceptions import DataError

from retakt_schemas import Plant
from retakt_worker.errors import UserError
from retakt_worker.planning.changes import Change
from retakt_worker.planning.sources.rows import RowChange
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from retakt_worker.store.scripts import Scripts
from retakt_worker.store.status import Status, to_ms

MAX_INBOX_BYTES = 64 * 1024 * 1024
CHANGES = TypeAdapter(list[Change])
AppendReply = Literal["ok", "stale", "full"]


class PlantStore:
    def __init__(self, client: Redis, plant_id: str) -> None:
        self.client: Any = client
        self.plant_id = plant_id
        scripts = Scripts(client, plant_id)
        self.keys, self.run = scripts.keys, scripts.run
        # What this process has seen, by which it can tell that the store went back.
        self.seen_revision = (0, 0)
        self.seen_clock: datetime | None = None
        self.last_status: Status | None = None
        self._plant: tuple[str | None, Plant] | None = None

    async def status(self) -> Status:
        seen = self.seen_revision
        status = self.last_status = Status.parse(await self.run("status"), seen)
        self.saw(status.epoch, status.revision)
        if status.manual and status.clock:
            self.seen_clock = max(status.clock, self.seen_clock or status.clock)
        return status

    def saw(self, epoch: int, revision: int) -> None:
        self.seen_revision = max(self.seen_revision, (epoch, revision))

    async def plant(self, status: Status) -> Plant | None:
        """The plant file that holds, which need not be this process's own."""
        if self._plant is None or self._plant[0] != status.file:
            text = await self.client.get(self.keys.plant)
            if text is None or status.file is None:
                return None
            try:
                plant = Plant.model_validate_json(text)
            except ValidationError:
                # Like an outage, this passes: when a deploy is finished or undone.
                raise DataError(
                    f"the stored plant file of {self.plant_id!r} needs a newer release of retakt"
                ) from None
            if (await self.status()).file != status.file:
                return plant  # Replaced meanwhile: whatever is written with it will be refused.
            self._plant = status.file, plant
        return self._plant[1]

    async def append(
        self,
        basis: Status,
        spans: Mapping[str, tuple[int, int]],
        changes: list[Change],
        rows: Sequence[RowChange] = (),
    ) -> AppendReply:
        """Store the changes of orders and of rows found in each partition's span of offsets.

        It is "stale" if the store lacks what came before a span, or has another epoch or plant
        file than `basis`.
        """
        reply = await self.run(
            "append",
            [CHANGES.dump_json(changes, exclude_defaults=True), to_json(rows)],
            epoch=basis.epoch,
            file=basis.file,
            halted=bool(basis.halted),
            spans=spans,
            count=len(changes),
            rows=len(rows),
            most_bytes=MAX_INBOX_BYTES,
        )
        return cast(AppendReply, reply)

    async def messages(self) -> Sequence[bytes]:
        """Those of the latest revision: the schedule's parts, then the inventory's."""
        return cast(list[bytes], await self.client.lrange(self.keys.messages, 0, -1))

    async def clear_outbox(self, basis: Status, partition: str, offset: int) -> None:
        """`offset` follows the revision's last schedule message."""
        summary = basis.meta["summary"]
        await self.run("clear_outbox", summary=summary, partition=partition, offset=offset)

    async def note(self, basis: Status, rest: float | None = None, **fields: str | int) -> bool:
        """Set fields of the meta hash (False deletes one) and hold planning for `rest` seconds."""
        rest_ms = rest and round(rest * 1000)
        return bool(
            await self.run("note", commit=basis.commit, fields=fields, rest_ms=rest_ms) == "ok"
        )

    async def set_clock(self, instant: datetime, *, if_idle: bool = False) -> bool:
        """It never goes back. With `if_idle` it stays, and says so, if events are unplanned."""
        reply = await self.run("clock", clock=to_ms(instant), if_idle=if_idle)
        if reply == "wall":
            raise UserError(
                f"plant {self.plant_id!r} runs on the wall clock; "
                "only workers started with --clock manual have one that can be moved"
            )
        return bool(reply == "ok")


@contextlib.asynccontextmanager
async def open_store(redis: RedisSettings, plant_id: str) -> AsyncIterator[PlantStore]:
    """For a command: a fault of Redis becomes a `UserError`."""
    client = redis.client(timeout=30)
    try:
        yield PlantStore(client, plant_id)
    except REDIS_ERRORS as error:
        raise UserError(redis.explain(error)) from None
    finally:
        await client.aclose()
