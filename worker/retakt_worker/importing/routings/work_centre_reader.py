"""A work centre export as machines, hours and efficiency, with an account of how it was read."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.amounts import (
    Amounts,
    CellError,
    checked_name,
    clock_seconds,
    holds_amounts,
    is_empty,
)
from retakt_worker.importing.routings.exports import ONE, USUAL_HOURS, ZERO, WorkCentre, WorkCentres
from retakt_worker.importing.routings.outside_work import says_outside
from retakt_worker.importing.routings.routing_columns import best_known, warn_of_unused
from retakt_worker.importing.routings.time_columns import Times
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text, folded
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.layout_rows import Roles, layout_rows
from retakt_worker.importing.tables.spellings import Spellings, loosely
from retakt_worker.importing.tables.table import Table, read_table
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.terminal import counted, safe

_NUMBERS = ("machines", "hours", "total_hours", "shifts", "utilisation", "efficiency")
# The name of one of Odoo's calendars, as "Standard 40 hours/week".
_WEEKLY = re.compile(
    r"(\d{1,3}(?:\.\d\d?)?) ?(?:h|hrs|hours|std\.?|stunden) ?(?:/|per |a )w", re.IGNORECASE
)
_MOST_MACHINES = 10**6


def read_work_centres(
    path: Path,
    options: TableOptions,
    names: Collection[str],
    units: Mapping[str, str],
    workdays: int,
) -> tuple[WorkCentres, Account]:
    """`names` are those by which the routings or the plant file know the work centres."""
    table, account = read_table(path, headers.WORK_CENTRES, options, names), Account()
    if folded(table.sheet.name or "") in headers.WORK_CENTRES.sheets:
        table.other_sheets.clear()  # Any sheet with a column of names would be listed.
    _choose_columns(table, names)
    roles = Roles("work_centre", "work_centre", "machines", "start")
    rows = account.data_rows(table, layout_rows(table, roles, "work centre"))
    reader = _CentreReader(table, rows, options, units, workdays, account)
    centres: WorkCentres = {}
    first_rows: dict[str, int] = {}
    groups, known = defaultdict(list), Spellings(names)
    for row, *shifts in _with_further_shifts(table, rows):
        column, name = table.columns["work_centre"][0], ""
        try:
            name = known.match(checked_name(row, column))
            centre = reader.centre(row, shifts)
            first = first_rows.setdefault(loosely(name), row.number)
            if first != row.number and centres.get(name) != centre:
                raise CellError(column, f"it is also in row {first}, with other values")
        except CellError as error:
            whose = f"work centre {shown(name)}: " if name else ""
            account.refuse(row, [(error.column, f"{whose}{error}")])
            continue
        centres[name] = centre
        if group := table.text(row, "group"):
            groups[known.match(group)].append(name)
    _pool(centres, {g: members for g, members in groups.items() if g in names}, names, account)
    reader.times.note(account)
    warn_of_unused(table, rows, reader.times.unit_columns, account)
    account.conclude(table, counted(len(centres), "work centre"), options.skip_bad_rows)
    return centres, account


def _choose_columns(table: Table, names: Collection[str]) -> None:
    header = table.header
    for field in headers.CENTRE_NAMES:
        if field in header.chosen:
            continue
        found = table.unused(header.inferred(field))
        if field == "work_centre":
            found = best_known(table, found + table.unused(header.inferred("name")), names)
        elif field == "name":
            found += table.unused(header.inferred("work_centre"))
        elif field == "machines":
            found = [c for c in found if not re.search("(?i)h|day|min|pcs", c.bracketed)]
        elif field == "total_hours":
            found += table.unused(header.named(("capacity",)))
            found = [c for c in found if _unit_of_work(c)]
        elif field == "outside":
            found = [c for c in found if any(says_outside(row, c) for row in table.rows)]
        elif field == "setup":
            found = [c for c in found if c not in header.inferred("start")]
        if field in _NUMBERS + headers.CENTRE_TIMES:
            found = [c for c in found if holds_amounts(table, c) or _names_weeks(table, c)]
        table.use(field, found[:1])
    if "work_centre" not in table.columns:
        raise UserError(safe(f"{table.path}: it has no work centres below the header"))
    if "hours" in table.columns or not {"start", "end"} <= table.columns.keys():
        for field in ("start", "end", "breaks"):
            table.use(field, ())


def _unit_of_work(column: Column) -> str | None:
    """Tells a capacity in hours or minutes from one in pieces."""
    unit = time_units.unit_in(column.name)
    return unit.name if unit and unit.name in ("hours", "minutes") and not unit.is_rate else None


def _names_weeks(table: Table, column: Column) -> bool:
    return any(_WEEKLY.search(as_text(row.at(column.index))) for row in table.rows)


def _with_further_shifts(table: Table, rows: Sequence[Row]) -> list[list[Row]]:
    """ERPNext gives each shift a row, and names the workstation only in the first."""
    found: list[list[Row]] = []
    has_shifts = any(column.of_a_line for column in table.header.columns)
    for row in rows:
        if found and has_shifts and not table.text(row, "work_centre"):
            found[-1].append(row)
        else:
            found.append([row])
    return found


def _pool(
    centres: WorkCentres, groups: Mapping[str, list[str]], names: Collection[str], account: Account
) -> None:
    """Where routings name a group of work centres, it is one stage with all their machines."""
    for group, members in groups.items():
        pooled = [centres[name] for name in members if name != group]
        machines = [1 if centre.machines is None else centre.machines for centre in pooled]
        if not sum(machines):
            continue
        hours = [n * (c.hours or USUAL_HOURS) for n, c in zip(machines, pooled, strict=True)]
        output = sum(h * centre.efficiency for h, centre in zip(hours, pooled, strict=True))
        centres[group] = replace(
            centres.get(group, WorkCentre()),
            machines=sum(machines),
            hours=sum(hours, ZERO) / sum(machines) if any(c.hours for c in pooled) else None,
            efficiency=output / sum(hours, ZERO),
        )
        account.note(f"{shown(group)} has the machines of {quoted(members)}.")
        if twice := [name for name in members if name in names and name != group]:
            account.warn(
                f"routings name both {shown(group)} and its member {quoted(twice)}, whose hours "
                "are so counted twice; lower the machines of one in the plant file"
            )
    for name in {name for members in groups.values() for name in members} - set(names):
        centres.pop(name, None)


class _CentreReader:
    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        options: TableOptions,
        units: Mapping[str, str],
        workdays: int,
        account: Account,
    ) -> None:
        self._table, self._workdays, self._account = table, workdays, account
        self._amounts = Amounts(table, _NUMBERS + headers.CENTRE_TIMES, options, account)
        system = headers.system_of(table.header)
        self.times = Times(table, headers.CENTRE_TIMES, self._amounts, units, system)
        self._whole = {
            field: self._full_share(rows, field) for field in ("efficiency", "utilisation")
        }
        self._has_calendars = any(_names_weeks(table, c) for c in table.columns.get("hours", ()))
        for column in table.columns.get("hours", ()):
            if "week" in column.name.lower() or self._has_calendars:
                account.note(f"A week's hours are shared among {counted(workdays, 'workday')}.")
        if "efficiency" in table.columns:
            account.note("Operations' times are divided by their work centre's efficiency.")

    def centre(self, row: Row, shifts: Sequence[Row]) -> WorkCentre:
        table = self._table
        unit = table.text(row, "time_unit")
        outside = any(says_outside(row, column) for column in table.columns.get("outside", ()))
        kinds = [as_text(row.at(column.index)) for column in table.header.named(("type",))]
        # frePPLe's, whose maximum is no number of machines.
        if uncounted := [kind for kind in kinds if kind.startswith(("buckets", "infinite"))]:
            self._account.warn(
                f"{shown(table.text(row, 'work_centre'))} is of the type {shown(uncounted[0])}, "
                "so its capacity is not read; set its machines and hours in the plant file"
            )
        machines, hours = (None, None) if outside or uncounted else self._capacity(row, shifts)
        return WorkCentre(
            machines,
            hours,
            self._share(row, "efficiency"),
            self.times.of(row, "setup", unit) + self.times.of(row, "teardown", unit),
            self.times.of(row, "queue", unit),
            outside,
            unit,
            " ".join(table.text(row, "name").split())[:60],
        )

    def _capacity(self, row: Row, shifts: Sequence[Row]) -> tuple[int | None, Decimal | None]:
        columns = self._table.columns
        machines, hours = self._number(row, "machines"), self._hours(row, shifts)
        if hours is None and (total := self._number(row, "total_hours")) is not None:
            total /= self._workdays if "week" in columns["total_hours"][0].name.lower() else 1
            total /= 60 if _unit_of_work(columns["total_hours"][0]) == "minutes" else 1
            machines = machines or Decimal(max(math.ceil(total / 24), 1))
            hours = total / machines
        if hours is not None and hours > 24:
            column = next(
                columns[f][0] for f in ("hours", "total_hours", "shifts", "end") if f in columns
            )
            raise CellError(
                column,
                f"{float(hours):g} hours are more than a machine's day. If they are those of all "
                f"its machines, add --work-centre-column total_hours={column.letter}",
            )
        if machines is not None and machines > _MOST_MACHINES:
            raise CellError(columns["machines"][0], f"the limit is {_MOST_MACHINES:,} machines")
        # SAP's operating time has the utilisation in it.
        net = any(c.key in ("operatingtime", "einsatzzeit") for c in columns.get("hours", ()))
        share = ONE if net else self._share(row, "utilisation")
        if machines and machines % 1:
            share *= machines / math.ceil(machines)
        if share != 1:
            hours = (USUAL_HOURS if hours is None else hours) * share
        return None if machines is None else math.ceil(machines), hours

    def _hours(self, row: Row, shifts: Sequence[Row]) -> Decimal | None:
        table = self._table
        count = self._number(row, "shifts")
        if "start" in table.columns and table.text(row, "start"):
            return sum(map(self._shift_hours, (row, *shifts)), ZERO)
        if "hours" not in table.columns:
            return None if count is None or "total_hours" in table.columns else count * USUAL_HOURS
        column = table.columns["hours"][0]
        if weekly := _WEEKLY.search(table.text(row, "hours")):
            return Decimal(weekly[1]) / self._workdays
        if self._has_calendars or (hours := self._number(row, "hours")) is None:
            return None
        if "week" in column.name.lower():
            return hours / self._workdays
        if "shift" in column.name.lower():
            return hours * (ONE if count is None else count)
        return hours

    def _shift_hours(self, row: Row) -> Decimal:
        start, end = (self._time_of_day(row, field) for field in ("start", "end"))
        seconds = end - start if end > start else end - start + 86_400
        seconds -= self.times.of(row, "breaks").seconds
        if seconds < 0:
            raise CellError(self._table.columns["breaks"][0], "it is longer than the shift")
        return seconds / 3600

    def _time_of_day(self, row: Row, field: str) -> Decimal:
        column = self._table.columns[field][0]
        if (seconds := clock_seconds(row.at(column.index))) is None:
            raise CellError(column, f"{shown(row.at(column.index))} is not a time like 06:00")
        return seconds

    def _number(self, row: Row, field: str) -> Decimal | None:
        for column in self._table.columns.get(field, ()):
            if field != "machines" and (seconds := clock_seconds(row.at(column.index))) is not None:
                return seconds / 3600
            if not is_empty(row.at(column.index)):
                return self._amounts.at(row, column)
        return None

    def _share(self, row: Row, field: str) -> Decimal:
        """An empty cell or 0 is a share that nobody has set."""
        whole = 100 if "%" in self._table.text(row, field) else self._whole[field]
        share = (self._number(row, field) or ZERO) / whole or ONE
        if not 0.03 <= share <= 10:
            column = self._table.columns[field][0]
            raise CellError(column, f"{float(share * 100):g}% is not a likely {field}")
        return share

    def _full_share(self, rows: Sequence[Row], field: str) -> int:
        """100, or 1 if the column has only fractions, as a workbook stores percentages."""
        texts = (text for row in rows if "%" not in (text := self._table.text(row, field)))
        return 100 if any(re.match(r"0*([3-9]|[1-9]\d)", text) for text in texts) else 1
