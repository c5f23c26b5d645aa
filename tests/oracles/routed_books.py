"""Seeded random books with routings, small enough for brute force."""

import random
from dataclasses import replace

from retakt_solver import (
    CapacityException,
    Operation,
    Order,
    Plant,
    Problem,
    Product,
    Run,
    Stage,
    Task,
)
from tests.oracles import books, routings, rules


def first_plan(seed, orders=5):
    """Waits, setups, outside work, long operations, repeated stages, split orders and downtime."""
    draw = random.Random(f"routed {seed}")
    stages = [_stage(draw, name) for name in ["cut", "weld", "pack"][: draw.randint(1, 3)]]
    problem = Problem(
        Plant(stages, []),
        [],
        policy=draw.choice(["REALL", "REALL", "REMAT", "RENON"]),
        max_earliness=draw.choice([None, None, 1, 2, 3]),
        timing=draw.choice(["early", "late"]),
        move_cost=draw.choice([0, 0.25, 1, 2]),
    )
    products = [
        Product(name, lot=draw.choice([1, 2, 3]), operations=_operations(draw, problem))
        for name in "PQR"[: draw.randint(1, 3)]
    ]
    problem = replace(problem, plant=Plant(stages, products))
    return replace(problem, orders=[_order(draw, problem, f"A{n}", 8) for n in range(orders)])


def re_solve(seed, orders=5):
    """A later period: a random valid baseline with runs made and in process, then changes."""
    draw = random.Random(f"routed re-solve {seed}")
    before = replace(first_plan(seed, 0), max_earliness=draw.randint(1, 3))
    before = replace(before, orders=[_order(draw, before, f"A{n}", 9) for n in range(orders - 1)])
    plan = books.random_plan(draw, before)
    problem = replace(before, now=draw.randint(2, 4))
    book = []
    for order in before.orders:
        order = _rolled_on(problem, order, plan[order.id])
        if draw.random() < 0.2:
            quantity = max(1, order.quantity + draw.randint(-2, 3))
            order = replace(order, quantity=quantity, due=draw.randint(2, 9), changed=True)
        book.append(order)
    book += [_order(draw, problem, f"N{n}", 6) for n in range(draw.randint(1, 2))]
    return replace(problem, orders=book)


def shop_floor(seed, orders=5, lasting=0):
    """A re-solve after breakdowns, reports on operations and pins.

    With `lasting`, a breakdown may last so many periods more.
    """
    problem, draw = re_solve(seed, orders), random.Random(f"shop floor {seed}")
    stages = []
    for stage in problem.plant.stages:
        first = problem.now + draw.randint(0, 2)
        last = first + draw.choice([0, 0, 1, lasting])
        down = CapacityException(first, last, stage.capacity // draw.choice([1, 2, 9]))
        stages.append(replace(stage, exceptions=[*stage.exceptions, down]))
    touched = [_touched(draw, problem, order) for order in problem.orders]
    return replace(problem, plant=replace(problem.plant, stages=stages), orders=touched)


def any_book(seed, orders=5):
    return re_solve(seed, orders) if seed % 2 else first_plan(seed, orders)


def _stage(draw, name):
    machines, each = draw.choice([1, 1, 2]), draw.randint(4, 8)
    downtime = books.exceptions(draw, machines * each, draw.choice([0, 0, 1, 2]))
    return Stage(name, machines * each, downtime, per_machine=each)


def _operations(draw, problem):
    """A routing of which the plant can make a unit."""
    while True:
        operations = tuple(_operation(draw, problem) for _ in range(draw.randint(1, 3)))
        probe = Order("probe", "", 1, 1, operations=operations)
        takes_time = any(operation.ticks for operation in operations)
        if takes_time and routings.lead(problem, probe) <= 4 and rules.most_units(problem, probe):
            return operations


def _operation(draw, problem):
    wait = draw.choice([0, 0, 0, 1, 1, 2])
    if draw.random() < 0.12:
        return Operation(wait=wait, periods=draw.choice([None, 2]))
    return Operation(
        draw.choice(problem.plant.stages).id,
        ticks=draw.choice([0, 1, 1, 1, 2, 2, 3, 9]),
        setup=draw.choice([0, 0, 1, 2, 3]),
        wait=wait,
        periods=draw.choice([None, None, None, None, 2]),
    )


def _order(draw, problem, name, slack):
    order = Order(name, draw.choice(problem.plant.products).id, 1, 1)
    if draw.random() < 0.2:
        order = replace(order, product="one-off", operations=_operations(draw, problem))
    day, long = min(6, rules.most_units(problem, order)), draw.random() < 0.3
    return replace(
        order,
        due=problem.now - 1 + routings.lead(problem, order) + draw.randint(1, slack),
        quantity=draw.randint(day + 1, 2 * day + 1) if long else draw.randint(1 + day // 3, day),
        available=draw.choice([1, 1, 1, draw.randint(1, 4)]),
        weight=draw.choice([1, 1, 1, 2, 5]),
        max_periods=draw.choice([1, 1, 1, 2, 3]),
    )


def _touched(draw, problem, order):
    luck, now = draw.random(), problem.now
    if order.in_process and luck < 0.4:
        run, *others = order.in_process
        if passed := [task.operation for task in run.tasks if task.periods[-1] < now]:
            short = draw.randint(1, run.units)
            others += [replace(run, units=run.units - short)] if short < run.units else []
            others += [run.resume(short, passed[-1], now)] if draw.random() < 0.7 else []
            return replace(order, in_process=others, corrected=True)
    if rules.left(order) and luck > 0.75:
        start = now + routings.lead(problem, order) + draw.randint(0, 3)
        valid = list(rules.placements(problem, order, [start]))[:8]
        whole = {t: units for t, units in routings.begun(order).items() if t >= now}
        pin = draw.choice([*valid, order.baseline, {max(now, start - 1): rules.left(order)}])
        return replace(order, pin=whole | pin)
    return order


def _rolled_on(problem, order, runs):
    lead, now = routings.lead(problem, order), problem.now
    return replace(
        order,
        made={t: units for t, units in runs.items() if t < now},
        in_process=[_run(problem, order, runs, t) for t in runs if t - lead < now <= t],
        baseline={t: units for t, units in runs.items() if t - lead >= now},
    )


def _run(problem, order, runs, finish):
    begins = finish - routings.lead(problem, order)
    tasks = tuple(
        Task(number, step.stage, tuple(begins + t for t in periods), step.ticks, step.setup)
        for number, (step, periods) in enumerate(routings.visits(problem, order), 1)
    )
    return Run(runs[finish], begins, tasks, routings.sets_up(problem, order, finish, runs))
