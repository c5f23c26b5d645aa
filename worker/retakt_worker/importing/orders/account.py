"""Telling the user how an order file was read, so that no choice is silent."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from retakt_schemas import OrderCreated
from retakt_schemas.fields import shown
from retakt_worker.importing.orders import headers
from retakt_worker.importing.orders.cells import Row, as_text
from retakt_worker.importing.orders.table import Table
from retakt_worker.terminal import counted, listed


def source(path: Path, table: Table, orders: int) -> Iterator[str]:
    sheet = f", sheet {shown(table.sheet.name)}" if table.sheet.name else ""
    yield f"Read {counted(orders, 'order')} from {path}{sheet}."
    used = (
        f"{field} = {' + '.join(shown(c.name) if c.name else c.letter for c in columns)}"
        for field, columns in table.columns.items()
    )
    yield f"Columns: {', '.join(used)}."


def left_out(layout: Mapping[int, str], endings: Iterable[str]) -> Iterator[str]:
    if ended := Counter(endings):
        counts = (f"{counted(n, 'row')} marked {how}" for how, n in sorted(ended.items()))
        yield f"Left out {' and '.join(counts)}."
    rows = defaultdict(list)
    for number, kind in layout.items():
        rows[kind].append(str(number))
    for kind, numbers in rows.items():
        yield f"Left out as {kind}: row{'s' if numbers[1:] else ''} {listed(numbers)}."


def doubts(
    table: Table, rows: Sequence[Row], orders: Sequence[OrderCreated], respelt: Mapping[str, str]
) -> Iterator[str]:
    for name in table.other_sheets:
        yield f"Not read, although it may hold orders: sheet {shown(name)}. See --sheet."
    yield from _code_page(table, rows)
    yield from _other_columns(table, rows)
    yield from _progress(table, rows)
    for column in table.columns.get("status", ()):
        statuses = Counter(filter(None, (as_text(row.at(column.index)) for row in rows)))
        if set(map(str.casefold, statuses)) - {"open"}:
            counts = [f"{shown(status)} ({n:,})" for status, n in statuses.most_common()]
            yield f"Taken as open in column {column}: {listed(counts)}. See --closed."
    for column in table.header.named(headers.PLANTS)[:1]:
        if len(plants := sorted({as_text(row.at(column.index)) for row in rows} - {""})) > 1:
            names = listed([shown(plant) for plant in plants])
            yield f"Column {column} has {names}: the rows of all are taken as this plant's."
    if respelt:
        pairs = [f"{shown(name)} as {shown(product)}" for name, product in respelt.items()]
        yield f"Products matched with the plant file: {listed(pairs, 3)}."
    if empty := [shown(order.order_id) for order in orders if not order.quantity]:
        yield f"Quantity 0, so nothing to make: {listed(empty)}."


def _code_page(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    if not table.code_page:
        return
    used = [column.index for columns in table.columns.values() for column in columns]
    texts = (as_text(row.at(index)) for row in rows for index in used)
    example = next((text for text in texts if not text.isascii()), None)
    if example:
        yield (
            f"The file is not UTF-8. Read as {table.code_page}, it has {shown(example)}; "
            "if that is wrong, use --encoding."
        )


def _other_columns(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    for field in ("quantity", "due"):
        if field in table.header.chosen:
            continue
        used = table.columns[field][0]
        for other in table.header.candidates(field):
            if other.key not in headers.REMAINDERS and any(
                row.at(other.index) not in ("", row.at(used.index)) for row in rows
            ):
                yield f"Column {other} could also be {field}: --column {field}={other.letter}."


def _progress(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    """Where some units are made or delivered already, say that they are planned all the same."""
    used = table.columns["quantity"][0]
    if used.key in headers.REMAINDERS:
        return
    for rest in table.header.named(headers.REMAINDERS):
        if any(row.at(rest.index) != row.at(used.index) for row in rows):
            yield (
                f"Whole quantities are taken; for only what column {rest} has left, "
                f"use --column quantity={rest.letter}."
            )
            return
    for made in table.header.named(headers.MADE):
        if any(as_text(row.at(made.index)).strip("0., ") for row in rows):
            yield f"Whole quantities are taken: column {made} is not subtracted."
            return
