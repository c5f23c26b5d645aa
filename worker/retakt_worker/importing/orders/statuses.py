"""Which rows a file marks as closed or cancelled, or the user does not count as open."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from retakt_schemas.fields import shown
from retakt_schemas.row_mapping import RowMapping
from retakt_worker.errors import UserError
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.status_words import (
    Ending,
    ending,
    is_among_codes,
    is_surely_open,
    matches,
)
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text, folded
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table
from retakt_worker.planning.row_orders import row_state
from retakt_worker.terminal import counted, listed, safe

Conditions = dict[Column, list[str]]
"""By column, statuses as the user wrote them."""


class Statuses:
    def __init__(self, table: Table, options: ReadOptions, account: Account) -> None:
        self._table, self._account, kept = table, account, options.kept
        self.open = self._given("--open", options.open) or self._kept("open", kept.open)
        self.finished = self._kept("finished", kept.finished)
        # What `init` found closed gives way to what the user says is open.
        self.closed = {
            column: [status for status in statuses if status not in self.open.get(column, ())]
            for column, statuses in self._kept("closed", kept.closed).items()
        }
        for column, statuses in self._given("--closed", options.closed).items():
            self.closed.setdefault(column, []).extend(statuses)
        conditions = [*self.open, *self.finished, *self.closed]
        self.columns = list(dict.fromkeys([*table.columns.get("status", ()), *conditions]))
        self.mapping = RowMapping.model_construct(
            open=self._spelt(self.open), finished=self._spelt(self.finished)
        )
        """With the statuses as this file spells them, for the keys of `values`."""
        self.ending = cache(self._ending)

    def values(self, row: Row) -> dict[str, object]:
        return {column.letter: as_text(row.at(column.index)) for column in self.columns}

    def ended_rows(self, rows: Sequence[Row]) -> dict[int, Ending]:
        """By row number. How many they are is noted."""
        ended: dict[int, Ending] = {}
        for row in rows if self.columns else ():
            state = row_state(self.mapping, self.values(row))
            found = {self.ending(c, as_text(row.at(c.index))) for c in self.columns} - {None}
            if state == "not_open" or (found and state == "open"):
                ended[row.number] = "cancelled" if "cancelled" in found else "closed"
        if counts := Counter(ended.values()):
            marked = (f"{counted(n, 'row')} marked {how}" for how, n in sorted(counts.items()))
            self._account.note(f"Left out {' and '.join(marked)}.")
        return ended

    def account_for(self, planned: Sequence[Row], left_out: Sequence[Row]) -> None:
        """Say which statuses were taken as open, and warn of those that may not be."""
        for column in self.columns:
            self._account_for(column, _tally(planned, column), _tally(left_out, column))

    def found(self, column: Column) -> list[str]:
        return sorted({as_text(row.at(column.index)) for row in self._table.rows})

    def _ending(self, column: Column, status: str) -> Ending | None:
        if _is_any(self.closed.get(column, ()), status):
            return "closed"
        if any(matches(given, status) for given in self.open.get(column, ())):
            return None
        is_status = column in self._table.columns.get("status", ()) or column in self.open
        return ending(status, column.key) if is_status else None

    def _account_for(self, column: Column, planned: Counter[str], left_out: Counter[str]) -> None:
        if column in self.open:
            chosen = self.mapping.open[column.letter]
            if others := Counter({s: n for s, n in left_out.items() if s not in chosen}):
                self._account.note(f"Not open in column {column}: {_counts(others)}.")
            return
        if column.key in headers.DOCUMENT_STATUSES and "completed" in map(folded, left_out):
            self._account.warn(
                f"rows with 'Completed' in column {column} are left out. In iDempiere that means "
                "confirmed, and still to be delivered: to plan them, give --open Completed"
            )
        del planned[""]
        # Whoever has named a status that is not known here has looked at the rest.
        looked = any(not ending(status, column.key) for status in self.closed.get(column, ()))
        if not looked and not all(is_surely_open(status, column.key) for status in planned):
            self._account.warn(
                f"taken as open in column {column}: {_counts(planned)}. Name the statuses to "
                "plan with --open, or those to leave out with --closed"
            )
        elif set(map(folded, planned)) - {"open"} and column.key not in headers.FLAGS:
            self._account.note(f"Taken as open in column {column}: {_counts(planned)}.")

    def _given(self, option: str, statuses: Iterable[str]) -> Conditions:
        conditions: Conditions = defaultdict(list)
        usual, unplaced = self._table.columns.get("status", []), []
        for text in statuses:
            name, equals, status = text.partition("=")
            if equals and (column := self._table.header.find(name)):
                conditions[column].append(status.strip())
            elif fitting := [c for c in usual if any(_is_any([text], s) for s in self.found(c))]:
                # Each column that --open names must hold, so it names no more than one.
                for column in fitting[: 1 if option == "--open" else None]:
                    conditions[column].append(text)
            else:
                unplaced.append(text)
        if unplaced:
            found = [status for column in usual for status in self.found(column) if status]
            there = f"it has {quoted(found)}" if found else "see --column status=NAME"
            cause = f"no row has the status {quoted(unplaced)} of {option}; {there}"
            if option == "--open" and not conditions and self._table.rows:
                raise UserError(safe(f"{self._table.path}: {cause}"))
            if set(map(str.lower, unplaced)) & set(map(str.lower, found)):
                self._account.warn(f"{cause}. A code must match in case too")
            else:
                self._account.note(f"N{cause[1:]}.")
            for column in [*conditions, *usual][:1]:
                conditions[column] += unplaced
        return dict(conditions)

    def _kept(self, key: str, kept: Mapping[str, Sequence[str]]) -> Conditions:
        conditions = {}
        for name, statuses in kept.items():
            cause = f"no column {shown(name)}, which `{key}` in the plant file's [order_file] names"
            if column := self._table.header.find(name):
                conditions[column] = list(statuses)
            elif key == "closed":
                self._account.warn(f"{self._table.path} has {cause}")
            else:
                raise UserError(safe(f"{self._table.path}: it has {cause}"))
        return conditions

    def _spelt(self, conditions: Conditions) -> dict[str, tuple[str, ...]]:
        return {
            column.letter: tuple(s for s in self.found(column) if _is_any(given, s))
            for column, given in conditions.items()
        }


def _is_any(given: Iterable[str], status: str) -> bool:
    return any(matches(each, status) or is_among_codes(each, status) for each in given)


def _tally(rows: Iterable[Row], column: Column) -> Counter[str]:
    return Counter(as_text(row.at(column.index)) for row in rows)


def _counts(statuses: Counter[str]) -> str:
    return listed([f"{shown(status)} ({n:,})" for status, n in statuses.most_common()])
