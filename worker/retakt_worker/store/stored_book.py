"""A plant's order book, read from the store and written back in one atomic step."""

import asyncio
import json
import math
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from retakt_schemas import Plant, ScheduleUpdated
from retakt_worker.planning.book import Book
from retakt_worker.planning.changes import Change
from retakt_worker.planning.state import RECORD
from retakt_worker.store.plant_store import CHANGES, PlantStore
from retakt_worker.store.state_log import StateLog
from retakt_worker.store.status import Status, Summary, from_ms, to_ms

_READ_BYTES = 256 * 1024
_MOST_ENTRIES = 200


class CommitRefused(Exception):
    """Nothing was written. The message says why."""


@dataclass(frozen=True)
class Outcome:
    """Of a re-solve. One that found no news has no schedule and no messages."""

    schedule: ScheduleUpdated | None = None
    messages: Sequence[bytes] = ()
    rest: float = 0.0
    """Seconds for which the plant leaves the solver to others."""


class StoredBook:
    """A copy. It is consistent if the store's `commit` is still that of `basis`."""

    def __init__(self, store: PlantStore, basis: Status, book: Book, log: StateLog) -> None:
        self.store, self.basis, self.book = store, basis, book
        self._log = log
        self._written: tuple[str, StateLog] | None = None
        self._fetched: set[str] = set()
        self._entries = self._events = self._bytes = 0

    @classmethod
    async def read(
        cls, store: PlantStore, basis: Status, plant: Plant, kept: "StoredBook | None" = None
    ) -> Self:
        """If the last commit was that of `kept`, its book is taken over and nothing is read."""
        written = kept._written if kept and kept.book.plant == plant else None
        if kept and written and written[0] == basis.commit:
            book, log, kept._written = kept.book, written[1], None
            book.closed.clear()
            book.edited.clear()
        else:
            text = await store.client.get(store.keys.state)
            state, log = await asyncio.to_thread(StateLog.read, text or b"")
            book = await asyncio.to_thread(Book, plant, state, {})
        await asyncio.to_thread(book.keep_begun_work, basis.clock)
        return cls(store, basis, book, log)

    @property
    def absorbed(self) -> bool:
        return self._entries > 0

    async def fetch_closed(self, order_ids: Iterable[str]) -> None:
        """Bring in the records of those among these orders that are closed."""
        book = self.book
        names = [n for n in set(order_ids) if n not in book.state.orders and n not in book.closed]
        texts = await self.store.client.hmget(self.store.keys.closed, names) if names else ()
        for name, text in zip(names, texts, strict=True):
            if text is not None:
                book.closed[name] = RECORD.validate_json(text)
                self._fetched.add(name)

    async def absorb_inbox(self, through: int, most_bytes: float = math.inf) -> None:
        """Merge what was stored for the periods up to `through`, each in its own period."""
        through = max(through, self.book.now)
        count = 1
        while self._entries < self.basis.entries and self._bytes < most_bytes:
            last = min(self._entries + count, self.basis.entries) - 1
            entries = await self.store.client.lrange(self.store.keys.inbox, self._entries, last)
            batches = await asyncio.to_thread(self._parse, entries, through)
            await self.fetch_closed(c.order_id for _, batch in batches for c in batch if c.order_id)
            await asyncio.to_thread(self._absorb, batches)
            size = sum(map(len, entries[: len(batches)]))
            self._entries += len(batches)
            self._events += sum(len(batch) for _, batch in batches)
            self._bytes += size
            if not batches or len(batches) < len(entries):
                return
            count = max(1, min(_MOST_ENTRIES, 4 * count, count * _READ_BYTES // size))

    def _parse(self, entries: list[bytes], through: int) -> list[tuple[int, list[Change]]]:
        batches = []
        for entry in entries:
            head, _, body = entry.partition(b"\n")
            period = self.book.calendar.period_at(from_ms(head.split()[0]))
            if period > through:
                break
            batches.append((period, CHANGES.validate_json(body)))
        return batches

    def _absorb(self, batches: list[tuple[int, list[Change]]]) -> None:
        for period, changes in batches:
            self.book.absorb(changes, period)

    async def commit(self, lease: str, outcome: Outcome | None) -> None:
        """With no outcome the absorbed events stay pending: they have only left the inbox."""
        values, args = await asyncio.to_thread(self.serialised)
        book, schedule = self.book, outcome and outcome.schedule
        summary = schedule and Summary.of(schedule, str(args["new_commit"]))
        reply = await self.store.run(
            "commit",
            [*values, *(outcome.messages if outcome else ())],
            **args,
            lease=lease,
            file=self.basis.file,
            entries=self._entries,
            events=self._events,
            bytes=self._bytes,
            planned=outcome is not None,
            begins=to_ms(book.calendar.begins(book.now)),
            summary=summary and json.dumps(summary.model_dump()),
            rest_ms=outcome and round(outcome.rest * 1000),
        )
        if reply != "ok":
            raise CommitRefused(reply)
        self.store.saw(self.basis.epoch, book.state.revision)

    def serialised(self) -> tuple[list[bytes | str], dict[str, object]]:
        """What `save_book` in lua/prelude.lua takes. An empty record deletes a reopened order."""
        book = self.book
        book.close_cancelled()
        closed = dict.fromkeys(self._fetched, "") | {
            name: RECORD.dump_json(record, exclude_defaults=True).decode()
            for name, record in book.closed.items()
        }
        state, append, log = self._log.write(book.state, book.edited)
        self._written = uuid.uuid4().hex, log
        values: list[bytes | str] = [state, *(text for pair in closed.items() for text in pair)]
        return values, {
            "commit": self.basis.commit,
            "new_commit": self._written[0],
            "append": append,
            "revision": book.state.revision,
            "closed": len(closed),
        }
