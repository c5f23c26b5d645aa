"""Single changes and questions, put to the last revision of a case."""

import time
from dataclasses import replace

from retakt_solver import Order, explain, quote, solve
from retakt_solver.solve import warm_up
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.plants import round_the_clock
from retakt_worker.planning.replay import book_after
from tests.benchmarks.solver.playing import play_all, read

TRIES = 10
SMALL_UNITS = 10


def further_orders(folder):
    """(on time, others moved, seconds) of a small order that follows a steady revision."""
    problem, schedule = play_all([folder], {"objective": "steady"}, keep=True)[1][-1]
    orders = [replace(order, previous=schedule.runs.get(order.id, {})) for order in problem.orders]
    tries = []
    for number, product in enumerate(problem.plant.products[:TRIES]):
        further = Order("further", product.id, SMALL_UNITS, problem.now + 3 + 3 * number)
        after = solve(replace(problem, orders=[*orders, further]))
        moved = sum(after.runs[name] != runs for name, runs in schedule.runs.items())
        tries.append(("further" not in after.late, moved, after.seconds))
    return tries


def ask(folder):
    """The seconds of each question, put as the commands put it, with the current plan at hand."""
    warm_up()
    plant, changes = read(folder, {})
    draft = Draft(book_after(plant, changes, solve))
    problem, schedule = draft.problem, solve(draft.problem)
    ceiling = round_the_clock(plant, draft.calendar, draft.capacity, draft.plant.ticks_per_second)
    terms = {"schedule": schedule, "round_the_clock": ceiling}
    enquiries = [(order.product, order.quantity) for order in problem.orders[-5:]]
    late = [name for name, reason in schedule.late.items() if reason.cause != "overdue"][:TRIES]
    seconds = {
        "quote": [_timed(quote, problem, *enquiry, schedule=schedule) for enquiry in enquiries],
        "explain": [_timed(explain, problem, name, **terms) for name in late],
    }
    return {question: own for question, own in seconds.items() if own}


def _timed(function, *arguments, **keywords):
    began = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - began
