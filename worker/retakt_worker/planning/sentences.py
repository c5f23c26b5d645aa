"""The solver's causes in a planner's words: dates and hours for periods and ticks."""

from collections.abc import Sequence

from retakt_schemas.outputs import Reason
from retakt_solver.model.problem import MAX_HORIZON, MAX_OPEN_ORDERS
from retakt_solver.model.schedule import Freed, IgnoredPin, LateReason, UnplannedCause
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.state import Line, Terms


def hours(ticks: int, draft: Draft) -> float:
    return round(ticks / (3600 * draft.plant.ticks_per_second), 4)


def days(periods: Sequence[int], draft: Draft) -> str:
    first, last = draft.calendar.day(min(periods)), draft.calendar.day(max(periods))
    return f"on {first}" if first == last else f"from {first} to {last}"


def amount(value: float, places: int = 2) -> str:
    return f"{value:,.{places}f}".rstrip("0").rstrip(".")


def late(reason: LateReason, terms: Terms, earliness: int, draft: Draft) -> Reason:
    if reason.cause == "capacity":
        return _stage_full(reason, draft)
    texts = {
        "overdue": f"Its due date, {terms.due}, was past before it could be planned.",
        "material": (
            f"Its material is available on {terms.available}, too late to make it by {terms.due}."
        ),
        "too_large": (
            f"It is too large to make by {terms.due} even in an empty plant, starting no sooner "
            f"than {draft.calendar.day(_first_chance(terms, earliness, draft))}."
        ),
        "policy": f"{draft.book.plant.policy} keeps its runs where an earlier plan put them.",
        "pin": "It is pinned to finish after its due date.",
    }
    return Reason(code=reason.cause, text=texts[reason.cause])


def _first_chance(terms: Terms, earliness: int, draft: Draft) -> int:
    return max(draft.now, draft.order("", Line(terms=terms)).arrival(earliness))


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


def freed(reason: Freed, draft: Draft) -> Reason:
    texts = {
        "capacity": "Stage {stage} no longer has room for all the fixed work on {day}.",
        "pin": "A pinned order needs stage {stage} on {day}.",
        "calendar": "One of its runs fell on a day that is no longer worked.",
    }
    return _placed(reason, texts[reason.cause], draft)


def ignored_pin(reason: IgnoredPin | None, line: Line, draft: Draft) -> Reason | None:
    """Why a pin is not followed. The solver is not shown one that names no open period."""
    if reason is None:
        return _pin_off_calendar(line.terms, draft)
    left = line.terms.quantity - sum(line.made.values())
    texts = {
        "quantity": f"The pin's runs do not add up to the {left:,} units left to make.",
        "material": "The pin starts before the order's material arrives.",
        "shape": "The pin has a gap, too many periods or too small a portion.",
        "capacity": "Stage {stage} has no room for the pin on {day}.",
        "beyond_horizon": f"The pin is more than {MAX_HORIZON:,} periods ahead.",
    }
    return _placed(reason, texts[reason.cause], draft)


def _pin_off_calendar(terms: Terms, draft: Draft) -> Reason | None:
    ahead = draft.pin_ahead(terms)
    if terms.pin and not ahead:
        return Reason(code="past", text="The pin has no units in a period that is still to come.")
    if off := tuple(run.date for run in ahead if not draft.calendar.is_worked(run.date)):
        return Reason(code="calendar", text=f"The pin's {off[0]} is not a working day.", dates=off)
    return None


def _placed(reason: Freed | IgnoredPin, template: str, draft: Draft) -> Reason:
    day = None if reason.period is None else draft.calendar.day(reason.period)
    text = template.format(stage=reason.stage, day=day)
    return Reason(code=reason.cause, text=text, stage=reason.stage, dates=day and (day,))


def unplanned(cause: UnplannedCause, product: str) -> str:
    return {
        "unknown_product": f"The plant file has no such product: unknown product {product!r}.",
        "no_capacity": f"A stage that product {product!r} needs has no capacity for it.",
        "beyond_horizon": (
            f"It is due, or would finish, beyond the horizon limit of {MAX_HORIZON:,} periods."
        ),
        "too_many_orders": f"The plant is at its limit of {MAX_OPEN_ORDERS:,} open orders.",
    }[cause]
