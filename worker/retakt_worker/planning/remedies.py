"""A remedy in the terms in which a planner would enter it."""

import datetime as dt
import math
from fractions import Fraction

from pydantic import BaseModel

from retakt_solver import Overtime, Remedy
from retakt_solver.rules.capacity import Capacity
from retakt_worker.planning import sentences
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.plants import machines_on

_MOST_NAMED = 5


class OvertimeAnswer(BaseModel, frozen=True):
    """`stage`, `machines` and `hours` on `date` make the capacity event that grants it."""

    stage: str
    date: dt.date
    machines: int
    hours: float
    extra_hours: float


class RemedyAnswer(BaseModel, frozen=True):
    text: str
    overtime: tuple[OvertimeAnswer, ...]
    max_earliness: int | None
    policy: str | None
    unpin: bool
    objective: int
    newly_late: tuple[str, ...]


def remedy_answer(remedy: Remedy, draft: Draft) -> RemedyAnswer:
    overtime = tuple(_overtime(extra, draft) for extra in remedy.overtime)
    steps = [_shifts(overtime)] if overtime else []
    if remedy.max_earliness:
        steps.append(f"set max_earliness to {remedy.max_earliness}")
    if remedy.policy:
        steps.append(f"plan under {remedy.policy}")
    if remedy.unpin:
        steps.append("remove its pin")
    text = " and ".join(steps)
    return RemedyAnswer(
        text=f"{text[:1].upper()}{text[1:]}. {_cost(remedy.newly_late)}",
        overtime=overtime,
        max_earliness=remedy.max_earliness,
        policy=remedy.policy,
        unpin=remedy.unpin,
        objective=remedy.objective,
        newly_late=remedy.newly_late,
    )


def _shifts(overtime: tuple[OvertimeAnswer, ...]) -> str:
    days: dict[tuple[str, float], list[str]] = {}
    for extra in sorted(overtime, key=lambda extra: (extra.stage, extra.date)):
        days.setdefault((extra.stage, extra.hours), []).append(str(extra.date))
    shifts = "; ".join(
        f"{stage} {sentences.amount(hours, 6)} h a machine on {', '.join(dates)}"
        for (stage, hours), dates in days.items()
    )
    total = sentences.amount(sum(extra.extra_hours for extra in overtime))
    return f"work {total} machine hours of overtime ({shifts})"


def _cost(newly_late: tuple[str, ...]) -> str:
    if not newly_late:
        return "No other order becomes late."
    more = len(newly_late) - _MOST_NAMED
    names = ", ".join(newly_late[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
    return f"Late instead: {names}."


def _overtime(extra: Overtime, draft: Draft) -> OvertimeAnswer:
    capacity, day = Capacity(draft.plant), draft.calendar.day(extra.period)
    machines = machines_on(draft.book.plant, draft.capacity, extra.stage, day)
    ticks = capacity.ticks(extra.period)[capacity.stages.index(extra.stage)] + extra.ticks
    hours = Fraction(ticks, machines * 3600 * draft.plant.ticks_per_second)
    return OvertimeAnswer(
        stage=extra.stage,
        date=day,
        machines=machines,
        hours=math.ceil(hours * 10**6) / 10**6,  # never less than was checked
        extra_hours=sentences.hours(extra.ticks, draft),
    )
