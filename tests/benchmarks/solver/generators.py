"""Seeded order books of several kinds. `FAMILIES[name](seed).write(folder)` makes a case."""

import random
import tomllib
from collections import Counter
from functools import partial
from importlib.resources import files
from pathlib import Path

from tests.benchmarks.solver.case_writer import Case

TUNING_SEEDS = range(1, 100)
REPORTING_SEEDS = range(101, 200)
"""No tuning number is chosen on these, so that the reported figures are not flattered."""

PAPER = Path(str(files("retakt_worker") / "cases" / "paper"))
_PAPER_WAVES = [(6, 80, 70_200), (14, 65, 15_950), (24, 20, 14_960)]
"""(first period that can change, orders modified, units added)."""
_DAY = 8 * 3600
_WEIGHTS = [1] * 8 + [3, 10]


def small_tight(seed):
    """About 35 orders of 0.1 to 2.4 days on 1 to 4 stages, with lots and downtime."""
    draw = random.Random(f"small {seed}")
    case = Case(max_earliness=draw.choice([3, 4, 6, 8]), time_limit=10)
    stages = [f"S{n}" for n in range(1 + seed % 4)]
    for stage in stages:
        case.stage(stage, 8)
    routings = {}
    for name in "ABCDEF":
        visited = draw.sample(stages, draw.randint(1, len(stages)))
        routings[name] = {stage: draw.randint(60, 600) for stage in visited}
        case.product(name, lot=draw.choice([1, 1, 5, 10]), seconds=routings[name])

    def order():
        product, days = draw.choice("ABCDEF"), 0.1 * 24 ** draw.random()
        quantity = max(1, round(days * _DAY / max(routings[product].values())))
        return {"product": product, "quantity": quantity, "weight": draw.choice([1, 1, 1, 2, 3, 5])}

    orders = [order() for _ in range(draw.randint(28, 34))]
    work = max(
        sum(o["quantity"] * routings[o["product"]].get(s, 0) for o in orders) for s in stages
    )
    periods = max(6, round(work / _DAY / draw.uniform(0.95, 1.25)))
    for _ in range(2):
        case.downtime(draw.choice(stages), draw.randint(2, periods), draw.choice([0, 4]))
    for terms in orders:
        case.create(0, due=draw.randint(2, periods), **terms)
    for period in (1, 2, 3):
        for _ in range(2):
            case.create(period, due=draw.randint(period + 2, periods + 1), **order())
        _resize(case, draw, period, 1)
    return case


def multiple_knapsack(seed):
    """A day is a knapsack. The orders share a due date, and about half of their work fits.

    Weights are uncorrelated with the sizes, weakly or strongly correlated, or equal to them.
    """
    draw = random.Random(f"multiple {seed}")
    days, count = [(10, 20), (10, 60), (12, 48), (30, 60), (15, 75), (30, 300), (15, 45)][seed % 7]
    sizes = [draw.randint(10, 1000) for _ in range(count)]
    share = sum(sizes) / days
    minutes = [max(100, round(draw.uniform(0.4, 0.6) * share)) for _ in range(days)]
    sizes = [min(size, max(minutes)) for size in sizes]
    case = Case(max_earliness=days, time_limit=10)
    case.stage("line", _hours(max(minutes)))
    for period, capacity in enumerate(minutes, start=1):
        case.downtime("line", period, _hours(capacity))
    for number, size in enumerate(sizes):
        weight = [draw.randint(10, 1000), max(1, size + draw.randint(-100, 100)), size + 10, size]
        case.product(f"K{number}", seconds={"line": 9 * size})
        case.create(0, product=f"K{number}", quantity=1, due=days, weight=weight[seed % 4])
    return case


