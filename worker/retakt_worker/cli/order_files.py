"""The options with which `init`, `check`, `plan` and `send` read an order file."""

import functools
from collections.abc import Callable, Iterable
from datetime import date, datetime
from pathlib import Path
from typing import Any

import click
from pydantic import TypeAdapter, ValidationError

from retakt_schemas import Plant
from retakt_schemas.faults import describe, nearest
from retakt_schemas.fields import Weight, check_year, shown
from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.order_reader import OrderFile, read_orders
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.tables import dates

Command = Callable[..., Any]


def _columns(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        field, equals, name = (part.strip() for part in pair.partition("="))
        field = field.lower()
        if not equals:
            raise click.BadParameter(f'{shown(pair)} is not FIELD=NAME, as in "due=Ship by"')
        if field not in headers.NAMES:
            hint = nearest(field, headers.NAMES)
            raise click.BadParameter(
                f"unknown field {shown(field)}{hint}. The fields are {', '.join(headers.NAMES)}"
            )
        if field in columns:
            raise click.BadParameter(f"{field} is given twice")
        if field in headers.REQUIRED and not name:
            raise click.BadParameter(f"{field} needs a column")
        columns[field] = name
    return columns


def _weights(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, int]:
    weights = {}
    for pair in pairs:
        priority, _, weight = (part.strip() for part in pair.rpartition("="))
        if not priority:
            raise click.BadParameter(f"{shown(pair)} is not PRIORITY=WEIGHT, as in Urgent=10")
        try:
            weights[priority] = TypeAdapter(Weight).validate_python(weight)
        except ValidationError as error:
            raise click.BadParameter(f"{shown(pair)}: {describe(error.errors()[0])}") from None
    return weights


def _day(ctx: click.Context, param: click.Parameter, value: datetime | None) -> date | None:
    if value is None:
        return None
    try:
        check_year(value.date())
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return value.date()


def day_option(name: str, help: str) -> Callable[[Command], Command]:
    return click.option(
        name, type=click.DateTime(["%Y-%m-%d"]), callback=_day, metavar="YYYY-MM-DD", help=help
    )


READING_OPTIONS = {
    "columns": click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_columns,
        metavar="FIELD=NAME",
        help=f"The column, by header or letter, of one of: {', '.join(headers.NAMES)}. "
        "A+B joins two into an id; FIELD= uses none. May be repeated.",
    ),
    "open": click.option(
        "--open",
        multiple=True,
        metavar="[COLUMN=]STATUS",
        help="Plan only the rows with this status. May be repeated.",
    ),
    "closed": click.option(
        "--closed",
        multiple=True,
        metavar="[COLUMN=]STATUS",
        help="A further status whose rows are left out. May be repeated.",
    ),
    "weights": click.option(
        "--weight",
        "weights",
        multiple=True,
        callback=_weights,
        metavar="PRIORITY=WEIGHT",
        help="What a late order of this priority counts for, as in A=10. May be repeated.",
    ),
    "default_due": day_option("--default-due", "The due date of rows that have no date."),
    "sheet": click.option(
        "--sheet", metavar="NAME", help="The workbook's sheet, if several hold orders."
    ),
    "date_order": click.option(
        "--date-order",
        type=click.Choice(dates.ORDERS, case_sensitive=False),
        help="How to read 01/02/03, if the file does not show it.",
    ),
    "decimal": click.option(
        "--decimal",
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="The decimal mark, if the file does not show it.",
    ),
    "encoding": click.option(
        "--encoding", metavar="NAME", help="A CSV file's code page, as windows-1250."
    ),
    "skip_bad_rows": click.option(
        "--skip-bad-rows", is_flag=True, help="List the bad rows, and go on without."
    ),
}


def reading_options(function: Command) -> Command:
    """Give a command `reading: ReadOptions`."""

    @functools.wraps(function)
    def wrapper(**arguments: Any) -> Any:
        given = {name: arguments.pop(name) for name in READING_OPTIONS}
        return function(**arguments, reading=ReadOptions(**given))

    decorated: Command = wrapper
    for option in reversed(READING_OPTIONS.values()):
        decorated = option(decorated)
    return decorated


def load_orders(
    path: Path, reading: ReadOptions, plant: Plant | None, *, err: bool = True
) -> OrderFile:
    """Read the file, and tell the user how it was read."""
    if plant:
        file = read_orders(path, reading.over(plant), {product.id for product in plant.products})
    else:
        file = read_orders(path, reading)
    click.echo("\n".join(file.notes), err=err)
    warn(file.warnings)
    return file


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}.", err=True)
