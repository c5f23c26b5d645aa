"""Finding the rows that a source's rows refer to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from retakt_schemas.fields import shown
from retakt_schemas.row_mapping import code
from retakt_schemas.sources import Join, Source
from retakt_worker.planning.sources.ledger import Hash, JoinedRow, Match
from retakt_worker.planning.sources.rows import Columns, RowChange, key_text
from retakt_worker.planning.sources.verdicts import Unreadable, closed_state

_EARLIER_STATES = 3


class Lookup:
    """One join of one source."""

    def __init__(self, number: int, source: Source, join: Join) -> None:
        self.join, self._number = join, number
        self._names = {column: f"{join.name}.{column}" for column in source.columns_of(join.name)}
        self.nulls = dict.fromkeys(self._names.values())

    def wanted(self, values: Columns) -> str | None:
        """The key of the match that a source's row refers to, if it refers to one."""
        for column in self.join.on:
            if column not in values:
                raise Unreadable(column, f"it has no column {shown(column)} to join on")
        return self._key([values[column] for column in self.join.on])

    def offered(self, row: RowChange | None) -> str | None:
        """The key of the match that a row of the joined table belongs to."""
        return self._key([row.columns.get(c) for c in self.join.on.values()]) if row else None

    def lacking(self, row: RowChange) -> list[str]:
        return [] if row.deletes else [c for c in self.join.on.values() if c not in row.columns]

    def update(self, matches: Hash[Match], old: RowChange | None, new: RowChange) -> Iterator[str]:
        """Enter a joined row's change. Yields the keys of the matches that it changes."""
        columns = {name: new.columns[c] for c, name in self._names.items() if c in new.columns}
        new_key = self.offered(new)
        for key in filter(None, {self.offered(old), new_key}):
            match = matches.get(key)
            rows, earlier = match or ([], [])
            own = [row.columns for row in rows if row.origin.row_id == new.row_id]
            stays = key == new_key and not new.deletes
            if match and own == ([columns] if stays else []):
                continue
            rows = [row for row in rows if row.origin.row_id != new.row_id]
            if stays:
                rows.append(JoinedRow(columns, new.time_ms, new.origin))
            matches.put(key, Match(rows, [*own, *earlier][:_EARLIER_STATES] if stays else []))
            yield key

    def _key(self, values: Sequence[object]) -> str | None:
        empty = None in values or not any(map(code, values))
        return None if empty else f"{self._number}{key_text(values)}"


@dataclass(slots=True)
class JoinedView:
    """A state of a source's row, with the columns of as many joins as it takes to judge it."""

    row: RowChange
    values: Columns
    deleted: bool
    """It, or a row that it refers to."""
    may_have_order: bool
    """If not, a finished row needs no more columns than those that say so."""
    found: dict[str, Match] = field(default_factory=dict)
    """By the join's name."""
    keys: list[str] = field(default_factory=list)
    """Those that were looked up: a change to any of them may change the verdict."""
    waits: bool = False
    fault: Unreadable | None = None

    @property
    def time_ms(self) -> int:
        return max([self.row.time_ms, *(match.rows[-1].time_ms for match in self.found.values())])


async def join_rows(
    source: Source, lookups: Sequence[Lookup], views: Sequence[JoinedView], matches: Hash[Match]
) -> None:
    """One round of loading for each join, since each may need the columns of those before it."""
    for lookup in lookups:
        wanted = []
        for view in views:
            if view.deleted or view.waits or view.fault:
                continue
            closed = closed_state(source, view.values)
            if closed == "not_open" or (closed and not view.may_have_order):
                continue
            try:
                if key := lookup.wanted(view.values):
                    wanted.append((view, key))
                else:
                    view.values |= lookup.nulls
            except Unreadable as fault:
                view.fault = fault
        await matches.load(key for _, key in wanted)
        for view, key in wanted:
            view.keys.append(key)
            if (match := matches.get(key)) is None:
                view.waits = True
            elif not match.rows:
                view.deleted = True
            else:
                view.found[lookup.join.name] = match
                view.values |= match.rows[-1].columns
