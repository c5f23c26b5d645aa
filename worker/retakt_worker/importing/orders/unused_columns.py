"""Warning of columns that are not used and may matter, judged by their headers and values."""

import re
import shlex
from collections.abc import Collection, Iterator, Sequence

from retakt_worker.importing.orders import units
from retakt_worker.importing.orders.order_columns import column_option, is_of_a_part, is_region
from retakt_worker.importing.orders.priorities import looks_like_priority, priority_advice
from retakt_worker.importing.orders.status_words import ending, is_surely_open
from retakt_worker.importing.orders.unused_amounts import UnusedAmounts
from retakt_worker.importing.tables.account import quoted
from retakt_worker.importing.tables.cells import Row, as_text, folded, is_no, is_yes
from retakt_worker.importing.tables.dates import is_blank
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.numbers import any_number
from retakt_worker.importing.tables.table import Table

_MOST_COLUMNS = 300
_MOST_STATUSES = 25
_STATUS = re.compile(
    r"stat(us|ut|e$|o$|$)|estado|^etat|zustand|situa|^stan$|^stav|^durum|stage$|phase$|sts$"
    r"|^(or|wh)st$|статус|состояние|状态|状態|상태|ステータス"
)
_OTHER_STATUS = re.compile(
    r"invoic|bill|pay|financ|credit|tax|atp|avail|component|material|parts|ingredient|remain|factur"
    r"|faktur|rechnung|activity|(ship(to|ping)?|customer|address)state"
)
_STOPPED = re.compile(
    r"cancel|void|delet|reject|storn|annul|anul|makul|hold$|block|sperr|losch|closed|stopped|^inact"
    r"|obsolet|archiv|refundedq|qtyrefund|отмен|取消"
)
_ACTIVE = re.compile(r"(is)?(active|aktiv|actif|activo|open|offen|valid)(flag)?")
_STOPPED_NOTE = re.compile(r"\W*(cancell?ed|on hold|do not (make|run)|storniert)\W", re.IGNORECASE)
_FINISHED = re.compile(r"delivered|shipped|fulfilled|complete|done|finished|dispatched|erledigt")
_FINISHED_ON = re.compile(rf"(date)?({_FINISHED.pattern})d?(date|on|at)|actual(end|fin|deliv|ship)")
_NO_ORDER = re.compile(r"quot|return|credit|blanket|angebot|retoure|gutschrift|devis")
_FACTOR = re.compile(r"fa[ck]tor|conv|umrech|(pack|case|box)(size|qty)|per(box|case|pack|carton)")


