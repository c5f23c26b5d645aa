"""The rows of a plant's sources in Redis: taking a step of joining, and committing it."""

import itertools
import json
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic_core import from_json, to_json

from retakt_worker.planning.sources.joining import JoiningStep
from retakt_worker.planning.sources.rows import RowChange
from retakt_worker.store.plant_store import CHANGES, MAX_INBOX_BYTES, PlantStore
from retakt_worker.store.status import Status

_STEP_ROWS = 2_000
_STEP_ENTRIES = 100


@dataclass(frozen=True)
class Work:
    """What lua/take_rows.lua gives."""

    basis: Status
    step: dict[str, str]
    entries: Sequence[bytes]
    changes: list[RowChange]
    again: list[str]
    """Rows to be judged anew, since a joined row or the mapping has changed."""


class RowStore:
    def __init__(self, store: PlantStore, turn_seconds: float) -> None:
        self._store, self._turn_ms = store, round(turn_seconds * 1000)
        self._worker = uuid.uuid4().hex

    async def take(self, basis: Status, topics: Sequence[str]) -> Work | None:
        """`topics` are those of the sources in the plant file of `basis`."""
        reply = await self._store.run(
            "take_rows",
            file=basis.file,
            topics=topics,
            worker=self._worker,
            token=uuid.uuid4().hex,
            ms=self._turn_ms,
            most_rows=_STEP_ROWS,
            most_entries=_STEP_ENTRIES,
            most_bytes=MAX_INBOX_BYTES // 2,  # Events must still find room.
        )
        if not reply:
            return None
        step, scanned, entries = reply
        work = Work(basis, json.loads(step), entries, [], list(from_json(scanned)))
        for entry in entries:
            head, _, body = entry.partition(b"\n")
            if head.endswith(b"again"):
                work.again.extend(from_json(body))
            else:
                work.changes.extend(itertools.starmap(RowChange, from_json(body)))
        return work

    async def fetch(self, name: str, fields: Sequence[str]) -> Mapping[str, str]:
        found: dict[str, str] = from_json(
            await self._store.run("read_rows", [to_json(fields)], hash=name)
        )
        return found

    async def commit(self, work: Work, step: JoiningStep) -> bool:
        """False if another worker's step, a new plant file or a rollback came first."""
        changes = step.claims.changes
        counts = {f"{name}_rows": more for name, more in step.ledger.counts.items()}
        reply = await self._store.run(
            "commit_rows",
            [to_json(_writes(step)), CHANGES.dump_json(changes, exclude_defaults=True)],
            file=work.basis.file,
            step=work.step,
            token=uuid.uuid4().hex,
            entries=len(work.entries),
            rows=sum(int(entry[: entry.index(b" ")]) for entry in work.entries),
            bytes=sum(map(len, work.entries)),
            count=len(changes),
            counts=counts,
        )
        return bool(reply == "ok")


def _writes(step: JoiningStep) -> dict[str, Any]:
    hashes = step.ledger.writes().items()
    return {
        "set": {name: [t for pair in w.items() if pair[1] for t in pair] for name, w in hashes},
        "delete": {name: [field for field, text in w.items() if not text] for name, w in hashes},
        "changed_matches": list(step.changed_matches),
        "watchers": [f"{key}\n{row}" for row, keys in step.watches.items() for key in keys],
    }
