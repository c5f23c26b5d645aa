"""Writing a solved plan as a schedule event."""

from collections.abc import Iterator
from typing import Literal

from retakt_schemas import ScheduleUpdated
from retakt_schemas.outputs import RemovedOrder, ScheduledOrder, Solve, StageLoad, UnplannedOrder
from retakt_solver import Freed, Schedule
from retakt_solver.rules.capacity import Capacity
from retakt_worker.planning import sentences
from retakt_worker.planning.dispatch import as_rows
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.memos import RowMemo
from retakt_worker.planning.published_runs import PublishedRuns
from retakt_worker.planning.state import Line, Plan
from retakt_worker.planning.totals import Totals

Change = Literal["new", "changed", "moved", "same"]

_ALL_FIELDS = set(ScheduledOrder.model_fields)


def schedule_event(
    draft: Draft, totals: Totals, plan: Plan, epoch: int, revision: int
) -> ScheduleUpdated:
    """`plan` has the new runs; the book still holds the previous revision."""
    book, schedule, runs = draft.book, totals.schedule, PublishedRuns(plan, draft.calendar)
    listed = book.state.published.order_ids if book.state.published else set()
    return ScheduleUpdated(
        plant=book.plant.id,
        epoch=epoch,
        revision=revision,
        effective_from=plan.dates[0],
        dates=plan.dates,
        policy=book.plant.policy,
        max_earliness=schedule.max_earliness,
        horizon_end=plan.dates[-1],
        late=len(schedule.late),
        solve=Solve(
            status=schedule.status,
            objective=schedule.objective,
            bound=schedule.bound,
            earliness_bound=schedule.earliness_bound,
            seconds=round(schedule.seconds, 4),
            cost=schedule.cost,
        ),
        orders=tuple(_orders(draft, schedule, plan, listed, runs)),
        removed=tuple(
            RemovedOrder(
                order_id=name, reason="cancelled" if _cancelled(name, draft) else "finished"
            )
            for name in sorted(listed.difference(schedule.runs, schedule.unplanned))
        ),
        unplanned=tuple(
            _unplanned(name, plan.lines[name], draft, schedule, runs)
            for name in sorted(schedule.unplanned)
        ),
        load=_load(draft, totals),
        dispatch=tuple(as_rows(book.running_work())),
        routings=runs.routings(),
    )


def _cancelled(order_id: str, draft: Draft) -> bool:
    # Only a finished order leaves the book before a revision has said so.
    return order_id not in draft.lines and order_id in draft.book.state.latest.lines


def _orders(
    draft: Draft, schedule: Schedule, plan: Plan, listed: set[str], runs: PublishedRuns
) -> Iterator[ScheduledOrder]:
    previous, memos = draft.book.state.latest.lines, draft.book.memos
    known, memos.rows = memos.rows, {}
    for name, line in plan.lines.items():
        if name not in schedule.runs:
            continue
        old, memo = previous.get(name) if name in listed else None, known.pop(name, None)
        change = "same" if old is line else _change(old, line, draft)
        freed = Freed("calendar") if draft.lost_a_day(name) else schedule.freed.get(name)
        if freed or line.terms.pin:
            yield _order(name, line, change, freed, draft, schedule, runs)
            continue
        if not (memo and memo.line is line):
            row = _order(name, line, change, None, draft, schedule, runs)
            memo = RowMemo(line, _slim(row), runs.named_by(row))
        elif memo.row.change != change:
            memo = memo._replace(row=_slim(memo.row.model_copy(update={"change": change})))
        if memo.routings:
            runs.include(memo.routings)
        memos.rows[name] = memo
        yield memo.row


def _order(
    name: str,
    line: Line,
    change: Change,
    freed: Freed | None,
    draft: Draft,
    schedule: Schedule,
    runs: PublishedRuns,
) -> ScheduledOrder:
    return ScheduledOrder(
        order_id=name,
        **line.terms.as_published(),
        late=name in schedule.late,
        change=change,
        runs=runs.of(line),
        done_elsewhere=line.done_elsewhere or None,
        late_reason=line.late_reason,
        freed=freed and sentences.freed(freed, name, line, draft),
        pin_ignored=sentences.ignored_pin(schedule.ignored_pins.get(name), line, draft),
        report_ignored=line.stray_report and sentences.ignored_report(*line.stray_report),
    )


def _slim(order: ScheduledOrder) -> ScheduledOrder:
    """Its own set of the fields that were given would be half of its memory."""
    object.__setattr__(order, "__pydantic_fields_set__", _ALL_FIELDS)
    return order


def _change(old: Line | None, new: Line, draft: Draft) -> Change:
    if old is None:
        return "new"
    if draft.is_changed(old, new) or not old.same_work(new):
        return "changed"
    if old.unplanned:
        return "new"
    return "same" if old.finishing() == new.finishing() else "moved"


def _unplanned(
    name: str, line: Line, draft: Draft, schedule: Schedule, runs: PublishedRuns
) -> UnplannedOrder:
    reason = sentences.unplanned_order(schedule.unplanned[name], line, draft)
    return UnplannedOrder(
        order_id=name,
        reason=reason.text,
        code=reason.code,
        **line.terms.as_published(),
        runs=runs.of(line) if line.going_on else None,
    )


def _load(draft: Draft, totals: Totals) -> tuple[StageLoad, ...]:
    capacity, used = Capacity(draft.plant), totals.load
    periods = range(draft.now, totals.schedule.horizon_end + 1)
    return tuple(
        StageLoad(
            stage=name,
            hours=tuple(sentences.hours(used.get((t, stage), 0), draft) for t in periods),
            capacity=tuple(sentences.hours(capacity.ticks(t)[stage], draft) for t in periods),
        )
        for stage, name in enumerate(capacity.stages)
    )
