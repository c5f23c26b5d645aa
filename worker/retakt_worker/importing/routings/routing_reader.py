"""A routing export as each product's lines, with an account of how it was read."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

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
from retakt_worker.importing.routings.exports import NO_TIME, ONE, RoutingLine, Routings, WorkCentre
from retakt_worker.importing.routings.frepple import frepple_table
from retakt_worker.importing.routings.outside_work import says_outside, sounds_outside
from retakt_worker.importing.routings.routing_columns import choose_routing_columns, warn_of_unused
from retakt_worker.importing.routings.routing_rows import RoutingRows
from retakt_worker.importing.routings.time_columns import Times
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Row, as_text, is_yes
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.notation import Notation
from retakt_worker.importing.tables.spellings import Spellings, loosely
from retakt_worker.importing.tables.table import NoSuchTableError, Table, read_table
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.terminal import counted, listed, safe


class RoutingFile:
    """Read in two steps, since its work centres' names help to read their own export."""

    def __init__(
        self, paths: Sequence[Path], options: TableOptions, products: Collection[str]
    ) -> None:
        self._options, self._products, self.account = options, products, Account()
        self._table, self._system = _routing_table(paths, options, products, self.account)

    def centre_names(self) -> set[str]:
        columns = self._table.header.candidates("work_centre")
        return {as_text(row.at(c.index)) for c in columns for row in self._table.rows} - {""}

    def read(
        self,
        centres: Mapping[str, WorkCentre],
        complete: bool,
        units: Mapping[str, str],
        today: date,
    ) -> Routings:
        """If the `centres` are `complete`, an operation at any other is a fault."""
        table, account, options = self._table, self.account, self._options
        choose_routing_columns(table, self._products, centres)
        notation = Notation(table, options, account)
        rows = RoutingRows(table, Spellings(self._products), notation, today, account)
        amounts = Amounts(table, (*headers.ROUTING_TIMES, "base_quantity"), options, account)
        times = Times(table, headers.ROUTING_TIMES, amounts, units, self._system)
        reader = _LineReader(table, rows, amounts, times, centres, complete, account)
        by_product = rows.by_product(reader.refuse)
        lines = {product: reader.lines(found) for product, found in by_product.items()}
        bad = rows.products_of(account.faults)  # A routing less a row would be planned too short.
        routings = {product: found for product, found in lines.items() if product not in bad}
        times.note(account)
        reader.account_for_lines(ties_are_usual=self._system is not None)
        used = [row for found in by_product.values() for row in found]
        warn_of_unused(table, used, times.unit_columns, account)
        if names := sorted(bad - {""}):
            account.warn(f"left out for a bad row: the routing of {quoted(names)}")
        operations = counted(sum(map(len, routings.values())), "operation")
        account.conclude(
            table, f"{counted(len(routings), 'routing')} with {operations}", options.skip_bad_rows
        )
        if not routings:
            raise UserError(safe(f"{table.path}: it has no routing that can be used"))
        return routings


def _routing_table(
    paths: Sequence[Path], options: TableOptions, products: Collection[str], account: Account
) -> tuple[Table, headers.System | None]:
    if paths[1:] and (table := frepple_table(paths, options, account)):
        return table, headers.FREPPLE
    if paths[1:]:
        raise UserError(
            "give --routings once, or twice for frePPLe's operations and their resources"
        )
    try:
        table = read_table(paths[0], headers.ROUTINGS, options, products)
    except NoSuchTableError:
        if joined := frepple_table(paths, options, account):
            return joined, headers.FREPPLE
        raise
    return table, headers.system_of(table.header)


class _LineReader:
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
        self._seen: dict[str, list[str]] = {
            kind: [] for kind in ("tie", "untimed", "batch", "lead")
        }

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
        whose = [f"product {shown(product)}"] * bool(product) + [
            f"operation {shown(label)}"
        ] * bool(label)
        self._account.refuse(
            row, [(error.column, ": ".join(filter(None, [", ".join(whose), str(error)])))]
        )

    def account_for_lines(self, ties_are_usual: bool) -> None:
        table, account = self._table, self._account
        rows = {kind: listed(numbers) for kind, numbers in self._seen.items()}
        if rows["batch"]:
            by = " and ".join(shown(column.name) for column in table.columns["base_quantity"])
            account.note(f"Run times are for {by} units, and were divided by that.")
        if rows["tie"] and not ties_are_usual:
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
        base = self._base_quantity(row)
        time = {
            field: self._times.of(
                row, field, centre.time_unit, base if field in ("run", "labour") else None
            )
            for field in headers.ROUTING_TIMES
        }
        run, setup = time["run"] or time["labour"], time["setup"] + time["teardown"]
        if self._is_fixed(row):
            field = "run" if time["run"] else "labour"
            run, setup = NO_TIME, setup + self._times.of(row, field, centre.time_unit)
        elif run and base != 1 and not time_units.pieces_in(self._run_header()):
            self._seen["batch"].append(str(row.number))
        label, lead = self._label(row), time["outside_time"]
        queue, wait, move = time["queue"], time["wait"], time["move"]
        outside = (
            centre.outside
            or any(says_outside(row, flag) for flag in columns.get("outside", ()))
            or (name not in self._centres and sounds_outside(name))
            or (not run and not setup and bool(lead or (not name and wait + move + queue)))
        )
        if outside:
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

    def _base_quantity(self, row: Row) -> Decimal:
        """Business Central writes 0 for 1."""
        base = ONE
        for column in self._table.columns.get("base_quantity", ()):
            base *= self._amounts.at(row, column) or ONE
        return base

    def _run_header(self) -> str:
        columns = self._table.columns
        return headers.bare_name((columns.get("run") or columns["labour"])[0])

    def _is_fixed(self, row: Row) -> bool:
        """Whether the run time is for the whole run, whatever its size."""
        unsized = "base_quantity" not in self._table.columns
        if unsized and time_units.is_per_batch(self._run_header()):
            raise UserError(
                safe(f"{self._table.path}: {shown(self._run_header())} is a time for a batch. ")
                + "Name the column of batch sizes with --routing-column base_quantity=NAME"
            )
        return is_yes(self._table.text(row, "fixed"))
