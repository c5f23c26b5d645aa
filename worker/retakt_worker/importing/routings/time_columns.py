"""The unit of each time in a table. No unit is assumed."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.amounts import (
    Amounts,
    CellError,
    clock_seconds,
    is_empty,
    split_unit,
)
from retakt_worker.importing.routings.exports import NO_TIME, Duration
from retakt_worker.importing.routings.routing_headers import System, bare_name
from retakt_worker.importing.routings.time_units import TimeUnit, unit_of
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.header import Column, keys
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import safe

_UNIT_WORDS = keys("unit, units, uom, meas, measure, code, einheit, format, method, un, for")
_SAP_UNITS = {"zeilp": "wait", "zeiwn": "queue", "zeitn": "move"}


class Times:
    """A time's unit is the first that is named by its cell, its unit column, its header, a unit
    column that all share, the user, its work centre, or the system that wrote the file."""

    def __init__(
        self,
        table: Table,
        fields: Sequence[str],
        amounts: Amounts,
        given: Mapping[str, str],
        system: System | None,
    ) -> None:
        self._table, self._amounts, self._given, self._system = table, amounts, given, system
        self._fields = {c: field for field in fields for c in table.columns.get(field, ())}
        self._in_header = {c: time_units.unit_in(bare_name(c)) for c in self._fields}
        self._own, self._shared = self._unit_columns()
        self._used: dict[str, dict[str, None]] = {}

    @property
    def unit_columns(self) -> list[Column]:
        return [*self._own.values(), *self._shared]

    def of(
        self, row: Row, field: str, centre_unit: str = "", base: Decimal | None = None
    ) -> Duration:
        """The sum of the field's columns. With a `base` quantity, the time for one unit."""
        total = NO_TIME
        for column in self._table.columns.get(field, ()):
            if is_empty(cell := row.at(column.index)):
                continue
            if (seconds := clock_seconds(cell)) is not None:
                time, per = self._clock(row, column, seconds, centre_unit), None
            elif amount := self._amounts.at(row, column):
                unit = self._unit(row, column, centre_unit)
                time, per = unit.duration(amount), unit.per
            else:
                continue
            total += (
                time / (per or time_units.pieces_in(bare_name(column)) or base) if base else time
            )
        return total

    def note(self, account: Account) -> None:
        if self._used:
            told = (f"{', '.join(columns)} in {unit}" for unit, columns in self._used.items())
            account.note(f"Times: {'; '.join(told)}.")

    def _clock(self, row: Row, column: Column, seconds: Decimal, centre_unit: str) -> Duration:
        text = as_text(row.at(column.index))
        if not seconds:
            return NO_TIME
        if text.count(":") == 1:
            # Odoo shows minutes as 1:30.
            unit = self._unit(row, column, centre_unit)
            if unit.name not in ("hours", "minutes"):
                raise CellError(column, f"{shown(text)} is not a number of {unit.name}")
            return unit.duration(seconds / 3600)
        found = self._find_unit(row, column, centre_unit)
        if found and found[0].name == "minutes" and seconds >= 3600 and text.endswith(":00"):
            raise CellError(
                column,
                f"{shown(text)} may be minutes and seconds that a spreadsheet took for hours and "
                "minutes; write it as a number",
            )
        self._used.setdefault("h:mm:ss", {})[shown(column.name)] = None
        return Duration(seconds)

    def _unit(self, row: Row, column: Column, centre_unit: str) -> TimeUnit:
        if not (found := self._find_unit(row, column, centre_unit)):
            field = self._fields[column]
            raise UserError(
                safe(f"{self._table.path}: row {row.number}, column {column}: nothing says ")
                + f"whether {shown(row.at(column.index))} is in seconds, minutes, hours or days.\n"
                "Name the unit of all such columns, as in --time-unit minutes, or of this one, "
                f"as in --time-unit {field}=hours."
            )
        unit, source = found
        self._used.setdefault(f"{unit}{source}", {})[shown(column.name or column.letter)] = None
        return unit

    def _find_unit(self, row: Row, column: Column, centre_unit: str) -> tuple[TimeUnit, str] | None:
        if unit := unit_of(split_unit(row.at(column.index))[1]):
            return unit, ""
        in_header = self._in_header[column]
        beside = [self._own[column]] if column in self._own else [] if in_header else self._shared
        for other in beside:
            if not is_empty(cell := row.at(other.index)):
                if not (unit := unit_of(as_text(cell))):
                    raise CellError(other, f"{shown(cell)} is not a unit of time that is known")
                return unit, ""
        if in_header:
            return in_header, ""
        if name := self._given.get(self._fields[column]) or self._given.get(""):
            return TimeUnit(name), ", by --time-unit"
        if column.key in ("plifz", "planlieferzeit") or column.key.endswith(
            ("delivtime", "deliverytime")
        ):
            return TimeUnit("days"), ", as in SAP"
        if unit := unit_of(centre_unit):
            return unit, ", the work centre's unit"
        if self._system:
            return TimeUnit(self._system.time_unit), f", as in {self._system.name}"
        return None

    def _unit_columns(self) -> tuple[dict[Column, Column], list[Column]]:
        """By time column, the one that is named after it; and one that all share, if any."""
        table = self._table
        if chosen := table.header.chosen.get("time_unit"):
            return {}, chosen
        own, unnamed = {}, []
        for column in table.unused(table.header.columns):
            texts = {as_text(row.at(column.index)) for row in table.rows}
            if not any(map(unit_of, texts)) or _is_no_unit(column, texts):
                continue
            owner = next((c for c in self._fields if self._is_unit_of(column, c)), None)
            if owner:
                own[owner] = column
            elif not _subject(column) or column.key in table.header.kind.names["time_unit"]:
                unnamed.append(column)
        if len(unnamed) == 1:
            return own, unnamed
        # SAP heads each of several with "Unit", to the right of its time.
        by_place = {column.index - 1: column for column in unnamed}
        return {c: by_place[c.index] for c in self._fields if c.index in by_place} | own, []

    def _is_unit_of(self, unit: Column, time: Column) -> bool:
        subject, field = _subject(unit), self._fields[time]
        if number := re.search(r"\d$", subject):
            return time.key.endswith(number[0])  # as VGE02 is the unit of VGW02
        if unit.key == "stdformat":
            return field == "run"
        return subject in self._table.header.kind.names[field] or _SAP_UNITS.get(subject) == field


def _subject(column: Column) -> str:
    """What a unit column is about: "setup" for `Setup Time Unit of Meas. Code`."""
    name = re.sub(r"[._ ]\d$" if column.key[:-1] == "unit" else "$", "", bare_name(column))
    name = re.sub("(?i)uom", " uom ", name)
    return time_units.stem(" ".join(w for w in time_units.words(name) if w not in _UNIT_WORDS))


def _is_no_unit(column: Column, texts: set[str]) -> bool:
    """A lone letter is a unit only under a header that says so: `S` is also a size."""
    lettered = all(len(text) <= 1 for text in texts)
    return lettered and not re.search("un|uom|einh|vge|zei", column.key)
