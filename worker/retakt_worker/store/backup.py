"""A plant's store as one file: gzipped JSON, whose checksum shows damage."""

import gzip
import itertools
import uuid
import zlib
from typing import Literal, Self

from pydantic import BaseModel, ValidationError

from retakt_worker.errors import UserError
from retakt_worker.planning.state import PlantState
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.scripts import FORMAT, newer_format

_AT_ONCE = 1000
_STAGED_SECONDS = 3600


class _Head(BaseModel):
    kind: Literal["retakt backup"]
    format: int


class Backup(_Head):
    """The keys' contents as they are stored. The plant file is not among them."""

    plant: str
    meta: dict[str, str]
    offsets: dict[str, str]
    inbox: list[str]
    state: str
    closed: dict[str, str]
    messages: list[str]

    @property
    def revision(self) -> int:
        return int(self.meta.get("revision", 0))

    @classmethod
    async def take(cls, store: PlantStore) -> Self:
        """In one atomic step, so the workers may go on."""
        meta, offsets, inbox, state, closed, messages = await store.run("snapshot")
        return cls(
            kind="retakt backup",
            format=FORMAT,
            plant=store.plant_id,
            meta=_pairs(meta),
            offsets=_pairs(offsets),
            inbox=inbox,
            state=state,
            closed=_pairs(closed),
            messages=messages,
        )

    @classmethod
    def parse(cls, raw: bytes, name: str) -> Self:
        try:
            text = gzip.decompress(raw) if raw.startswith(b"\x1f\x8b") else raw
            if (found := _Head.model_validate_json(text).format) > FORMAT:
                raise newer_format(f"{name}: the backup", found)
            backup = cls.model_validate_json(text)
            PlantState.model_validate_json(backup.state or "{}")
        except (OSError, EOFError, zlib.error, ValidationError):
            raise UserError(f"{name}: it is damaged, or not a file from `retakt backup`") from None
        return backup

    def packed(self) -> bytes:
        return gzip.compress(self.model_dump_json().encode(), 6)

    async def restore(self, store: PlantStore, *, accept_loss: bool = False) -> None:
        """The swap is atomic. It marks the store as rolled back, which the workers then mend."""
        client, staged, records = store.client, store.keys.staged, iter(self.closed.items())
        await client.delete(staged)
        while some := dict(itertools.islice(records, _AT_ONCE)):
            await client.hset(staged, mapping=some)
            await client.expire(staged, _STAGED_SECONDS)
        reply = await store.run(
            "restore",
            [self.state, *self.inbox, *self.messages],
            meta=self.meta,
            offsets=self.offsets,
            entries=len(self.inbox),
            closed=len(self.closed),
            new_commit=uuid.uuid4().hex,
            accept_loss=accept_loss,
        )
        if reply != "ok":
            raise UserError("another restore of this plant was under way; nothing was changed")


def _pairs(flat: list[bytes]) -> dict[str, str]:
    return {name.decode(): text.decode() for name, text in zip(flat[::2], flat[1::2], strict=True)}
