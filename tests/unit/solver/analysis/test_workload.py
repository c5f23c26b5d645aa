"""The quick no of a quote, against the sums over every interval."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement

from retakt_solver.analysis.workload import Workload
from retakt_solver.policies.fixing import fix
from tests.unit.solver.one_line import board, line


def test_an_order_is_ruled_out_exactly_if_some_interval_has_too_much_work():
    verdicts = Counter()
    for seed in range(400):
        draw = random.Random(seed)
        sizes = range(10, 160, 10)
        orders = [board(f"A{n}", draw.choice(sizes), draw.randint(2, 12)) for n in range(4)]
        boards = {period: draw.choice([0, 50, 100, 100]) for period in range(2, 13)}
        problem = line(*orders, capacity=boards, ticks=3, max_earliness=3)
        free = fix(problem).free
        further, *others = free.orders
        fixed = draw.choice([period for period, most in boards.items() if most])
        free.spare.take(further, {fixed: 30})
        boards[fixed] -= 30

        too_much = any(
            sum(o.quantity for o in orders if first <= max(2, o.due - 3) and o.due <= last)
            > sum(boards[period] for period in range(first, last + 1))
            for first, last in combinations_with_replacement(range(2, 13), 2)
        )

        assert Workload(replace(free, orders=others)).rules_out(further) == too_much, seed
        verdicts[too_much] += 1
    assert min(verdicts[True], verdicts[False]) > 100
