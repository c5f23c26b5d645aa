"""A plant's store as one file: gzipped JSON, whose checksum shows damage."""

import functools
import gzip
import itertools
import uuid
import zlib
from typing import Literal, NoReturn, Self

from pydantic import BaseModel, ValidationError

from retakt_worker.errors import UserError
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.scripts import FORMAT, newer_format
from retakt_worker.store.state_log import parse_state

_AT_ONCE = 1000
_STAGED_SECONDS = 3600
_TURN_MS = 10_000  # for which joining waits if a backup is cut short
_ROW_HASHES = ("rows", "claims", "sourced")
"""The others follow from these, and are made anew after a restore."""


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
    row_inbox: list[str] = []
    row_hashes: dict[str, dict[str, str]] = {}

    @property
    def revision(self) -> int:
        return int(self.meta.get("revision", 0))

    @classmethod
    async def take(cls, store: PlantStore) -> Self:
        """The workers may go on. Rows are read in parts, and then all else in one atomic step."""
        token = uuid.uuid4().hex if "joined" in (await store.status()).meta else None
        row_hashes = await _scan_rows(store, token) if token else {}
        keys = await store.run("snapshot", token=token) or _overtaken()
        meta, offsets, inbox, state, closed, messages, row_inbox = keys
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
            row_inbox=row_inbox,
            row_hashes=row_hashes,
        )

    @classmethod
    def parse(cls, raw: bytes, name: str) -> Self:
        try:
            text = gzip.decompress(raw) if raw.startswith(b"\x1f\x8b") else raw
            if (found := _Head.model_validate_json(text).format) > FORMAT:
                raise newer_format(f"{name}: the backup", found)
            backup = cls.model_validate_json(text)
            parse_state(backup.state)
        except (OSError, EOFError, zlib.error, ValidationError):
            raise UserError(f"{name}: it is damaged, or not a file from `retakt backup`") from None
        return backup

    def packed(self) -> bytes:
        return gzip.compress(self.model_dump_json().encode(), 6)

    async def restore(self, store: PlantStore, *, accept_loss: bool = False) -> None:
        """The swap is atomic. It marks the store as rolled back, which the workers then mend."""
        await _stage(store, store.keys.staged, self.closed)
        hashes = {name: self.row_hashes.get(name, {}) for name in _ROW_HASHES}
        for name, entries in hashes.items():
            await _stage(store, getattr(store.keys, f"staged_{name}"), entries)
        reply = await store.run(
            "restore",
            [self.state, *self.inbox, *self.row_inbox, *self.messages],
            meta=self.meta,
            offsets=self.offsets,
            entries=len(self.inbox),
            row_entries=len(self.row_inbox),
            sizes={"closed": len(self.closed)} | {name: len(h) for name, h in hashes.items()},
            new_commit=uuid.uuid4().hex,
            accept_loss=accept_loss,
        )
        if reply != "ok":
            raise UserError("another restore of this plant was under way; nothing was changed")


async def _scan_rows(store: PlantStore, token: str) -> dict[str, dict[str, str]]:
    """A million rows in one script would block Redis for seconds."""
    scan = functools.partial(store.run, "scan_rows", token=token, ms=_TURN_MS, count=_AT_ONCE)
    await scan()
    hashes: dict[str, dict[str, str]] = {}
    for name in _ROW_HASHES:
        hashes[name], cursor = {}, None
        while cursor != 0:
            after, flat = await scan(hash=name, cursor=str(cursor or 0)) or _overtaken()
            hashes[name] |= _pairs(flat)
            cursor = int(after)
    return hashes


def _overtaken() -> NoReturn:
    raise UserError(
        "the plant's rows changed while they were read, as in another backup: try again"
    )


async def _stage(store: PlantStore, key: str, entries: dict[str, str]) -> None:
    pairs = iter(entries.items())
    await store.client.unlink(key)
    while some := dict(itertools.islice(pairs, _AT_ONCE)):
        await store.client.hset(key, mapping=some)
        await store.client.expire(key, _STAGED_SECONDS)


def _pairs(flat: list[bytes]) -> dict[str, str]:
    return {name.decode(): text.decode() for name, text in zip(flat[::2], flat[1::2], strict=True)}
