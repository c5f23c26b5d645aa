"""The options with which `init` and `import` read routings and work centres."""

import functools
from collections.abc import Callable, Collection
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from retakt_schemas import Plant, PlantFileError, parse_plant
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.cli import options
from retakt_worker.cli.order_files import Command, warn
from retakt_worker.errors import UserError
from retakt_worker.importing.plant_file import MAX_BYTES
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.routings import time_units
from retakt_worker.importing.routings.exports import Choices
from retakt_worker.importing.routings.last_import import Import, record_bytes, record_path
from retakt_worker.importing.routings.loading import Exports, doubts, load_exports
from retakt_worker.importing.tables.account import Account
from retakt_worker.importing.tables.header import TableKind
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.reports.output import replacing
from retakt_worker.text import MIB

_TIMES = tuple(dict.fromkeys(headers.ROUTING_TIMES + headers.CENTRE_TIMES))


def _known(field: str, fields: Collection[str]) -> str:
    field = (
        field.strip()
        .lower()
        .replace("center", "centre")
        .replace("labor", "labour")
        .replace("-", "_")
    )
    if field not in fields:
        raise click.BadParameter(
            f"unknown field {shown(field)}{nearest(field, fields)}. "
            f"The fields are {', '.join(fields)}"
        )
    return field


def _column_option(kind: TableKind, name: str) -> Callable[[Command], Command]:
    def read(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
        columns = {}
        for pair in pairs:
            field, equals, column = pair.partition("=")
            if not equals:
                raise click.BadParameter(f"{shown(pair)} is not FIELD=NAME")
            if (field := _known(field, kind.names)) in kind.required and not column.strip():
                raise click.BadParameter(f"{field} needs a column")
            columns[field] = column.strip()
        return columns

    return click.option(
        *_spellings(kind.option),
        name,
        multiple=True,
        callback=read,
        metavar="FIELD=NAME",
        help=f"The column of the {kind.noun}, by header or letter, of one of: "
        f"{', '.join(kind.names)}. FIELD= uses none. May be repeated.",
    )


def _sheet_option(kind: TableKind, name: str) -> Callable[[Command], Command]:
    words = f"The workbook's sheet, if several hold {kind.noun}."
    return click.option(*_spellings(kind.sheet_option), name, metavar="NAME", help=words)


def _spellings(option: str) -> list[str]:
    return list(dict.fromkeys([option, option.replace("centre", "center")]))


def _units(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    units = {}
    for pair in pairs:
        field, _, name = pair.rpartition("=")
        unit = time_units.unit_of(name)
        if not unit or unit != time_units.TimeUnit(unit.name):
            raise click.BadParameter(f"{shown(name)} is none of {', '.join(time_units.NAMES)}")
        units[_known(field, _TIMES) if field else ""] = unit.name
    return units


_FILES = (
    click.option(
        "--routings",
        type=options.FILE,
        multiple=True,
        metavar="FILE",
        help="An export with a row for each operation of each product.",
    ),
    click.option(
        *_spellings("--work-centres"),
        "work_centres",
        type=options.FILE,
        metavar="FILE",
        help="An export with a row for each work centre.",
    ),
)
_CHOICES = {
    "time_units": click.option(
        "--time-unit",
        "time_units",
        multiple=True,
        callback=_units,
        metavar="[FIELD=]UNIT",
        help="seconds, minutes, hours or days, for times whose unit the export does not name. "
        "May be repeated.",
    ),
    "wait": click.option(
        "--wait",
        type=click.IntRange(0, 100),
        metavar="DAYS",
        help="The least working days from an operation to the next at another work centre.",
    ),
    "routing_columns": _column_option(headers.ROUTINGS, "routing_columns"),
    "work_centre_columns": _column_option(headers.WORK_CENTRES, "work_centre_columns"),
    "routing_sheet": _sheet_option(headers.ROUTINGS, "routing_sheet"),
    "work_centre_sheet": _sheet_option(headers.WORK_CENTRES, "work_centre_sheet"),
}


def export_options(function: Command) -> Command:
    """Give a command `exports: Exports`."""

    @functools.wraps(function)
    def wrapper(routings: tuple[Path, ...], work_centres: Path | None, **arguments: Any) -> Any:
        choices = Choices(**{name: arguments.pop(name) for name in _CHOICES})
        return function(**arguments, exports=Exports(routings, work_centres, choices))

    decorated: Command = wrapper
    for option in reversed([*_FILES, *_CHOICES.values()]):
        decorated = option(decorated)
    return decorated


def load_shop(
    exports: Exports,
    reading: TableOptions,
    last: Import,
    plant: Plant | None,
    products: Collection[str],
) -> Import:
    """Read the exports, and tell the user how they were read."""

    def tell(account: Account) -> None:
        click.echo("\n".join(account.notes), err=True)
        warn(account.warnings)

    today = datetime.now(UTC).date()
    day = max(today, plant.calendar.start) if plant else today
    loaded = load_exports(exports, reading, last, plant, products, day, tell)
    warn(doubts(loaded, last, plant))
    return loaded


def checked_plant(text: str, exports: Exports) -> Plant:
    """Refuses what is past the plant file's own limits, before anything is written."""
    source = ", ".join(str(path) for path in (*exports.routings, exports.work_centres) if path)
    try:
        if len(text.encode(errors="replace")) > MAX_BYTES:
            raise PlantFileError(f"it is larger than the limit of {MAX_BYTES // MIB} MiB")
        return parse_plant(text)
    except PlantFileError as error:
        raise UserError(
            f"{source or 'This'} would give a plant file that is not valid:\n{error}"
        ) from None


def write_plant(path: Path, text: str, loaded: Import | None) -> None:
    # The record comes last: if it fails to be written, importing again gives the same file.
    with replacing(path) as file:
        file.write(text.encode(errors="surrogateescape"))
    if loaded:
        with replacing(record_path(path)) as file:
            file.write(record_bytes(loaded))
    else:
        record_path(path).unlink(missing_ok=True)
