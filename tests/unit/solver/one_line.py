"""A plant small enough to work out on paper: one line that makes 100 boards a period."""

from retakt_solver import CapacityException, Order, Plant, Problem, Product, Stage


def board(name, quantity, due, **terms):
    return Order(name, "board", quantity, due, **terms)


def line(*orders, capacity=None, ticks=1, **settings):
    """`capacity` is in boards by period, and `ticks` is the time for one board."""
    exceptions = [CapacityException(t, t, n * ticks) for t, n in (capacity or {}).items()]
    plant = Plant([Stage("line", 100 * ticks, exceptions)], [Product("board", {"line": ticks}, 10)])
    return Problem(plant, orders, **{"now": 2, "max_earliness": 2} | settings)


def rush(policy, **settings):
    """The `tiny` case on its second day, when the rush order R1 has come."""
    return line(
        board("A2", 70, 3, baseline={2: 70}),
        board("A4", 50, 3, baseline={3: 50}),
        board("A5", 150, 6, baseline={4: 100, 5: 50}),
        board("A6", 40, 8, baseline={6: 40}),
        board("A7", 80, 9, baseline={7: 80}),
        board("R1", 90, 4),
        policy=policy,
        **settings,
    )
