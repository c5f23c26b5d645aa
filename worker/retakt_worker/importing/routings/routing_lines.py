"""One row of a routing export as an operation, with its times."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial

from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_schemas.routing import MAX_OPERATIONS
from retakt_worker.errors import UserError
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.amounts import (
    Amounts,
    CellError,
    checked_name,
    is_empty,
)
from retakt_worker.importing.routings.exports import (
    NO_TIME,
    ONE,
    Duration,
    RoutingLine,
    WorkCentre,
)
from retakt_worker.importing.routings.outside_work import is_outside_name, says_outside
from retakt_worker.importing.routings.routing_rows import RoutingRows
from retakt_worker.importing.routings.time_columns import Times
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.cells import Row, is_yes
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.spellings import Spellings, loosely
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import listed, safe


class LineReader:
    def __init__(
        self,
        table: Table,
        rows: RoutingRows,
        amounts: Amounts,
        times: Times,
        centres: Mapping[str, WorkCentre],
        complete: bool,
        account: Account,
    ) -> None:
        self._table, self._rows, self._amounts, self._times = table, rows, amounts, times
        self._centres, self._complete, self._account = centres, complete, account
        self._names = Spellings(centres)
        self._spelt: dict[str, str] = {}
        self._seen: dict[str, list[str]] = defaultdict(list)
        """The numbers of the rows that the user is to be told of, by what is to be said."""

    def lines(self, rows: Sequence[Row]) -> list[RoutingLine]:
        lines: list[RoutingLine] = []
        numbers: dict[str, Row] = {}
        for row in rows:
            try:
                if len(lines) == MAX_OPERATIONS:
                    cause = (
                        f"the routing has {len(rows):,} operations; the limit is {MAX_OPERATIONS}"
                    )
                    self.refuse(row, CellError(self._table.columns["product"][0], cause))
                    break
                self._check_number(row, numbers)
                lines.append(self._line(row))
            except CellError as error:
                self.refuse(row, error)
        return lines

    def refuse(self, row: Row, error: CellError) -> None:
        product, label = self._rows.product(row), self._label(row)
        known = (("product", product), ("operation", label))
        whose = ", ".join(f"{what} {shown(name)}" for what, name in known if name)
        self._account.refuse(row, [(error.column, f"{whose}: {error}" if whose else str(error))])

    def account_for_lines(self, system: headers.System | None) -> None:
        table, account = self._table, self._account
        rows = defaultdict(str, {kind: listed(numbers) for kind, numbers in self._seen.items()})
        if rows["outside"]:
            account.note(f"Outside work, which takes time but no machine: rows {rows['outside']}.")
        if rows["no lead"] and system is not headers.FREPPLE:
            account.warn(
                f"{table.path}: nothing says how many days the outside work in rows "
                f"{rows['no lead']} takes; check its periods in the plant file"
            )
        if rows["batch"]:
            by = " and ".join(shown(column.name) for column in table.columns["base_quantity"])
            account.note(f"Run times are for {by} units, and were divided by that.")
        for column in table.columns.get("wait", ()):
            if "wait" in table.header.chosen or re.search("after|post", column.key):
                continue
            account.note(
                f"{shown(column.name)} comes after each operation; if it should come before, add "
                f"--routing-column queue={column.letter}."
            )
        if rows["tie"] and system not in (headers.ODOO, headers.ERPNEXT):
            account.warn(
                f"{table.path}: rows {rows['tie']} repeat an operation's number, and are planned "
                "as further operations. If they are alternatives, export only those to be used"
            )
        if rows["untimed"]:
            account.warn(f"{table.path}: the operations in rows {rows['untimed']} take no time")
        if rows["lead"]:
            account.warn(
                f"{table.path}: column {table.columns['outside_time'][0]} is left out in rows "
                f"{rows['lead']}, which are not outside work. If it is a wait, add "
                f"--routing-column wait={table.columns['outside_time'][0].letter}"
            )

    def _label(self, row: Row) -> str:
        texts = (self._table.text(row, field) for field in ("sequence", "operation"))
        return " ".join(" ".join(texts).split())[:60]

    def _check_number(self, row: Row, earlier: dict[str, Row]) -> None:
        table = self._table
        if "sequence" not in table.columns:
            return
        column = table.columns["sequence"][0]
        if not (number := table.text(row, "sequence")):
            if any(table.text(other, "sequence") for other in earlier.values()):
                raise CellError(column, "it has no number, though other operations have")
            earlier[""] = row
            return
        if not any(map(str.isdigit, number)):
            raise CellError(column, f"{shown(checked_name(row, column))} is not a number")
        if "" in earlier:
            raise CellError(column, f"it has a number, though row {earlier[''].number} has none")
        if (first := earlier.setdefault(loosely(number), row)) is row:
            return
        # Odoo numbers every operation 100 until they are dragged into a sequence.
        fields = ("work_centre", "operation", "run")
        if all(table.text(row, field) == table.text(first, field) for field in fields):
            raise CellError(column, f"it repeats row {first.number}")
        self._seen["tie"].append(str(row.number))

    def _line(self, row: Row) -> RoutingLine:
        columns = self._table.columns
        for column in columns["product"]:
            checked_name(row, column)
        name, column = self._centre(row)
        centre = self._centres.get(name, WorkCentre())
        run, setup = self._work(row, centre.time_unit)
        queue, wait, move, lead = (
            self._times.of(row, field, centre.time_unit)
            for field in ("queue", "wait", "move", "outside_time")
        )
        label = self._label(row)
        outside = (
            centre.outside
            or any(says_outside(row, flag) for flag in columns.get("outside", ()))
            or (name not in self._centres and is_outside_name(name))
            or (not run and not setup and bool(lead or (not name and wait + move + queue)))
        )
        if outside:
            self._seen["outside"].append(str(row.number))
            if not lead + wait + move + queue + centre.queue:
                self._seen["no lead"].append(str(row.number))
            # Its run time is for costing, and says how long it is away only if nothing else does.
            away = lead + wait or setup + run
            return RoutingLine(
                label or name, None, queue=queue + centre.queue, move=move, lead=away
            )
        if not name:
            raise CellError(column, "it has no work centre, and is not marked as outside work")
        if self._complete and name not in self._centres:
            hint = nearest(name, self._centres) or "; add it to --work-centres or the plant file"
            raise CellError(column, f"unknown work centre {shown(name)}{hint}")
        if lead:
            self._seen["lead"].append(str(row.number))
        if not (run or setup or centre.setup or wait):
            self._seen["untimed"].append(str(row.number))
        return RoutingLine(label, name, run, setup, queue, wait, move)

    def _centre(self, row: Row) -> tuple[str, Column]:
        columns = self._table.columns["work_centre"]
        for column in columns:
            if not is_empty(row.at(column.index)):
                name = self._names.match(checked_name(row, column))
                known = name in self._centres
                return name if known else self._spelt.setdefault(loosely(name), name), column
        return "", columns[0]

    def _work(self, row: Row, unit: str) -> tuple[Duration, Duration]:
        """The time for each unit, and that for each run."""
        of = partial(self._times.of, row, centre_unit=unit)
        base, setup = self._base_quantity(row), of("setup") + of("teardown")
        run, labour = of("run", base=base), of("labour", base=base)
        return (NO_TIME, setup + (run or labour)) if base is None else (run or labour, setup)

    def _base_quantity(self, row: Row) -> Decimal | None:
        """The units that the run time is for. None if it is for a run of any size."""
        table = self._table
        basis = time_units.basis_of(table.text(row, "basis"))
        if isinstance(basis, Decimal):
            return basis
        sizes = [self._amounts.at(row, column) for column in table.columns.get("base_quantity", ())]
        fixed = basis == "fixed" or is_yes(table.text(row, "fixed"))
        if fixed or (basis == "batch" and not any(sizes)):
            return None
        header = headers.bare_name((table.columns.get("run") or table.columns["labour"])[0])
        if not sizes and time_units.is_per_batch(header):
            raise UserError(
                safe(f"{table.path}: {shown(header)} is a time for a batch. ")
                + "Name the column of batch sizes with --routing-column base_quantity=NAME"
            )
        base = math.prod(filter(None, sizes), start=ONE)  # Business Central writes 0 for 1.
        if base != 1 and not time_units.pieces_in(header):
            self._seen["batch"].append(str(row.number))
        return base
