"""Reading the exports of routings and work centres together."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from retakt_schemas import Plant
from retakt_worker.importing.routings.conversion import shop
from retakt_worker.importing.routings.exports import Choices, WorkCentre
from retakt_worker.importing.routings.last_import import Import
from retakt_worker.importing.routings.routing_reader import RoutingFile
from retakt_worker.importing.routings.work_centre_reader import read_work_centres
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.spellings import Spellings
from retakt_worker.importing.tables.table_options import TableOptions

_WORKDAYS = 5
_NOTATION = ("encoding", "decimal", "date_order")


@dataclass(frozen=True)
class Exports:
    routings: Sequence[Path]
    work_centres: Path | None
    choices: Choices


def load_exports(
    exports: Exports,
    options: TableOptions,
    last: Import,
    plant: Plant | None,
    products: Collection[str],
    today: date,
    tell: Callable[[Account], None],
) -> Import:
    """The `last` import, with what these exports say. `products` are the spellings to use."""
    given = {name: value for name in _NOTATION if (value := getattr(options, name))}
    choices = replace(exports.choices, notation=given).over(last.choices)
    notation: dict[str, Any] = {name: choices.notation.get(name) for name in _NOTATION}
    options = TableOptions(**notation, skip_bad_rows=options.skip_bad_rows)
    stages = {stage.id: stage.hours for stage in plant.stages} if plant else {}
    routings, centres, file = dict(last.routings), dict(last.centres), None
    if exports.routings:
        reading = replace(options, columns=choices.routing_columns, sheet=choices.routing_sheet)
        file = RoutingFile(exports.routings, reading, products)
    if exports.work_centres:
        names = {*stages, *last.shop.stages}
        names |= {*map(Spellings(names).match, file.centre_names() if file else ())}
        reading = replace(
            options, columns=choices.work_centre_columns, sheet=choices.work_centre_sheet
        )
        workdays = len(set(plant.calendar.workdays)) if plant else _WORKDAYS
        read, account = read_work_centres(
            exports.work_centres, reading, names, choices.time_units, workdays
        )
        centres |= read
        tell(account)
    if file:
        known = dict.fromkeys([*stages, *last.shop.stages], WorkCentre()) | centres
        # Stages are made up only for a plant that has never been given any.
        complete = bool(centres) or (plant is not None and not last.routings)
        routings |= file.read(known, complete, choices.time_units, today)
        tell(file.account)
    return Import(1, choices, routings, centres, shop(routings, centres, stages, choices.wait or 0))


def doubts(loaded: Import, last: Import, plant: Plant | None) -> list[str]:
    """What the exports leave for the planner to settle. Each is said once, not at every import."""
    found, new, choices = [], loaded.shop, loaded.choices
    there = {stage.id for stage in plant.stages} if plant else set()
    added = {
        name: stage
        for name, stage in new.stages.items()
        if name not in there | last.shop.stages.keys()
    }
    for key, assumed in (("machines", "1 machine"), ("hours", "8 hours a day")):
        if lacking := [name for name, stage in added.items() if key not in stage]:
            found.append(
                f"no export gives the {key} of {quoted(lacking)}: {assumed} is a placeholder"
            )
    worked = [[step for step in routing if "stage" in step] for routing in new.products.values()]
    waits = any("wait" in operation for routing in worked for operation in routing)
    if choices.wait is None and not last.routings and not waits and any(r[1:] for r in worked):
        found.append(
            "the routings give no waits, so an order may pass all its operations in one day. "
            "If work takes a day to reach the next work centre, add --wait 1"
        )
    return found
