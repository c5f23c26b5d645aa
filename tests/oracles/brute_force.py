"""The objectives and quotes by exhaustive search, for books of up to about eight orders.

`fixed` is the runs that may not move, as `rules.fixed_in` or `rules.fixed_choices` give them.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from operator import add

from tests.oracles import routings, rules


def optimum(problem, fixed):
    """Objectives 1 and 2: (the least late weight, the `max_earliness` that goes with it)."""
    weight = least_late_weight(problem, fixed, problem.max_earliness)
    if problem.max_earliness is not None:
        return weight, problem.max_earliness
    pinned = [o.due - min(fixed[o.id]) for o in problem.orders if fixed.get(o.id)]
    tried = count(max([1, *pinned]))
    return weight, next(e for e in tried if least_late_weight(problem, fixed, e, False) == weight)


def least_late_weight(problem, fixed, earliness, widened=True):
    """The horizon grows as needed, so an order that is given up takes no capacity from the rest."""
    options = {
        order.id: [((0,), runs) for runs in _on_time(problem, order, earliness, widened)]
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
    options = {
        order.id: [(_cost(problem, order, runs), runs) for runs in every]
        for order, every in _all_placements(problem, fixed, earliness)
    }
    return tuple(map(add, costs(problem, fixed), _cheapest(problem, fixed, options, (0, 0, 0))))


def steady_cost(problem, plan):
    """The price of the late orders and the moves of some runs by order id."""
    return sum(_price(problem, o, plan[o.id]) for o in problem.orders if o.id in plan)


def least_steady_cost(problem, fixed, earliness):
    """The least `steady_cost` at which no overdue order slips; None if one must."""
    options = {
        order.id: [
            ((_price(problem, order, runs),), runs)
            for runs in every
            if max(runs) <= (rules.deadline(problem, order) or max(runs))
        ]
        for order, every in _all_placements(problem, fixed, earliness)
    }
    least = _cheapest(problem, fixed, options, (0,))
    return least and steady_cost(problem, fixed) + least[0]


def earliest_due(problem, fixed, on_time, order, last):
    """The first due period up to `last` at which `order` and those `on_time` all are."""
    for due in range(problem.now, last + 1):
        grown = replace(problem, orders=[*problem.orders, replace(order, due=due)])
        if can_be_on_time(grown, fixed, {*on_time, order.id}, problem.max_earliness):
            return due
    return None


def _free(problem, fixed):
    return [order for order in rules.open_orders(problem) if order.id not in fixed]


def _on_time(problem, order, earliness, widened=True):
    starts = range(rules.first_period(problem, order, earliness, widened), order.due + 1)
    every = rules.placements(problem, order, starts)
    return [runs for runs in every if rules.finish(order, runs) <= order.due]


def _all_placements(problem, fixed, earliness):
    """Far enough ahead that the free orders could all wait, and then be made one after another."""
    free = _free(problem, fixed)
    busy = [t for runs in fixed.values() for t in runs]
    busy += [t for o in problem.orders for t in routings.begun(o)]
    busy += [t for o in free for t in (o.due, o.available, *o.baseline, *(o.previous or ()))]
    busy += [e.last for stage in problem.plant.stages for e in stage.exceptions]
    last = max([problem.now, *busy]) + 1
    for order in free:
        runs = routings.nominal_runs(problem, order, rules.left(order))
        last += routings.lead(problem, order) + runs[-1]
    for order in free:
        starts = range(rules.first_period(problem, order, earliness), last)
        yield order, rules.placements(problem, order, starts)


def _price(problem, order, runs):
    delay = max(0, rules.finish(order, runs) - order.due)
    if order.previous is None:
        unchanged = not order.changed and not order.corrected
        moved = bool(order.baseline) and unchanged and runs != order.baseline
    else:
        ahead = {t: units for t, units in routings.begun(order).items() if t >= problem.now}
        moved = bool(order.previous) and ahead | runs != order.previous
    lateness = order.weight * (Fraction(str(problem.late_cost)) + delay) if delay else 0
    return lateness + Fraction(str(problem.move_cost)) * moved


def _cost(problem, order, runs):
    delay = max(0, rules.finish(order, runs) - order.due)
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
            (cost, list(rules.load(problem, {name: runs}, in_process=False).items()))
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
