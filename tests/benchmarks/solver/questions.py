"""Single changes and questions, put to the last revision of a case."""

import time
from dataclasses import replace

from retakt_solver import Order, explain, quote, solve
from tests.benchmarks.solver.playing import play_all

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
    """The seconds of each question, with the current plan at hand."""
    problem, schedule = play_all([folder], {}, keep=True)[1][-1]
    enquiries = [(order.product, order.quantity) for order in problem.orders[-5:]]
    late = [name for name, reason in schedule.late.items() if reason.cause != "overdue"][:5]
    seconds = {
        "quote": [_timed(quote, problem, *enquiry, schedule=schedule) for enquiry in enquiries],
        "explain": [_timed(explain, problem, name, schedule=schedule) for name in late],
    }
    return {question: own for question, own in seconds.items() if own}


def _timed(function, *arguments, **keywords):
    began = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - began
