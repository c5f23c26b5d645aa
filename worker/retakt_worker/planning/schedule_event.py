"""Writing a solved plan as a schedule event."""

from collections import Counter
from datetime import date
from typing import Literal

from retakt_schemas import Run, ScheduleUpdated
from retakt_schemas.outputs import RemovedOrder, ScheduledOrder, Solve, StageLoad, UnplannedOrder
from retakt_solver import Freed, Schedule
from retakt_solver.rules.capacity import Capacity
from retakt_worker.planning import sentences
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.state import Line


def schedule_event(draft: Draft, schedule: Schedule, epoch: int, revision: int) -> ScheduleUpdated:
    """The draft's lines hold the new runs; the book still holds the previous revision."""
    state, calendar = draft.book.state, draft.calendar
    listed = set(state.published.order_ids if state.published else ())
    periods = range(draft.now, schedule.horizon_end + 1)
    return ScheduleUpdated(
        plant=draft.book.plant.id,
        epoch=epoch,
        revision=revision,
        effective_from=calendar.day(draft.now),
        dates=tuple(map(calendar.day, periods)),
        policy=draft.book.plant.policy,
        max_earliness=schedule.max_earliness,
        horizon_end=calendar.day(schedule.horizon_end),
        late=len(schedule.late),
        solve=Solve(
            status=schedule.status,
            objective=schedule.objective,
            bound=schedule.bound,
            earliness_bound=schedule.earliness_bound,
            seconds=round(schedule.seconds, 4),
        ),
        orders=tuple(
            _order(name, state.latest.lines.get(name) if name in listed else None, draft, schedule)
            for name in sorted(schedule.runs)
        ),
        removed=tuple(
            RemovedOrder(
                order_id=name, reason="cancelled" if _cancelled(name, draft) else "finished"
            )
            for name in sorted(listed.difference(schedule.runs, schedule.unplanned))
        ),
        unplanned=tuple(_unplanned(name, draft, schedule) for name in sorted(schedule.unplanned)),
        load=_load(draft, schedule, periods),
    )


def _cancelled(order_id: str, draft: Draft) -> bool:
    # Only a finished order leaves the book before a revision has said so.
    return order_id not in draft.lines and order_id in draft.book.state.latest.lines


def _order(
    order_id: str, previous: Line | None, draft: Draft, schedule: Schedule
) -> ScheduledOrder:
    line, freed = draft.lines[order_id], schedule.freed.get(order_id)
    if draft.lost_a_day(order_id):
        freed = Freed("calendar")
    runs: dict[date, int] = line.made | line.runs
    return ScheduledOrder(
        order_id=order_id,
        **line.terms.__dict__,
        late=order_id in schedule.late,
        change=_change(previous, line, draft),
        runs=tuple(Run(date=day, quantity=units) for day, units in sorted(runs.items()) if units),
        late_reason=line.late_reason,
        freed=freed and sentences.freed(freed, draft),
        pin_ignored=sentences.ignored_pin(schedule.ignored_pins.get(order_id), line, draft),
    )


def _change(
    old: Line | None, new: Line, draft: Draft
) -> Literal["new", "changed", "moved", "same"]:
    if old is None:
        return "new"
    if draft.is_changed(old.terms, new.terms) or old.made != new.made:
        return "changed"
    if old.unplanned:
        return "new"
    return "same" if old.runs == new.runs else "moved"


def _unplanned(order_id: str, draft: Draft, schedule: Schedule) -> UnplannedOrder:
    terms, cause = draft.lines[order_id].terms, schedule.unplanned[order_id]
    reason = sentences.unplanned(cause, terms.product)
    return UnplannedOrder(order_id=order_id, reason=reason, code=cause, **terms.__dict__)


def _load(draft: Draft, schedule: Schedule, periods: range) -> tuple[StageLoad, ...]:
    capacity = Capacity(draft.plant)
    used: Counter[tuple[int, int]] = Counter()
    for order_id, runs in schedule.runs.items():
        for stage, ticks in capacity.routings[draft.lines[order_id].terms.product]:
            for period, units in runs.items():
                used[stage, period] += ticks * units
    return tuple(
        StageLoad(
            stage=name,
            hours=tuple(sentences.hours(used[stage, t], draft) for t in periods),
            capacity=tuple(sentences.hours(capacity.ticks(t)[stage], draft) for t in periods),
        )
        for stage, name in enumerate(capacity.stages)
    )
