"""A table's header, and the columns in it that may hold a field."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from retakt_schemas.fields import shown
from retakt_worker.importing.tables.cells import Row, as_text, folded
from retakt_worker.importing.tables.table_options import TableOptions

HEADER_ROWS = 50
"""How far down the header may be."""
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def keys(names: str) -> tuple[str, ...]:
    """Headers, separated by commas, as `Column.key` spells them."""
    return tuple(map(folded, names.split(",")))


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    key: str
    """The name without case, punctuation, a line's mark, or anything in brackets."""
    of_a_line: bool = False
    """Odoo and ERPNext mark the columns of a document's lines, and fill its own only once."""
    bracketed: str = ""
    """What the name has in brackets, which is often a unit."""

    @property
    def letter(self) -> str:
        letters, number = "", self.index + 1
        while number:
            number, digit = divmod(number - 1, 26)
            letters = ascii_uppercase[digit] + letters
        return letters

    def __str__(self) -> str:
        return f"{self.letter} {shown(self.name)}" if self.name else self.letter


@dataclass(frozen=True)
class TableKind:
    """What a table of orders, of routings or of work centres is known by."""

    noun: str
    option: str
    """The one that names a column."""
    names: Mapping[str, Sequence[str]]
    """By field, the keys of its headers, best first."""
    required: tuple[str, ...]
    sheets: tuple[str, ...]
    """The keys of the usual sheet names, which decide where several sheets would do."""
    line_mark: re.Pattern[str]
    find: Callable[["Header", str], list[Column]] | None = None
    """The columns that may hold a field, where `names` alone does not say."""
    sheet_option: str = "--sheet"
    prefix: re.Pattern[str] | None = None
    """What a header may start with that says nothing, such as its database table."""


class Header:
    """A row read as column names, with the user's own choice of columns."""

    def __init__(self, row: Row, kind: TableKind, options: TableOptions) -> None:
        self.row, self.kind = row, kind
        self.columns = [self._column(n, as_text(cell)[:200]) for n, cell in enumerate(row.cells)]
        kept = {field: self._find_all(names) for field, names in options.kept_columns.items()}
        given = {field: self._find_all(names) for field, names in options.columns.items()}
        self.chosen = {f: found for f, found in (kept | given).items() if found is not None}
        self.given = set(given)
        """The fields that an option names, for this one file."""
        self.not_found = {f: options.columns[f] for f in given if f not in self.chosen}
        self.passed_over = [field for field in kept if field not in (self.chosen | given)]
        """The fields for which the plant file names a column that is not here."""

    def candidates(self, field: str) -> list[Column]:
        """The columns that may hold a field, best first; or all those that the user named."""
        return self.chosen[field] if field in self.chosen else self.inferred(field)

    def inferred(self, field: str) -> list[Column]:
        if self.kind.find:
            return self.kind.find(self, field)
        return self.named(self.kind.names[field])

    def named(self, wanted: Sequence[str]) -> list[Column]:
        known = set(wanted)
        found = (column for column in self.columns if column.key in known)
        return sorted(found, key=lambda column: wanted.index(column.key))

    def missing(self) -> list[str]:
        lacking = (field for field in self.kind.required if not self.candidates(field))
        return list(dict.fromkeys([*lacking, *self.not_found]))

    def find(self, name: str, loosely: bool = True) -> Column | None:
        if not (name := name.strip()):
            return None
        for spelling in (str, folded) if loosely else (str,):
            for column in self.columns:
                if spelling(column.name) == spelling(name) != "":
                    return column
        return next((column for column in self.columns if column.letter == name), None)

    def reference(self, column: Column) -> str:
        """What to call a column in an option or the plant file: its name, if that finds it."""
        return column.name if self.find(column.name) == column else column.letter

    def _find_all(self, names: str | Sequence[str]) -> list[Column] | None:
        if isinstance(names, str):
            joined = names.strip("+ ") and not self.find(names, loosely=False)
            names = names.split("+") if joined else [names] if names else []
        found = [column for name in names if (column := self.find(name))]
        return found if len(found) == len(names) else None

    def _column(self, index: int, name: str) -> Column:
        plain = unicodedata.normalize("NFKC", name)
        bare = self.kind.line_mark.sub("", plain)
        words = self.kind.prefix.sub("", bare) if self.kind.prefix else bare
        key = folded(_BRACKETS.sub("", words)) + ("percent" if "%" in plain else "")
        return Column(index, name, key, bare != plain, " ".join(_BRACKETS.findall(bare)).strip())


def best_header(rows: Iterable[Row], kind: TableKind, options: TableOptions) -> Header | None:
    """The first row that names every field needed, or else the one that comes nearest."""
    nearest = []
    for row in rows:
        header = Header(row, kind, options)
        if not header.missing():
            return header
        nearest.append(header)
    return min(
        nearest,
        key=lambda h: (len(h.missing()), -sum(bool(c.key) for c in h.columns)),
        default=None,
    )
