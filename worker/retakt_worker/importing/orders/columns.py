"""Finding the header, and which column holds which field."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from retakt_schemas.fields import shown
from retakt_worker.importing.orders import headers
from retakt_worker.importing.orders.cells import Row, as_text, folded

_MARKS = (*headers.STATUSES, *headers.CLOSED_FLAGS, *headers.CANCELLED_FLAGS, *headers.REJECTIONS)


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    key: str

    @property
    def letter(self) -> str:
        letters, number = "", self.index + 1
        while number:
            number, digit = divmod(number - 1, 26)
            letters = ascii_uppercase[digit] + letters
        return letters

    def __str__(self) -> str:
        return f"{self.letter} {shown(self.name)}" if self.name else self.letter


class Header:
    """A row read as column names, with the user's own choice of columns."""

    def __init__(self, row: Row, chosen: Mapping[str, str]) -> None:
        self.row, self.chosen = row, chosen
        names = (as_text(cell)[:200] for cell in row.cells)
        self.columns = [Column(n, name, headers.key(name)) for n, name in enumerate(names)]

    def candidates(self, field: str) -> list[Column]:
        """The columns that may hold a field, best first; or all those that the user named."""
        if field in self.chosen:
            name = self.chosen[field]
            joined = field in ("order_id", "status") and not self._find(name, loosely=False)
            found = [self._find(part) for part in (name.split("+") if joined else [name])]
            return [column for column in found if column] if all(found) else []
        found_here = self.named(_MARKS if field == "status" else headers.NAMES[field])
        if field == "weight":
            # With a unit it is the goods' weight, and not what their lateness counts for.
            unit = self.named(headers.WEIGHT_UNITS)
            return [c for c in found_here if c.key != "weight" or not (unit or c.name[-1] in ")]")]
        if field in ("order_id", "customer_order"):
            return [column for column in found_here if not headers.of_a_line(column.name)]
        return sorted(found_here, key=lambda column: not headers.of_a_line(column.name))

    def named(self, keys: Sequence[str]) -> list[Column]:
        found = (column for column in self.columns if column.key in keys)
        return sorted(found, key=lambda column: keys.index(column.key))

    def missing(self) -> list[str]:
        wanted = [*headers.REQUIRED, *(field for field, name in self.chosen.items() if name)]
        return [field for field in dict.fromkeys(wanted) if not self.candidates(field)]

    def _find(self, name: str, loosely: bool = True) -> Column | None:
        if not (name := name.strip()):
            return None
        for spelling in (str, folded) if loosely else (str,):
            for column in self.columns:
                if spelling(column.name) == spelling(name) != "":
                    return column
        return next((column for column in self.columns if column.letter == name), None)


def best_header(rows: Iterable[Row], chosen: Mapping[str, str]) -> Header | None:
    """The first row that names every field needed, or else the one that comes nearest."""
    nearest = []
    for row in rows:
        header = Header(row, chosen)
        if not header.missing():
            return header
        nearest.append(header)
    return min(
        nearest,
        key=lambda h: (len(h.missing()), -sum(bool(c.key) for c in h.columns)),
        default=None,
    )


def choose_columns(
    header: Header, rows: Sequence[Row], products: Collection[str]
) -> dict[str, list[Column]]:
    """By field, its column. An id may have several, and so may the status."""
    layout = {field: header.candidates(field) for field in header.chosen}

    def free(columns: Iterable[Column]) -> list[Column]:
        return [c for c in columns if not any(c in taken for taken in layout.values())]

    def filled(columns: Iterable[Column]) -> list[Column]:
        return [c for c in free(columns) if any(row.at(c.index) != "" for row in rows)]

    for field in headers.FIELDS:
        if field in layout:
            continue
        candidates = filled(header.candidates(field))
        if field == "product":
            # Of a code and a name, the one that the plant file uses.
            known = [c for c in candidates if any(row.at(c.index) in products for row in rows)]
            candidates = known or candidates
        if field in headers.REQUIRED or (field == "order_id" and not rows):
            candidates = candidates or header.candidates(field)
        layout[field] = candidates if field == "status" else candidates[:1]

    if "order_id" not in header.chosen and (order := layout["order_id"]):
        lines = filled(header.named(_line_names(order[0])))
        numbered = [c for c in lines if _mostly_digits(rows, c)]
        own_ids = [c for c in filled(header.named(("id",))) if headers.of_a_line(c.name)]
        order += (numbered + own_ids)[:1]
    return {field: layout[field] for field in headers.FIELDS if layout[field]}


def _line_names(order: Column) -> tuple[str, ...]:
    if order.key in headers.PRODUCTION_ORDERS:
        return ()
    if order.key in headers.SALES_ORDERS:
        return (*headers.SALES_LINES, *headers.LINES, *headers.ITEMS)
    return headers.LINES


def _mostly_digits(rows: Sequence[Row], column: Column) -> bool:
    values = [text for row in rows if (text := as_text(row.at(column.index)))]
    return sum(value.removesuffix(".0").isdigit() for value in values) * 2 >= len(values)