def multidimensional_knapsack(seed):
    """One day, 5 stages and 100 orders, drawn as Chu and Beasley (1998) drew theirs."""
    draw = random.Random(f"multidimensional {seed}")
    case, stages = Case(max_earliness=1, time_limit=10), [f"S{n}" for n in range(5)]
    sizes = [{stage: draw.randint(1, 1000) for stage in stages} for _ in range(100)]
    for stage in stages:
        total = sum(size[stage] for size in sizes)
        case.stage(stage, _hours(round((1 + seed % 3) / 4 * total)) / 10, machines=10)
    for number, size in enumerate(sizes):
        weight = round(sum(size.values()) / len(stages) + 500 * draw.random())
        case.product(f"K{number}", seconds={stage: 9 * n for stage, n in size.items()})
        case.create(0, product=f"K{number}", quantity=1, due=1, weight=weight)
    return case


def job_shop(seed, load):
    """600 orders on twelve stages, the busiest at `load`, with a backlog and 18 changes a day."""
    draw = random.Random(f"job shop {seed}")
    case, stages = Case(max_earliness=10), [f"S{n}" for n in range(12)]
    routings = {}
    for name in (f"J{n}" for n in range(150)):
        seconds = {s: draw.randint(20, 900) for s in draw.sample(stages, draw.randint(3, 6))}
        case.product(name, lot=draw.choice([1, 1, 5, 20]), seconds=seconds)
        routings[name] = [{"stage": stage, "seconds": n} for stage, n in seconds.items()]

    def order(first, last):
        terms = {"product": draw.choice(list(routings)), "quantity": _quantity(draw, 28, 1.1)}
        return terms | {"due": draw.randint(first, last), "weight": draw.choice(_WEIGHTS)}

    for _ in range(600):
        case.create(0, **order(-2, 40))
    _size_stages(case, draw, routings, 40 * load, machines=4)
    for period in (1, 2, 3):
        for _ in range(15):
            case.create(period, **order(period + 8, period + 40))
        _resize(case, draw, period, 3)
    return case


def routed(seed, scale=1):
    """240 orders with waits, setups, outside work and one-off parts, and eight days of changes."""
    draw = random.Random(f"routed {seed}")
    case, stages = Case(max_earliness=8), [f"S{n}" for n in range(8)]
    routings = {f"R{n}": _operations(draw, stages, draw.randint(2, 6)) for n in range(40)}
    for name, operations in routings.items():
        case.product(name, lot=draw.choice([1, 1, 5, 10]), operations=operations)

    def order(now):
        terms = {"product": draw.choice(list(routings)), "quantity": _quantity(draw, 18, 1.2)}
        if draw.random() < 0.1:
            operations = _operations(draw, stages, draw.randint(2, 5))
            terms |= {"product": f"one-off {len(case.orders)}", "operations": operations}
        return terms | {"due": now + draw.randint(6, 36), "weight": draw.choice(_WEIGHTS)}

    for _ in range(240 * scale):
        case.create(0, **order(0))
    _size_stages(case, draw, routings, 26, machines=3 * scale)
    case.downtime(stages[0], 9, 0)
    case.downtime(stages[1], 15, 4)
    for period in range(1, 9):
        for _ in range(8 * scale):
            case.create(period, **order(period))
        _resize(case, draw, period, 3 * scale)
        for _ in range(scale):
            case.cancel(period, draw.randrange(len(case.orders)))
    return case


