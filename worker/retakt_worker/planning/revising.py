"""One re-solve: from the order book to the next revision."""

from collections.abc import Callable
from dataclasses import replace

from retakt_solver import Problem, Schedule
from retakt_worker.planning.book import Book
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.inventory_event import inventory_event
from retakt_worker.planning.placing import plan_of
from retakt_worker.planning.revision import Revision
from retakt_worker.planning.schedule_event import schedule_event
from retakt_worker.planning.state import Published
from retakt_worker.planning.totals import Totals

Solve = Callable[[Problem, float], Schedule]

THIN_BOOK = (
    "max_earliness was set to 1 because the first order book needs no more. It now holds, and "
    "will keep later orders from starting early: give it a number in the plant file"
)


def revise(book: Book, solve: Solve, *, epoch: int = 1, always: bool = False) -> Revision | None:
    """Plan the book as it stands and record the result in it. None if there is no news."""
    state, draft, surplus = book.state, Draft(book), book.surplus()
    if not (always or _is_news(draft, surplus, epoch)):
        return None
    schedule = _with_all_work(solve(draft.problem, book.plant.time_limit))
    plan = plan_of(draft, schedule)
    last = book.memos.totals
    totals = book.memos.totals = (last.updated if last else Totals.of)(draft.problem, schedule)
    event = schedule_event(draft, totals, plan, epoch, state.revision + 1)
    snapshot = inventory_event(draft, totals, event, surplus)

    book.enter(plan)
    state.revision = event.revision
    state.published = Published.model_construct(
        epoch=epoch,
        effective_from=event.effective_from,
        order_ids={*schedule.runs, *schedule.unplanned},
        surplus=surplus,
    )
    thin = draft.problem.max_earliness is None and plan.max_earliness == 1
    return Revision(event, snapshot, (THIN_BOOK,) if thin else (), schedule.statistics)


def _is_news(draft: Draft, surplus: dict[str, int], epoch: int) -> bool:
    published = draft.book.state.published
    if published is None:
        return draft.is_news()
    # Surplus alone makes no revision, but one for this period must not depend on whether
    # that event came before or after the others.
    this_period = published.effective_from == draft.calendar.day(draft.now)
    new_surplus = this_period and published.surplus != surplus
    return published.epoch != epoch or new_surplus or draft.is_news()


def _with_all_work(schedule: Schedule) -> Schedule:
    """The horizon also covers the runs in process of unplanned orders, which go on."""
    ends = [run.finish for name in schedule.unplanned for run in schedule.in_process.get(name, ())]
    return replace(schedule, horizon_end=max([schedule.horizon_end, *ends]))
