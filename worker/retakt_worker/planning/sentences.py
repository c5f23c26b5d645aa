"""The solver's causes in a planner's words: dates and hours for periods and ticks."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from retakt_schemas.faults import nearest
from retakt_schemas.outputs import Reason
from retakt_solver.model.problem import MAX_HORIZON, MAX_LEAD, MAX_OPEN_ORDERS, MAX_OPERATIONS
from retakt_solver.model.schedule import Freed, IgnoredPin, LateReason, Schedule, UnplannedCause
from retakt_solver.rules.admission import overlong_stage
from retakt_solver.rules.inventory import arrival
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.state import Line, Terms


def hours(ticks: int | Fraction, draft: Draft) -> float:
    return round(float(ticks / (3600 * draft.plant.ticks_per_second)), 4)


def days(periods: Sequence[int], draft: Draft) -> str:
    first, last = draft.calendar.day(min(periods)), draft.calendar.day(max(periods))
    return f"on {first}" if first == last else f"from {first} to {last}"


def amount(value: float, places: int = 2) -> str:
    return f"{value:,.{places}f}".rstrip("0").rstrip(".")


def late(order_id: str, draft: Draft, schedule: Schedule) -> Reason:
    reason, terms = schedule.late[order_id], draft.lines[order_id].terms
    order, day = draft.orders[order_id], draft.calendar.day
    match reason.cause:
        case "capacity":
            return _stage_full(reason, draft)
        case "overdue":
            text = f"Its due date, {terms.due}, was past before it could be planned."
        case "in_process":
            finish = max(run.finish for run in schedule.in_process[order_id])
            text = f"A run that has begun is not finished until {day(finish)}."
        case "lead":
            routing = draft.routings.of(order)
            lead = 0 if isinstance(routing, str) else routing.lead
            text = (
                f"Its routing takes {lead + 1:,} working days: even a run that begins on "
                f"{day(draft.now)} is not finished until {day(draft.now + lead)}."
            )
        case "material":
            text = (
                f"Its material is available on {terms.available}, "
                f"too late to make it by {terms.due}."
            )
        case "too_large":
            first = max(draft.now, arrival(order, draft.paces, schedule.max_earliness))
            text = (
                f"It is too large to make by {terms.due} even in an empty plant, starting no "
                f"sooner than {day(first)}."
            )
        case "policy":
            text = f"{draft.book.plant.policy} keeps its runs where an earlier plan put them."
        case "pin":
            text = "It is pinned to finish after its due date."
        case "move_cost":
            text = "There is room for it in time, but a move would cost more than its lateness."
    return Reason(code=reason.cause, text=text)


def _stage_full(reason: LateReason, draft: Draft) -> Reason:
    needed, free = hours(reason.needed, draft), hours(reason.free, draft)
    places = 2 if amount(needed) != amount(free) else 4
    return Reason(
        code="capacity",
        text=(
            f"Stage {reason.stage} is full: the order needs {amount(needed, places)} h there, and "
            f"its best chance, {days(reason.periods, draft)}, has {amount(free, places)} h free."
        ),
        stage=reason.stage,
        dates=tuple(map(draft.calendar.day, reason.periods)),
        hours_needed=needed,
        hours_free=free,
    )


def freed(reason: Freed, order_id: str, line: Line, draft: Draft) -> Reason:
    texts = {
        "capacity": "Stage {stage} no longer has room for all the fixed work on {day}.",
        "pin": "A pinned order needs stage {stage} on {day}.",
        "calendar": "One of its runs fell on a day that is no longer worked.",
    }
    if not draft.lost_a_day(order_id):
        texts["calendar"] = "Its runs no longer suit its routing and the calendar."
    if line.going_on != line.in_process:
        texts["capacity"] += " Its run in process is delayed."
    return _placed(reason, texts[reason.cause], draft)


def ignored_pin(reason: IgnoredPin | None, line: Line, draft: Draft) -> Reason | None:
    """Why a pin is not followed. The solver is not shown one that names no open period."""
    if reason is None:
        return _pin_off_calendar(line.terms, draft) if line.terms.pin else None
    texts = {
        "quantity": f"The pin's runs do not add up to the {line.left:,} units left to make.",
        "material": "The pin starts before the order's material arrives.",
        "shape": "The pin has a gap, too many periods or too small a portion.",
        "capacity": "Stage {stage} has no room for the pin on {day}.",
        "beyond_horizon": f"The pin is more than {MAX_HORIZON:,} periods ahead.",
    }
    return _placed(reason, texts[reason.cause], draft)


def _pin_off_calendar(terms: Terms, draft: Draft) -> Reason | None:
    ahead = draft.pin_ahead(terms)
    if not ahead:
        return Reason(code="past", text="The pin has no units in a period that is still to come.")
    if off := tuple(run.date for run in ahead if not draft.calendar.is_worked(run.date)):
        return Reason(code="calendar", text=f"The pin's {off[0]} is not a working day.", dates=off)
    return None


def _placed(reason: Freed | IgnoredPin, template: str, draft: Draft) -> Reason:
    day = None if reason.period is None else draft.calendar.day(reason.period)
    text = template.format(stage=reason.stage, day=day)
    return Reason(code=reason.cause, text=text, stage=reason.stage, dates=day and (day,))


def ignored_report(day: date, operation: int) -> Reason:
    text = (
        f"A report for {day} names operation {operation:,}, which its routing does not have. "
        "Operations are counted 1, 2, 3 and so on."
    )
    return Reason(code="unknown_operation", text=text, dates=(day,))


def unplanned_order(cause: UnplannedCause, line: Line, draft: Draft) -> Reason:
    """As `unplanned`, but for an order that may have a routing of its own, or runs in process."""
    terms, stages = line.terms, [stage.id for stage in draft.plant.stages]
    if cause == "unknown_stage":
        number, stage = next(pair for pair in _stages(line, draft) if pair[1] not in stages)
        text = (
            f"Its operation {number} needs stage {stage!r}, which the plant file does not have"
            f"{nearest(stage, stages)}."
        )
        return Reason(code=cause, text=text, stage=stage)
    if cause == "no_capacity" and line.in_process and not line.going_on:
        text = "No later day has room for the remaining operations of its run in process."
        return Reason(code=cause, text=text)
    if cause == "no_capacity" and terms.operations:
        return Reason(code=cause, text="A stage that its operations need has no capacity for them.")
    return Reason(code=cause, text=unplanned(cause, terms.product, draft))


def _stages(line: Line, draft: Draft) -> Iterator[tuple[int, str]]:
    """The operations ahead of an order that have a stage, by their numbers."""
    for run in line.in_process:
        for step in run.routing.operations[run.next_operation(draft.today) - 1 :]:
            if step.stage:
                yield step.operation, step.stage
    for number, operation in enumerate(line.terms.operations or (), 1):
        if operation.stage:
            yield number, operation.stage


def unplanned(cause: UnplannedCause, product: str, draft: Draft) -> str:
    if cause == "no_capacity" and (stage := overlong_stage(draft.plant, product)):
        return (
            f"One unit of product {product!r} takes more than a whole day of stage {stage}. "
            "Give the product `operations` in place of `seconds`: an operation may last "
            "several days."
        )
    return {
        "unknown_product": f"The plant file has no such product: unknown product {product!r}.",
        "unknown_stage": f"The routing of {product!r} names a stage that the plant does not have.",
        "routing_too_long": (
            f"The routing of {product!r} is past the limit of {MAX_OPERATIONS} operations, or of "
            f"{MAX_LEAD:,} periods from its first to its last."
        ),
        "no_capacity": f"A stage that product {product!r} needs has no capacity for it.",
        "beyond_horizon": (
            f"It is due, or would finish, beyond the horizon limit of {MAX_HORIZON:,} periods."
        ),
        "too_many_orders": f"The plant is at its limit of {MAX_OPEN_ORDERS:,} open orders.",
    }[cause]
