"""Telling the user how a table was read, so that no choice is silent."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.tables.cells import Row, as_text
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table
from retakt_worker.terminal import counted, listed, safe

MOST_FAULTS = 200

Faults = list[tuple[Column, str]]
"""A row's bad cells, each with its cause."""


@dataclass
class Account:
    notes: list[str] = field(default_factory=list)
    """Whole sentences on how the file was read. Safe to print, as the warnings are."""
    warnings: list[str] = field(default_factory=list)
    """What may make the plan wrong, each with its remedy."""
    faults: dict[int, list[str]] = field(default_factory=dict)
    """By row, why it cannot be used."""

    def note(self, *sentences: str) -> None:
        self.notes += map(safe, sentences)

    def warn(self, *doubts: str) -> None:
        self.warnings += map(safe, doubts)

    def refuse(self, row: Row, faults: Faults) -> None:
        places = (f"row {row.number}, column {column}: {cause}" for column, cause in faults)
        self.faults[row.number] = list(dict.fromkeys(places))

    def data_rows(self, table: Table, layout: Mapping[int, str]) -> list[Row]:
        """The rows that are neither `layout` nor shifted. The others are accounted for."""
        by_kind = defaultdict(list)
        for row in table.rows:
            if row.number in layout:
                by_kind[layout[row.number]].append(row)
        self.note(*(f"Left out as {kind}: {row_numbers(rows)}." for kind, rows in by_kind.items()))
        for number in table.overlong_rows() - layout.keys():
            self.faults[number] = [
                f"row {number}: more cells than the header; is a comma unquoted?"
            ]
        left_out = layout.keys() | self.faults.keys()
        return [row for row in table.rows if row.number not in left_out]

    def conclude(self, table: Table, what: str, skip_bad_rows: bool) -> None:
        """Say `what` was read, and from where. Raises if rows are bad and may not be skipped."""
        sheet = f", sheet {shown(table.sheet.name)}" if table.sheet.name else ""
        columns = safe(f"Columns: {', '.join(_used_columns(table))}.")
        self.notes[:0] = [safe(f"Read {what} from {table.path}{sheet}."), columns]
        self.note(*_guesses(table))
        if lacking := table.header.passed_over:
            self.warn(f"{table.path} lacks the plant file's column for {listed(lacking)}")
        if not self.faults:
            return
        lines = [f"  {safe(fault)}" for _, row in sorted(self.faults.items()) for fault in row]
        if len(lines) > MOST_FAULTS:
            lines[MOST_FAULTS:] = [f"  and {len(lines) - MOST_FAULTS:,} more"]
        bad = counted(len(self.faults), "bad row")
        if not skip_bad_rows:
            advice = "Mend the file, or go on without these rows with --skip-bad-rows."
            raise UserError("\n".join([f"{table.path} has {bad}:", *lines, columns, advice]))
        self.notes += [f"Skipped {bad}:", *lines]


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listed([shown(name) for name in names], most)


def row_numbers(rows: Sequence[Row]) -> str:
    return f"row{'s' if rows[1:] else ''} {listed([str(row.number) for row in rows])}"


def _used_columns(table: Table) -> Iterator[str]:
    for name in table.header.kind.names:
        if columns := table.columns.get(name):
            yield f"{name} = {' + '.join(shown(c.name) if c.name else c.letter for c in columns)}"


def _guesses(table: Table) -> Iterator[str]:
    kind = table.header.kind
    for name in table.other_sheets:
        yield (
            f"Not read, although it may hold {kind.noun}: sheet {shown(name)}. "
            f"See {kind.sheet_option}."
        )
    if table.code_page and (example := _foreign_text(table, table.rows)):
        yield (
            f"The file is not UTF-8. Read as {table.code_page}, it has {shown(example)}; "
            "if that is wrong, use --encoding."
        )


def _foreign_text(table: Table, rows: Sequence[Row]) -> str | None:
    used = [column.index for columns in table.columns.values() for column in columns]
    texts = (as_text(row.at(index)) for row in rows for index in used)
    return next((text for text in texts if not text.isascii()), None)
