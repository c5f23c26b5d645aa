"""From the exports' work centres and routing lines to the plant file's stages and operations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from retakt_worker.importing.routings.exports import (
    USUAL_HOURS,
    ZERO,
    RoutingLine,
    Routings,
    WorkCentre,
    WorkCentres,
)

Value = str | int | float
Entry = dict[str, Value]
"""A stage's or an operation's keys, as the plant file has them."""
COMMENT = "#"
"""The key of the comment that follows an entry on its line."""


@dataclass
class Shop:
    stages: dict[str, Entry] = field(default_factory=dict)
    products: dict[str, list[Entry]] = field(default_factory=dict)


def shop(routings: Routings, centres: WorkCentres, hours: Mapping[str, Decimal], wait: int) -> Shop:
    """`hours` are the plant file's, by stage. A stage lacks the keys that no export gives."""
    own = [name for name, centre in centres.items() if not centre.outside]
    used = [line.centre for lines in routings.values() for line in lines if line.centre]
    stages = {name: _stage(centres.get(name, WorkCentre())) for name in dict.fromkeys(own + used)}
    products = {
        product: list(_operations(lines, centres, hours, wait))
        for product, lines in routings.items()
    }
    return Shop(stages, products)


def _stage(centre: WorkCentre) -> Entry:
    stage: Entry = {} if centre.machines is None else {"machines": centre.machines}
    if centre.hours is not None:
        stage["hours"] = _rounded(centre.hours)
    return stage | {COMMENT: centre.name} if centre.name else stage


def _operations(
    lines: Sequence[RoutingLine], centres: WorkCentres, hours: Mapping[str, Decimal], wait: int
) -> Iterator[Entry]:
    gap, before = ZERO, None
    for line in lines:
        centre = centres.get(line.centre or "", WorkCentre())
        day = centre.hours or hours.get(line.centre or "") or USUAL_HOURS
        gap += (line.queue + centre.queue).working_days(day)
        operation: Entry
        if line.centre is None:
            # It is away for whole days, from the day after the operation before it.
            away = line.lead.elapsed_days(day)
            operation = {"wait": _days(gap) + 1, "periods": max(_days(away), 1)}
            if line.lead and not _days(away):
                operation = {"wait": _days(gap + away), "periods": 1}  # back on the same day
        else:
            handed_over = before is not None and before.centre != line.centre
            operation = {
                "stage": line.centre,
                "seconds": _rounded(line.run.working_seconds(day) / centre.efficiency),
                "setup": _rounded(
                    (line.setup + centre.setup).working_seconds(day) / centre.efficiency
                ),
                "wait": max(_days(gap), wait if handed_over else 0),
            }
        yield {key: value for key, value in (operation | {COMMENT: line.label}).items() if value}
        gap, before = line.wait.elapsed_days(day) + line.move.working_days(day), line
    if _days(gap):
        yield {"wait": _days(gap), COMMENT: "the wait after the last operation"}


def _days(days: Decimal) -> int:
    return int(days.to_integral_value(ROUND_HALF_UP))


def _rounded(amount: Decimal) -> int | float:
    """To a thousandth, or to four figures if that is finer."""
    rounded = round(float(amount), min(max(3, 3 - amount.adjusted()), 12))
    return int(rounded) if rounded.is_integer() else rounded
