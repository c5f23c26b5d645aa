"""A plant's keys, and the Lua scripts that change them in one atomic step."""

import functools
import hashlib
import json
from collections.abc import Iterable
from importlib import resources
from typing import Any, NamedTuple
from urllib.parse import quote

from redis.asyncio import Redis
from redis.exceptions import NoScriptError, ReadOnlyError, ResponseError

from retakt_worker.errors import UserError
from retakt_worker.store.redis_connection import reconnect

FORMAT = 2
"""Of what is stored. Raise it when an older release could no longer read or write it safely."""


class Keys(NamedTuple):
    """In the order in which lua/prelude.lua names them. docs/operations.md describes each."""

    meta: str
    offsets: str
    inbox: str
    state: str
    closed: str
    messages: str
    lease: str
    plant: str
    workers: str
    superseded: str
    staged: str
    dispatch_lease: str
    row_inbox: str
    rows: str
    claims: str
    sourced: str
    matches: str
    holds: str
    watchers: str
    staged_rows: str
    staged_claims: str
    staged_sourced: str

    @classmethod
    def of(cls, plant_id: str) -> "Keys":
        # The hash tag keeps a plant on one shard. Escaped, an id cannot close it early.
        return cls(*(f"retakt:{{{quote(plant_id, safe='')}}}:{name}" for name in cls._fields))


def newer_format(what: str, found: object) -> UserError:
    return UserError(
        f"{what} has format {found}, and this release of retakt reads up to {FORMAT}: upgrade it"
    )


class Scripts:
    def __init__(self, client: Redis, plant_id: str) -> None:
        self._client: Any = client
        self._plant_id = plant_id
        self.keys = Keys.of(plant_id)

    async def run(self, name: str, values: Iterable[bytes | str] = (), /, **args: object) -> Any:
        """Arguments that are None are left out, which Lua reads as nil."""
        source, digest = _script(name)
        given = {key: value for key, value in args.items() if value is not None}
        arguments = (len(self.keys), *self.keys, json.dumps(given | {"format": FORMAT}), *values)
        try:
            try:
                reply = await self._client.evalsha(digest, *arguments)
            except NoScriptError:
                # Unlike SCRIPT LOAD, this needs only the plant's own shard.
                reply = await self._client.eval(source, *arguments)
        except ResponseError as error:
            if str(error).startswith("NEWERFORMAT"):
                what = f"the store of plant {self._plant_id!r}"
                raise newer_format(what, str(error).split()[1]) from None
            # Redis 6 wraps a script's error in its own.
            if isinstance(error, ReadOnlyError) or "READONLY" in str(error):
                await reconnect(self._client)
            raise
        return reply.decode() if isinstance(reply, bytes) else reply


@functools.cache
def _script(name: str) -> tuple[str, str]:
    folder = resources.files(__package__) / "lua"
    source = "".join((folder / f"{part}.lua").read_text("utf-8") for part in ("prelude", name))
    return source, hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest()
