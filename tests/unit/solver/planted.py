"""Books cut out of a full plan, so that their optimum is known without a solver."""

import random
from itertools import pairwise

from retakt_solver import Order, Plant, Problem, Product, Stage

DAY = 10_000


def cut(draw, total, pieces):
    points = [0, *sorted(draw.sample(range(1, total), pieces - 1)), total]
    return [high - low for low, high in pairwise(points)]


def full_line(seed, periods, per_period, earliness=4, idle=0):
    """One line with `idle` units to spare in each period, if every order is on time."""
    draw = random.Random(seed)
    orders = [
        Order(
            f"O{period}-{number}", "board", units, min(periods, period + draw.randint(0, earliness))
        )
        for period in range(1, periods + 1)
        for number, units in enumerate(cut(draw, DAY - idle, per_period))
    ]
    plant = Plant([Stage("line", DAY)], [Product("board", {"line": 1})])
    return Problem(plant, orders, max_earliness=earliness)


def full_bins(seed, periods, per_period, stages):
    """Orders with one due period that fill 97% of every stage in `periods` periods."""
    draw = random.Random(seed)
    names = [f"S{number}" for number in range(stages)]
    products = [
        Product(f"P{period}-{number}", dict(zip(names, ticks, strict=True)))
        for period in range(periods)
        for number, ticks in enumerate(
            zip(*(cut(draw, DAY * 97 // 100, per_period) for _ in names), strict=True)
        )
    ]
    orders = [Order(product.id, product.id, 1, len(products) + 1) for product in products]
    return Problem(Plant([Stage(name, DAY) for name in names], products), orders)