def one_off(seed, hours):
    """225 orders with routings of their own, of up to 12 operations, on 31 single machines.

    The busiest machine is about 85% full at 24 `hours` a day, and 125% at 16.
    """
    draw = random.Random(f"one-off {seed}")
    case, stages = Case(max_earliness=20), [f"M{n}" for n in range(31)]
    visits = [stage for n, stage in enumerate(stages) for _ in range(1 + 12 // (n + 2))]
    for stage in stages:
        case.stage(stage, hours)
    case.product("stock part", seconds={stages[0]: 60})

    def order(now):
        operations = _operations(draw, visits, round(draw.triangular(1, 12, 3)))
        terms = {"product": f"part {len(case.orders)}", "operations": operations}
        due = now + sum(operation.get("wait", 0) for operation in operations) + draw.randint(3, 45)
        return terms | {"quantity": _quantity(draw, 24, 1), "due": due}

    for _ in range(177):
        case.create(0, **order(0))
    for period in range(1, 13):
        for _ in range(4):
            case.create(period, **order(period))
    return case


def like_paper(seed, scale=1):
    """The paper's plant, totals and three waves of changes, times `scale`."""
    draw, case = random.Random(f"paper {seed}"), Case(max_earliness="auto")
    plant = tomllib.loads((PAPER / "plant.toml").read_text(encoding="utf-8"))
    for stage in plant["stages"]:
        case.stage(stage["id"], stage["hours"], stage["machines"] * scale)
    case.plant["products"] = plant["products"]
    # Demand rises through the month, which is what makes some orders start early.
    dues = draw.choices(range(1, 31), range(6, 36), k=816 * scale)
    for due, units in zip(dues, _shares(draw, len(dues), 537_760 * scale), strict=True):
        case.create(0, product=f"P{draw.randint(1, 10)}", due=due, quantity=units)
    for now, count, added in _PAPER_WAVES:
        chosen = draw.sample([n for n, due in enumerate(dues) if due >= now + 2], count * scale)
        for number, units in zip(chosen, _shares(draw, len(chosen), added * scale), strict=True):
            quantity = min(10_000, case.orders[number]["quantity"] + units)
            case.modify(now - 1, number, quantity=quantity)
    return case


FAMILIES = {
    "small-tight": small_tight,
    "multiple-knapsack": multiple_knapsack,
    "multidimensional-knapsack": multidimensional_knapsack,
    **{f"job-shop-{n}": partial(job_shop, load=n / 100) for n in (85, 100, 120)},
    "routed": routed,
    "routed-x10": partial(routed, scale=10),
    "one-off": partial(one_off, hours=24),
    "one-off-overloaded": partial(one_off, hours=16),
    "paper": like_paper,
    "paper-x10": partial(like_paper, scale=10),
    "paper-x100": partial(like_paper, scale=100),
}


def _hours(size):
    """A knapsack's unit of size is nine seconds, which is a whole number of 0.0025 hours."""
    return round(size * 0.0025, 4)


def _quantity(draw, median, spread):
    return max(1, round(median * draw.lognormvariate(0, spread)))


def _shares(draw, count, total):
    """Many small and a few large, in fives, that add up to about `total`."""
    shares = [min(35, draw.lognormvariate(0, 1.3)) for _ in range(count)]
    scale = total / sum(shares)
    return [min(10_000, 5 * max(1, round(share * scale / 5))) for share in shares]


def _operations(draw, stages, count):
    operations = []
    for place in range(count):
        operation = {"stage": draw.choice(stages), "seconds": draw.randint(30, 1200)}
        operation["setup"] = draw.choice([0, 600, 600, 1800, 5400])
        operation["wait"] = draw.choice([0, 1, 1, 2]) if place else 0
        if draw.random() < 0.03:
            operation["periods"] = 2
        if place and draw.random() < 0.08:
            operations.append({"wait": 3})
        operations.append(operation)
    return operations


def _size_stages(case, draw, routings, periods, machines):
    """The busiest stage gets `periods` of work from the orders so far, and the others less."""
    work = Counter()
    for order in case.orders:
        for step in order.get("operations") or routings[order["product"]]:
            if "stage" in step:
                work[step["stage"]] += step.get("setup", 0) + step["seconds"] * order["quantity"]
    for number, (stage, seconds) in enumerate(sorted(work.items())):
        hours = seconds / 3600 / periods / (draw.uniform(0.65, 0.98) if number else 1)
        count = max(machines, int(hours // 20) + 1)
        case.stage(stage, round(4 * hours / count) / 4, count)


def _resize(case, draw, period, count):
    ahead = [number for number, order in enumerate(case.orders) if order["due"] > period + 2]
    for number in draw.sample(ahead, count):
        quantity = case.orders[number]["quantity"] * draw.uniform(0.6, 1.8)
        case.modify(period, number, quantity=max(1, round(quantity)))
