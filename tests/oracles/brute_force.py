"""The four objectives and quotes by exhaustive search, for books of up to about eight orders.

`fixed` is the runs that may not move, as `rules.fixed_in` or `rules.fixed_choices` give them.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from operator import add

from tests.oracles import rules


def optimum(problem, fixed):
    """Objectives 1 and 2: (the least late weight, the `max_earliness` that goes with it)."""
    weight = least_late_weight(problem, fixed, problem.max_earliness)
    if problem.max_earliness is not None:
        return weight, problem.max_earliness
    pinned = [o.due - min(fixed[o.id]) for o in problem.orders if o.id in fixed]
    tried = count(max([1, *pinned]))
    return weight, next(e for e in tried if least_late_weight(problem, fixed, e) == weight)


def least_late_weight(problem, fixed, earliness):
    """The horizon grows as needed, so an order that is given up takes no capacity from the rest."""
    options = {
        order.id: [((0,), runs) for runs in _on_time(problem, order, earliness)]
        + [((order.weight,), {})]
        for order in _free(problem, fixed)
    }
    return costs(problem, fixed)[0] + _cheapest(problem, fixed, options, (0,))[0]


def can_be_on_time(problem, fixed, names, earliness):
    if rules.late_orders(problem, fixed) & {*names}:
        return False
    options = {
        order.id: [((0,), runs) for runs in _on_time(problem, order, earliness)]
        for order in _free(problem, fixed)
        if order.id in names
    }
    return _cheapest(problem, fixed, options, (0,)) is not None


def costs(problem, plan):
    """Objectives 1, 3 and 4 of some runs by order id, each to be minimised."""
    total = (0, 0, 0)
    for order in problem.orders:
        if order.id in plan:
            total = tuple(map(add, total, _cost(problem, order, plan[order.id])))
    return total


def least_costs(problem, fixed, earliness):
    """The least `costs` of a whole schedule. Slow past six free orders."""
    free = _free(problem, fixed)
    busy = [t for runs in fixed.values() for t in runs]
    busy += [t for o in free for t in (o.due, o.available, *o.baseline)]
    busy += [e.last for stage in problem.plant.stages for e in stage.exceptions]
    quiet = max([problem.now, *busy]) + 1
    last = quiet + sum(-(-rules.left(o) // rules.most_units(problem, o)) for o in free)
    options = {}
    for order in free:
        starts = range(rules.first_period(problem, order, earliness), last)
        every = rules.placements(problem, order, starts)
        options[order.id] = [(_cost(problem, order, runs), runs) for runs in every]
    return tuple(map(add, costs(problem, fixed), _cheapest(problem, fixed, options, (0, 0, 0))))


def earliest_due(problem, fixed, on_time, order, last):
    """The first due period up to `last` at which `order` and those `on_time` all are."""
    for due in range(problem.now, last + 1):
        grown = replace(problem, orders=[*problem.orders, replace(order, due=due)])
        if can_be_on_time(grown, fixed, {*on_time, order.id}, problem.max_earliness):
            return due
    return None


def _free(problem, fixed):
    return [order for order in rules.open_orders(problem) if order.id not in fixed]


def _on_time(problem, order, earliness):
    starts = range(rules.first_period(problem, order, earliness), order.due + 1)
    return [runs for runs in rules.placements(problem, order, starts) if max(runs) <= order.due]


def _cost(problem, order, runs):
    delay = max(0, max(runs) - order.due)
    unchanged = bool(order.baseline) and not order.changed and not order.corrected
    moved = unchanged and runs != order.baseline
    timing = sum(period * units for period, units in runs.items())
    if problem.timing == "late":
        timing = 0 if delay else -timing
    third = order.weight * delay + Fraction(str(problem.move_cost)) * moved
    return order.weight * bool(delay), third, timing


def _cheapest(problem, fixed, options, zero):
    """The least total cost of one (cost, runs) option for each order; None if none fit together."""
    if not all(options.values()):
        return None
    levels = [
        [
            (cost, list(rules.load(problem, {name: runs}).items()))
            for cost, runs in sorted(choices, key=lambda choice: choice[0])
        ]
        for name, choices in sorted(options.items(), key=lambda item: len(item[1]))
    ]
    taken = rules.load(problem, fixed)
    cells = {cell for level in levels for _, load in level for cell, _ in load}
    room = {cell: rules.capacity(problem, *cell) - taken[cell] for cell in cells}
    best = None

    def fits(load):
        return all(ticks <= room[cell] for cell, ticks in load)

    def descend(depth, spent):
        nonlocal best
        if depth == len(levels):
            best = spent if best is None else min(best, spent)
            return
        hope = spent
        for level in levels[depth + 1 :]:
            cheapest = next((cost for cost, load in level if fits(load)), None)
            if cheapest is None:
                return
            hope = tuple(map(add, hope, cheapest))
        for cost, load in levels[depth]:
            if best is not None and tuple(map(add, hope, cost)) >= best:
                return
            if fits(load):
                for cell, ticks in load:
                    room[cell] -= ticks
                descend(depth + 1, tuple(map(add, spent, cost)))
                for cell, ticks in load:
                    room[cell] += ticks

    descend(0, zero)
    return best
