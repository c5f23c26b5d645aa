from dataclasses import replace

import pytest

from retakt_solver import LateReason, solve
from tests.oracles import books, brute_force, rules
from tests.unit.solver.frame_shop import HOUR, frames, shop
from tests.unit.solver.one_line import board, line

FULL = board("B", 70, 2, weight=5), board("C", 60, 3, weight=5)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (line(board("A", 10, 1)), LateReason("overdue")),
        (line(board("A", 10, 4, available=5)), LateReason("material")),
        (line(board("A", 150, 4, available=4)), LateReason("material")),
        (line(board("A", 301, 4)), LateReason("too_large")),
        (line(board("A", 10, 4, baseline={5: 10}), policy="RENON"), LateReason("policy")),
        (line(board("A", 10, 4, pin={5: 10})), LateReason("pin")),
        (line(board("A", 50, 3), *FULL), LateReason("capacity", "line", (3,), 50, 40)),
        (
            line(board("A", 80, 3, max_periods=2), *FULL),
            LateReason("capacity", "line", (2, 3), 80, 70),
        ),
        (
            line(board("A", 50, 3), capacity={2: 0, 3: 20}),
            LateReason("capacity", "line", (2, 3), 50, 20),
        ),
        (shop(frames("A", 10, 3)), LateReason("lead")),
        (shop(frames("A", 10, 5, available=4)), LateReason("material")),
        (shop(frames("A", 71, 4)), LateReason("too_large")),
        (
            shop(frames("A", 40, 4), frames("B", 30, 4, weight=2)),
            LateReason("capacity", "cut", (2,), 5 * HOUR, 4 * HOUR),
        ),
    ],
)
def test_a_late_order_names_its_cause(problem, reason):
    assert solve(problem).late == {"A": reason}


def test_a_day_too_full_for_a_lot_is_named_although_the_window_has_the_hours():
    pinned = board("B", 95, 3, pin={3: 95})
    late = solve(line(board("A", 150, 4, max_periods=3), pinned)).late
    assert late == {"A": LateReason("capacity", "line", (3,), 10, 5)}


def test_every_reason_is_true_on_random_books():
    causes = set()
    for seed in range(80):
        problem = books.any_book(seed)
        schedule = solve(problem)
        problem = replace(problem, max_earliness=schedule.max_earliness)
        for order in problem.orders:
            if reason := schedule.late.get(order.id):
                assert is_true(reason, problem, order, schedule.runs), (seed, order.id)
                causes.add(reason.cause)
    assert len(causes) == 6


def is_true(reason, problem, order, runs):
    def alone(order):
        return brute_force.can_be_on_time(
            replace(problem, orders=[order]), {}, {order.id}, problem.max_earliness
        )

    match reason.cause:
        case "overdue":
            return order.due < problem.now
        case "material":
            sooner = replace(order, available=1)
            return order.available > order.due or (not alone(order) and alone(sooner))
        case "too_large":
            return not alone(order)
        case "policy":
            return rules.kept_by_policy(problem, order) and runs[order.id] == order.baseline
        case "pin":
            return runs[order.id] == order.pin
    others = rules.load(problem, {**runs, order.id: {}})
    cells = [(reason.stage, period) for period in reason.periods]
    free = sum(rules.capacity(problem, *cell) - others[cell] for cell in cells)
    work = rules.routing(problem, order)[reason.stage] * rules.left(order)
    first = rules.first_period(problem, order, problem.max_earliness)
    in_window = first <= min(reason.periods) and max(reason.periods) <= order.due
    return in_window and reason.free == free < reason.needed <= work
