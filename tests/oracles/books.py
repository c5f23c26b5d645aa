"""Seeded random books, small enough for brute force and tight enough to be hard."""

import random
from dataclasses import replace

from retakt_solver import CapacityException, Order, Plant, Problem, Product, Stage
from tests.oracles import rules


def first_plan(seed, orders=6):
    """New orders on coupled stages: weights, lots, long orders, material dates and downtime."""
    draw = random.Random(seed)
    problem = Problem(
        _plant(draw),
        [],
        policy=draw.choice(["REALL", "REALL", "REMAT", "RENON"]),
        max_earliness=draw.choice([None, None, 1, 2, 3]),
        timing=draw.choice(["early", "late"]),
        move_cost=draw.choice([0, 0.25, 0.25, 2]),
    )
    return replace(problem, orders=[_order(draw, problem, f"A{n}", 5) for n in range(orders)])


def re_solve(seed, orders=6, shop_floor=True):
    """A later period: a random valid baseline, part of it made, then changes of every kind.

    `shop_floor` adds production reports, breakdowns, lost days and pins.
    """
    draw = random.Random(f"re-solve {seed}")
    before = replace(first_plan(seed, 0), max_earliness=draw.randint(1, 3))
    before = replace(before, orders=[_order(draw, before, f"A{n}", 7) for n in range(orders - 1)])
    plan = random_plan(draw, before)
    problem = replace(before, now=draw.randint(2, 3))
    book = []
    for order in before.orders:
        made = {t: units for t, units in plan[order.id].items() if t < problem.now}
        ahead = {t: units for t, units in plan[order.id].items() if t >= problem.now}
        order = replace(order, made=made, baseline=ahead)
        if draw.random() < 0.2:
            quantity = max(1, order.quantity + draw.randint(-2, 3))
            order = replace(order, quantity=quantity, due=draw.randint(1, 7), changed=True)
        book.append(order)
    book += [_order(draw, problem, f"N{n}", 6) for n in range(draw.randint(1, 2))]
    problem = replace(problem, orders=book)
    return _disturbed(draw, problem) if shop_floor else problem


def any_book(seed, orders=6):
    return re_solve(seed, orders) if seed % 3 else first_plan(seed, orders)


def _plant(draw):
    names = ["cut", "weld", "pack"][: draw.randint(1, 3)]
    stages = []
    for name in names:
        nominal = draw.randint(6, 12)
        stages.append(Stage(name, nominal, exceptions(draw, nominal, draw.choice([0, 0, 1, 2]))))
    products = []
    for name in ["P", "Q", "R"][: draw.randint(1, 3)]:
        visited = draw.sample(names, draw.randint(1, len(names)))
        ticks = {stage: draw.choice([1, 1, 2, 3]) for stage in visited}
        products.append(Product(name, ticks, lot=draw.choice([1, 2, 3, 5])))
    return Plant(stages, products)


def exceptions(draw, nominal, how_many):
    firsts = [draw.randint(1, 6) for _ in range(how_many)]
    capacities = [0, nominal // 2, nominal - 1, nominal + 4]
    return [CapacityException(t, t + draw.randint(0, 1), draw.choice(capacities)) for t in firsts]


def _order(draw, problem, name, last_due):
    order = Order(name, draw.choice(problem.plant.products).id, 1, draw.randint(1, last_due))
    day = rules.most_units(problem, order)
    long = draw.random() < 0.2
    return replace(
        order,
        quantity=draw.randint(day + 1, 2 * day + 2) if long else draw.randint(1 + day // 4, day),
        available=draw.choice([1, 1, 1, draw.randint(1, 5)]),
        weight=draw.choice([1, 1, 1, 2, 5]),
        max_periods=draw.choice([1, 1, 1, 2, 3]),
    )


def random_plan(draw, problem):
    plan = {}
    for order in sorted(problem.orders, key=lambda order: order.due):
        start = rules.first_period(problem, order, problem.max_earliness)
        while order.id not in plan:
            options = list(rules.placements(problem, order, [start, start + 1]))
            draw.shuffle(options)
            fitting = (runs for runs in options if rules.fits(problem, plan | {order.id: runs}))
            if runs := next(fitting, None):
                plan[order.id] = runs
            start += 2
    return plan


def _disturbed(draw, problem):
    stages = [
        replace(stage, exceptions=[*stage.exceptions, *exceptions(draw, stage.capacity, 1)])
        if draw.random() < 0.5
        else stage
        for stage in problem.plant.stages
    ]
    problem = replace(problem, plant=replace(problem.plant, stages=stages))
    return replace(problem, orders=[_touched(draw, problem, order) for order in problem.orders])


def _touched(draw, problem, order):
    luck = draw.random()
    if order.made and luck < 0.4:
        day = max(order.made)
        reported = max(0, order.made[day] + draw.choice([-9, -2, -1, 1]))
        return replace(order, made={**order.made, day: reported}, corrected=True)
    if order.baseline and luck > 0.97:
        return replace(order, baseline=dict(list(order.baseline.items())[1:]))
    if rules.left(order) and 0.8 < luck < 0.95:
        start = draw.randint(problem.now, problem.now + 3)
        valid = list(rules.placements(problem, order, [start]))[:8]
        return replace(order, pin=draw.choice([*valid, {start: draw.randint(1, 4)}]))
    return order