class UnusedColumns:
    def __init__(self, table: Table, rows: Sequence[Row], used: Collection[Column]) -> None:
        """`rows` are those that are planned; `used` has columns that serve no field."""
        self._table, self._rows = table, rows
        columns = table.unused(table.header.columns[:_MOST_COLUMNS])
        self._columns = [c for c in columns if c not in used and not is_of_a_part(c)]
        self._amounts = UnusedAmounts(table, rows, self._columns)

    def warnings(self) -> Iterator[str]:
        by_field = {
            "status": (self._stop, self._finished, self._status, self._no_order),
            "weight": (self._priority,),
            "unit": (self._unit, self._factor),
            "delivered": (self._amounts.doubt,),
        }
        # A field that the user has turned off is not asked about again.
        chosen = self._table.header.chosen
        judges = [judge for f, some in by_field.items() if chosen.get(f) != [] for judge in some]
        for column in self._columns:
            values = set(map(as_text, {row.at(column.index) for row in self._rows}))
            found = (judge(column, values) for judge in judges if values - {""})
            if doubt := next(filter(None, found), None):
                yield f"column {column} is not used, but looks like {doubt}"

    def _condition(self, option: str, column: Column, status: str) -> str:
        return f"{option} {shlex.quote(f'{self._table.header.reference(column)}={status}')}"

    def _stop(self, column: Column, values: set[str]) -> str | None:
        if _ACTIVE.fullmatch(column.key) and all(is_no(v) or is_yes(v) for v in values):
            marks = sorted(value for value in values if value and is_no(value))
        elif _STOPPED.search(column.key):
            marks = sorted(value for value in values if not is_no(value) and not is_blank(value))
        else:
            marks = sorted(filter(_STOPPED_NOTE.match, values))
        if not marks:
            return None
        if re.search("qty|quantity|menge", column.key):
            if "remaining" in self._table.columns:
                return None
            return "cancelled units. Export the open units, and give --column remaining=NAME"
        if marks[1:] and len(others := values - set(marks)) == 1:
            option = self._condition("--open", column, others.pop())
        else:
            option = self._condition("--closed", column, marks[0])
        return f"a cancellation or a hold ({quoted(marks, 3)}). To leave rows out, give {option}"

    def _finished(self, column: Column, values: set[str]) -> str | None:
        marks = sorted(filter(is_yes, values))
        is_flag = marks and all(is_no(value) or is_yes(value) for value in values)
        if (
            is_flag
            and _FINISHED.search(column.key)
            and not re.search("qty|quant|ship.*compl", column.key)
        ):
            option = self._condition("--closed", column, marks[0])
            return f"a mark of what is done. To leave those rows out, give {option}"
        told = not {"status", "delivered", "remaining"}.isdisjoint(self._table.columns)
        if _FINISHED_ON.match(column.key) and not told and not all(map(is_blank, values)):
            option = self._condition("--open", column, min(filter(is_blank, values), default=""))
            return f"the day on which an order was done. To plan those without one, give {option}"
        return None

    def _status(self, column: Column, values: set[str]) -> str | None:
        if len(values) > _MOST_STATUSES or is_region(self._table, column):
            return None
        endings = {ending(v) or (v in ("VO", "CL") and "CO" in values) for v in values}
        if _OTHER_STATUS.search(column.key):
            likely = "cancelled" in endings
        else:
            doubtful = not all(is_surely_open(value) for value in values if value)
            likely = any(endings) or (doubtful and len(values) > 1 and _is_named(column, values))
        if not likely:
            return None
        return (
            f"a status ({quoted(sorted(values - {''}), 5)}). To use it, give "
            f"{column_option(self._table, 'status', column)}, and --open or --closed for its codes"
        )

    def _no_order(self, column: Column, values: set[str]) -> str | None:
        if not re.search("type$|art$|kind$|category$", column.key) or len(values) > _MOST_STATUSES:
            return None
        if not (kinds := sorted(value for value in values if _NO_ORDER.match(folded(value)))):
            return None
        options = " ".join(self._condition("--closed", column, kind) for kind in kinds)
        return f"a kind of document ({quoted(kinds, 3)}). To leave those rows out, give {options}"

    def _priority(self, column: Column, values: set[str]) -> str | None:
        if "weight" in self._table.columns or len(values) < 2:
            return None
        if not looks_like_priority(column, values) or all(map(is_no, values)):
            return None
        advice = priority_advice(self._table, column, values)
        return f"a priority ({quoted(sorted(values - {''}), 5)}). {advice}"

    def _unit(self, column: Column, values: set[str]) -> str | None:
        if "unit" in self._table.columns or units.is_converted(self._table):
            return None
        if re.search("weight|price|volume|size", column.key):
            return None
        if not all(map(units.is_unit, values - {""})):
            return None
        mixed = units.mixed_units(self._table, self._rows, [column])
        packs = sorted(filter(units.is_pack, values))
        if not mixed and (not packs or re.search("packag|packing|verpack|ship", column.key)):
            return None
        return (
            f"a unit ({mixed[0] if mixed else quoted(packs, 3)}), and each is planned as one. To "
            f"use it, give {column_option(self._table, 'unit', column)}, and the column of stock "
            "units in each as --column factor=NAME"
        )

    def _factor(self, column: Column, values: set[str]) -> str | None:
        table = self._table
        if not _FACTOR.search(column.key) or re.search("curr|price|rate|cost", column.key):
            return None
        in_pieces = {units.unit_of(table.text(row, "unit")) for row in self._rows} == {"piece"}
        if in_pieces or units.is_converted(table) or table.header.chosen.get("factor") == []:
            return None
        if not any((any_number(value) or 0) > 1 for value in values):
            return None
        return f"the stock units in each. To use it, give {column_option(table, 'factor', column)}"


def _is_named(column: Column, values: set[str]) -> bool:
    """As a status: by its header, or by having two words for an open order among its values."""
    return bool(_STATUS.search(column.key)) or sum(map(is_surely_open, values)) > 1
