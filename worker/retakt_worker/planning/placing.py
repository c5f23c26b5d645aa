"""A solver's schedule as a plan: dates for its periods, and sentences for its causes."""

from datetime import date

from retakt_schemas.outputs import Reason
from retakt_solver import Schedule
from retakt_solver.model.runs import without
from retakt_solver.rules.dispatch import runs_of
from retakt_worker.planning import sentences
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.production import in_order
from retakt_worker.planning.state import DatedRun, Line, Plan
from retakt_worker.planning.timed_routings import Routing
from retakt_worker.planning.work_in_process import dated_runs


def plan_of(draft: Draft, schedule: Schedule) -> Plan:
    """An order whose place is as it was keeps its line."""
    book, day = draft.book, draft.calendar.day
    products = {draft.lines[name].terms.product for name in schedule.runs}
    routings = {name: each for name in sorted(products) if (each := book.routings.of(name))}
    apart, lines = {*schedule.late, *schedule.unplanned}, {}
    for name, line in draft.lines.items():
        runs = {day(period): units for period, units in schedule.runs.get(name, {}).items()}
        plain = draft.same_plant and not (name in apart or line.late_reason or line.unplanned)
        stays = plain and not line.in_process and runs == line.runs
        lines[name] = line if stays else _placed(name, line, draft, schedule)
    holds = bool(schedule.runs) or book.state.baseline.max_earliness is not None
    return Plan.model_construct(
        lines=lines,
        fingerprint=draft.fingerprint,
        capacity=draft.capacity,
        max_earliness=schedule.max_earliness if holds else None,
        dates=tuple(map(day, range(draft.now, schedule.horizon_end + 1))),
        routings=routings,
    )


def late_reason(order_id: str, draft: Draft, schedule: Schedule) -> Reason:
    """An order that was late before time ran out for it keeps the reason that it had."""
    reason, line = schedule.late[order_id], draft.lines[order_id]
    old = draft.book.state.baseline.lines.get(order_id)
    if old and old.late_reason and old.terms.due == line.terms.due:
        by_time = reason.cause in ("too_large", "lead", "in_process")
        shrunk = by_time and not draft.is_changed(old, line)
        if reason.cause == "overdue" or (shrunk and old.late_reason.code != reason.cause):
            return old.late_reason
    return sentences.late(order_id, draft, schedule)


def _placed(name: str, line: Line, draft: Draft, schedule: Schedule) -> Line:
    terms, begun = line.terms, schedule.in_process.get(name, ())
    ahead = without(schedule.runs.get(name, {}), begun)
    routing = line.own_routing if draft.same_plant else None
    routing = routing or draft.book.routings.of(terms.product, terms.operations)
    follows = len(ahead) > 1 or begun or line.made
    placed = Line(
        terms,
        line.made,
        line.began,
        line.in_process,
        line.elsewhere,
        line.stray_report,
        runs={draft.calendar.day(period): units for period, units in sorted(ahead.items())},
        unbroken=_unbroken(name, routing, draft, schedule) if follows else (),
        own_routing=routing if terms.operations else None,
        going_on=_going_on(name, draft, schedule) if begun else (),
        unplanned=name in schedule.unplanned,
        late_reason=late_reason(name, draft, schedule) if name in schedule.late else None,
    )
    return line if placed.runs == line.runs and placed == line else placed


def _unbroken(
    name: str, routing: Routing | None, draft: Draft, schedule: Schedule
) -> tuple[date, ...]:
    if not (routing and routing.has_setups):
        return ()
    runs = runs_of(draft.orders[name], schedule, draft.routings)
    return tuple(
        draft.calendar.day(run.finish)
        for run in runs
        if run.begins >= draft.now and not run.sets_up
    )


def _going_on(name: str, draft: Draft, schedule: Schedule) -> tuple[DatedRun, ...]:
    given = list(zip(draft.lines[name].in_process, draft.orders[name].in_process, strict=True))
    return in_order(list(dated_runs(schedule.in_process[name], given, draft.calendar, draft.now)))
