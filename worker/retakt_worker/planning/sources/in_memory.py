"""Joining with no store, for a sample of rows."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from retakt_schemas import OrderCreated, Plant
from retakt_worker.planning.changes import Change
from retakt_worker.planning.sources.joining import JoiningStep
from retakt_worker.planning.sources.ledger import Ledger
from retakt_worker.planning.sources.rows import Origin, RowChange
from retakt_worker.planning.sources.source_index import SourceIndex


class JoinedSample:
    def __init__(self, plant: Plant) -> None:
        self._index = SourceIndex(plant)
        self._hashes: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self._watchers: defaultdict[str, set[str]] = defaultdict(set)
        self.changes: list[Change] = []
        self.faults: dict[Origin, str] = {}
        self.counts: Counter[str] = Counter()

    async def add(self, changes: Sequence[RowChange]) -> None:
        again: set[str] = set()
        while changes or again:
            step = JoiningStep(self._index, Ledger(self._fetch))
            await step.run(changes, sorted(again))
            changes, again = (), self._commit(step)

    async def rows(self) -> list[RowChange]:
        """Each as it stands, without those that were deleted."""
        rows = await Ledger(self._fetch).rows.values(self._hashes["rows"])
        return [row.latest for row in rows if not row.latest.deletes]

    async def open_orders(self) -> list[OrderCreated]:
        sourced = await Ledger(self._fetch).orders.values(self._hashes["sourced"])
        orders = (OrderCreated.model_validate(each.fields) for each in sourced if each.fields)
        return [order for order in orders if order.quantity > (order.delivered or 0)]

    async def _fetch(self, name: str, keys: Sequence[str]) -> dict[str, str]:
        return {key: text for key in keys if (text := self._hashes[name].get(key))}

    def _commit(self, step: JoiningStep) -> set[str]:
        """As lua/commit_rows.lua does it. Returns the rows that are woken."""
        for name, writes in step.ledger.writes().items():
            self._hashes[name] |= writes
        woken = {row for key in step.changed_matches for row in self._watchers.pop(key, ())}
        for row, keys in step.watches.items():
            for key in keys:
                self._watchers[key].add(row)
        self.changes += step.claims.changes
        self.faults |= step.faults
        self.counts.update(step.ledger.counts)
        return woken
