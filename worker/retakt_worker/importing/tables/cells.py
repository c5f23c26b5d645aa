"""A sheet's cells, and their reading as text."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from retakt_schemas.fields import shown

MAX_ROWS = 200_000
MAX_CELLS = 20_000_000
_ERRORS = re.compile(r"#(N/A|NV|(REF|VALUE|NUM|NULL|DIV/0|SPILL|WERT|BEZUG)!|NAME\?|#{2,})")
# The guards with which exports keep a spreadsheet from reading text as a number or formula.
_GUARDED = re.compile(r'="(.*)"|\'([-+=@0-9].*)')
_YES = {"x", "y", "yes", "true", "1", "ja", "wahr", "oui", "si", "t", "sim", "tak"}
_NO = {
    "",
    "n",
    "no",
    "false",
    "nein",
    "falsch",
    "non",
    "f",
    "nee",
    "nie",
    "none",
    "null",
    "na",
    "nan",
}
_PADDING = re.compile(r"^[\s\0\u200b\ufeff]+")


class Unreadable(NamedTuple):
    """A cell whose value the file does not hold."""

    cause: str

    def __str__(self) -> str:
        return "?"


Cell = str | int | float | datetime | Unreadable
"""An empty cell is an empty string."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[Row]]
    """The rows that are not empty. Each call starts from the top."""
    name: str | None = None
    """None for CSV."""
    hidden: bool = False
    epoch: date = date(1899, 12, 30)
    """Day 0 of the dates that are written as numbers."""
    separator: str | None = None
    """Set for CSV."""


def text_cell(text: str) -> Cell:
    text = text.strip()
    if not text.isascii() or "\0" in text:
        text = _PADDING.sub("", _PADDING.sub("", text)[::-1])[::-1]
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    if text[:1] == "#" and _ERRORS.fullmatch(text):
        return Unreadable(f"the cell shows the error {text[:10]}")
    if text[:1] in "='" and (guarded := _GUARDED.fullmatch(text)):
        return (guarded[1] or guarded[2] or "").strip()
    return text


def present(cell: Cell) -> Cell:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if cell == "":
        raise ValueError("it is empty")
    return cell


def as_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def as_name(cell: Cell) -> str:
    """An id or a product. Refused where a spreadsheet has visibly damaged it."""
    if isinstance(cell, datetime):
        raise ValueError(f"{cell.date()} is a date; format the column as text and export again")
    rounded = isinstance(cell, int | float) and abs(cell) >= 10**15
    if rounded or (isinstance(cell, str) and re.fullmatch(r"\d([.,]\d+)?E\+\d\d", cell)):
        raise ValueError(
            f"a spreadsheet has rounded it to {shown(cell)}; format the column as text and "
            "export again"
        )
    return as_text(cell)


def folded(text: str) -> str:
    """Letters and digits only, without case or accents: how headers and statuses compare."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def is_yes(cell: Cell) -> bool:
    return folded(as_text(cell).removesuffix(".0")) in _YES


def is_no(cell: Cell) -> bool:
    """An empty cell says no too."""
    return folded(as_text(cell)).strip("0") in _NO
