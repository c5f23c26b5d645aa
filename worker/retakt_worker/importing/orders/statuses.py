"""Which rows a file marks as closed or cancelled."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, partial
from typing import Literal

from retakt_worker.importing.orders import headers
from retakt_worker.importing.orders.cells import Row, as_text, folded
from retakt_worker.importing.orders.columns import Column
from retakt_worker.importing.orders.table import Table

Ending = Literal["closed", "cancelled"]

_CANCELLED = {
    *("cancelled", "canceled", "cancel", "void", "voided", "deleted", "rejected"),
    *("storniert", "abgesagt", "abgebrochen", "geloscht", "annule", "annulee", "cancelado"),
}
_CLOSED = {
    *("closed", "done", "complete", "completed", "finished", "delivered", "shipped", "fulfilled"),
    *("fullydelivered", "technicallycompleted", "toclose", "tobill"),
    *("abgeschlossen", "erledigt", "geliefert", "geschlossen", "termine", "cerrado"),
}
# SAP lists several codes in one cell. PDLV and PCNF, the partial ones, leave an order open.
_CANCELLED_CODES = {"DLFL", "DLT", "LÖVM", "LÖKZ"}
_CLOSED_CODES = {"TECO", "CLSD", "DLV", "CNF", "TABG", "ABGS", "GLFT", "RÜCK"}
_YES = {"x", "y", "yes", "true", "1", "ja", "wahr"}
_NO = {"", "n", "no", "false", "nein", "falsch", "none", "null", "na", "nan"}


def ended_rows(table: Table, rows: Sequence[Row], closed: Iterable[str]) -> dict[int, Ending]:
    """By row number. A status that is neither known nor in `closed` leaves the order open."""
    columns = table.columns.pop("status", [])
    if "status" not in table.header.chosen:
        columns = [column for column in columns if not _counts_units(column, rows)]
    if columns:
        table.columns["status"] = columns
    ending = cache(partial(_ending, also_closed=set(map(folded, closed))))
    ended: dict[int, Ending] = {}
    for row in rows:
        if found := {ending(as_text(row.at(c.index)), c.key) for c in columns} - {None}:
            ended[row.number] = "cancelled" if "cancelled" in found else "closed"
    return ended


def _counts_units(column: Column, rows: Sequence[Row]) -> bool:
    """A column headed Completed may count units, and then 1 is no yes."""
    if column.key not in (*headers.CLOSED_FLAGS, *headers.CANCELLED_FLAGS):
        return False
    return any(
        map(str.isdigit, {folded(as_text(row.at(column.index))) for row in rows} - {"0", "1"})
    )


def _ending(text: str, header: str, also_closed: Collection[str]) -> Ending | None:
    word, codes = folded(text), set(text.upper().split())
    if not word:
        return None
    if word in also_closed:
        return "closed"
    if header in headers.REJECTIONS:
        return "cancelled" if word.strip("0") not in _NO else None
    if word in _YES and header in headers.CANCELLED_FLAGS:
        return "cancelled"
    if word in _YES and header in headers.CLOSED_FLAGS:
        return "closed"
    if word in _CANCELLED or codes & _CANCELLED_CODES:
        return "cancelled"
    if word == "c" and header in headers.LETTER_STATUSES:
        return "closed"
    return "closed" if word in _CLOSED or codes & _CLOSED_CODES else None
