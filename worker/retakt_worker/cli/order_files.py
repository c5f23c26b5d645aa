"""The options with which `init`, `check`, `plan` and `send` read an order file."""

import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from retakt_schemas import Plant
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.importing.orders import dates, headers
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.reader import OrderFile, read_orders

Command = Callable[..., Any]
_DECIMAL_MARKS = {"point": ".", "comma": ","}


def _columns(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        field, equals, name = (part.strip() for part in pair.partition("="))
        field = field.lower()
        if not equals:
            raise click.BadParameter(f'{shown(pair)} is not FIELD=NAME, as in "due=Ship by"')
        if field not in headers.FIELDS:
            hint = nearest(field, headers.FIELDS)
            raise click.BadParameter(
                f"unknown field {shown(field)}{hint}. The fields are {', '.join(headers.FIELDS)}"
            )
        if field in columns:
            raise click.BadParameter(f"{field} is given twice")
        if field in headers.REQUIRED and not name:
            raise click.BadParameter(f"{field} needs a column")
        columns[field] = name
    return columns


_OPTIONS = [
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_columns,
        metavar="FIELD=NAME",
        help=f"The column, by header or letter, of one of: {', '.join(headers.FIELDS)}. "
        "A+B joins two into an id; FIELD= uses none. May be repeated.",
    ),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet, if several hold orders."),
    click.option(
        "--date-order",
        type=click.Choice(dates.ORDERS, case_sensitive=False),
        help="How to read 01/02/03, if the file does not show it.",
    ),
    click.option(
        "--decimal",
        type=click.Choice(list(_DECIMAL_MARKS), case_sensitive=False),
        help="The decimal mark, if the file does not show it.",
    ),
    click.option("--encoding", metavar="NAME", help="A CSV file's code page, as windows-1250."),
    click.option(
        "--closed",
        multiple=True,
        metavar="STATUS",
        help="A further status whose rows are left out. May be repeated.",
    ),
    click.option("--skip-bad-rows", is_flag=True, help="List the bad rows, and go on without."),
]


def reading_options(function: Command) -> Command:
    """Give a command `reading: ReadOptions`."""

    @functools.wraps(function)
    def wrapper(**arguments: Any) -> Any:
        arguments["decimal"] = _DECIMAL_MARKS.get(arguments["decimal"])
        given = {name: arguments.pop(name) for name in ReadOptions.__dataclass_fields__}
        return function(**arguments, reading=ReadOptions(**given))

    decorated: Command = wrapper
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def as_arguments(reading: ReadOptions) -> list[str]:
    """The options again, for the next command to read the file alike."""
    names = {mark: name for name, mark in _DECIMAL_MARKS.items()}
    pairs = [
        *(("--column", f"{field}={name}") for field, name in reading.columns.items()),
        *(("--closed", status) for status in reading.closed),
        ("--sheet", reading.sheet),
        ("--date-order", reading.date_order),
        ("--decimal", names.get(reading.decimal or "")),
        ("--encoding", reading.encoding),
    ]
    words = [word for flag, value in pairs if value for word in (flag, value)]
    return [*words, "--skip-bad-rows"] if reading.skip_bad_rows else words


def load_orders(
    path: Path, reading: ReadOptions, plant: Plant | None, *, err: bool = True
) -> OrderFile:
    """Read the file, and tell the user how it was read."""
    file = read_orders(path, reading, {product.id for product in plant.products} if plant else ())
    click.echo("\n".join(file.notes), err=err)
    return file


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}.", err=True)
