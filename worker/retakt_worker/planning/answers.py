"""The planner's two questions: when can we have it, and why is it late?"""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any, Literal, Protocol

from pydantic import BaseModel

from retakt_schemas.faults import nearest
from retakt_schemas.outputs import Reason
from retakt_solver import Explanation, Problem, Quote, Schedule
from retakt_worker.planning import sentences
from retakt_worker.planning.book import Book
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.placing import late_reason
from retakt_worker.planning.plants import round_the_clock
from retakt_worker.planning.remedies import RemedyAnswer, remedy_answer


class Solver(Protocol):
    def in_effect(self, problem: Problem, time_limit: float) -> Schedule: ...

    def quote(self, problem: Problem, product: str, quantity: int, **options: Any) -> Quote: ...

    def explain(self, problem: Problem, order_id: str, **options: Any) -> Explanation: ...


class QuoteAnswer(BaseModel, frozen=True, use_attribute_docstrings=True):
    """The earliest due date at which a further order is on time and makes no other late."""

    product: str
    quantity: int
    date: dt.date | None
    exact: bool
    """False if time ran out: the date is safe, but an earlier one may work."""
    reason: Reason | None
    """Why there is no date."""


class OrderAnswer(BaseModel, frozen=True):
    order_id: str
    status: Literal["late", "on_time", "finished", "unplanned"]
    due: dt.date
    finish: dt.date | None = None
    reason: Reason | None = None
    remedies: tuple[RemedyAnswer, ...] = ()
    complete: bool = True
    past_due: bool = False
    """Its due period has begun, so that nothing can rescue it."""


def quote_order(book: Book, product: str, quantity: int, solver: Solver) -> QuoteAnswer:
    draft = Draft(book, quoted=product)
    quote = solver.quote(draft.problem, product, quantity, time_limit=book.plant.time_limit)
    reason = None
    if quote.cause == "too_large":
        text = "Even an empty plant cannot make it between its material's arrival and any due date."
        reason = Reason(code=quote.cause, text=f"{text} Split it, or raise max_earliness.")
    elif quote.cause:
        text = sentences.unplanned(quote.cause, product, draft)
        if quote.cause == "unknown_product":
            text = f"{text[:-1]}{nearest(product, (p.id for p in book.plant.products))}."
        reason = Reason(code=quote.cause, text=text)
    day = None if quote.due is None else draft.calendar.day(quote.due)
    return QuoteAnswer(
        product=product, quantity=quantity, date=day, exact=quote.exact, reason=reason
    )


def explain_orders(book: Book, order_ids: Sequence[str], solver: Solver) -> Iterator[OrderAnswer]:
    """The named orders or, if none is named, all that are late or unplanned."""
    draft = Draft(book)
    schedule = solver.in_effect(draft.problem, book.plant.time_limit)
    late = sorted(schedule.late, key=lambda name: (_past_due(name, draft), name))
    for order_id in order_ids or [*late, *sorted(schedule.unplanned)]:
        yield _explain(order_id, draft, schedule, solver)


def _past_due(order_id: str, draft: Draft) -> bool:
    return draft.calendar.on_or_before(draft.lines[order_id].terms.due) < draft.now


def _explain(order_id: str, draft: Draft, schedule: Schedule, solver: Solver) -> OrderAnswer:
    terms, plant = draft.lines[order_id].terms, draft.book.plant
    if cause := schedule.unplanned.get(order_id):
        reason = sentences.unplanned_order(cause, draft.lines[order_id], draft)
        return OrderAnswer(order_id=order_id, status="unplanned", due=terms.due, reason=reason)
    if order_id not in schedule.runs:
        return OrderAnswer(order_id=order_id, status="finished", due=terms.due)
    finish = draft.calendar.day(max(schedule.runs[order_id]))
    if order_id not in schedule.late:
        return OrderAnswer(order_id=order_id, status="on_time", due=terms.due, finish=finish)
    ceiling = round_the_clock(plant, draft.calendar, draft.capacity, draft.plant.ticks_per_second)
    found = solver.explain(
        draft.problem,
        order_id,
        schedule=schedule,
        round_the_clock=ceiling,
        time_limit=plant.time_limit,
    )
    return OrderAnswer(
        order_id=order_id,
        status="late",
        due=terms.due,
        finish=finish,
        reason=late_reason(order_id, draft, schedule),
        remedies=tuple(remedy_answer(remedy, draft) for remedy in found.remedies),
        complete=found.complete,
        past_due=_past_due(order_id, draft),
    )
