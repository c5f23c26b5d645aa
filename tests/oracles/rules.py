"""The planning rules, stated once more in the plainest way, for books small enough to enumerate."""

from collections import Counter
from itertools import combinations, count, islice


def capacity(problem, stage_id, period=None):
    stage = next(stage for stage in problem.plant.stages if stage.id == stage_id)
    ticks = stage.capacity
    for exception in stage.exceptions if period is not None else ():
        if exception.first <= period <= exception.last:
            ticks = exception.capacity
    return ticks


def product_of(problem, order):
    return next((p for p in problem.plant.products if p.id == order.product), None)


def routing(problem, order):
    return {stage: ticks for stage, ticks in product_of(problem, order).ticks.items() if ticks}


def most_units(problem, order, period=None):
    steps = routing(problem, order).items()
    return min((capacity(problem, s, period) // ticks for s, ticks in steps), default=10**18)


def left(order):
    return max(0, order.quantity - sum(order.made.values()))


def open_orders(problem):
    """The open orders that the plant can make at its nominal capacity."""
    known = [order for order in problem.orders if left(order) and product_of(problem, order)]
    return [order for order in known if most_units(problem, order)]


def first_period(problem, order, earliness):
    window = () if earliness is None else (order.due - earliness,)
    return max(problem.now, order.available, *window)


def least_portions(problem, order, start):
    """The periods that an order may use when it starts in `start`, each with its least portion."""
    workable = (t for t in count(start) if most_units(problem, order, t))
    periods = list(islice(workable, -(-left(order) // most_units(problem, order))))
    while sum(most_units(problem, order, t) for t in periods) < left(order):
        periods.append(next(workable))
    portion = min(product_of(problem, order).lot, left(order) // len(periods))
    periods += islice(workable, max(0, order.max_periods - len(periods)))
    return {t: min(portion, most_units(problem, order, t)) for t in periods}


def is_placement(problem, order, runs, earliness):
    """Rules 1 to 3 of a valid schedule."""
    if sum(runs.values()) != left(order) or min(runs) < first_period(problem, order, earliness):
        return False
    least = least_portions(problem, order, min(runs))
    unbroken = sorted(runs) == list(least)[: len(runs)]
    return unbroken and all(units >= least[t] for t, units in runs.items())


def placements(problem, order, starts):
    """Every valid placement in an empty plant whose first run is in one of `starts`."""

    def spread(units, portions):
        if portions:
            (period, least), *later = portions
            for size in range(least, min(units, most_units(problem, order, period)) + 1):
                for rest in spread(units - size, later) if size < units else [{}]:
                    yield {period: size} | rest

    for start in starts:
        if most_units(problem, order, start):
            yield from spread(left(order), list(least_portions(problem, order, start).items()))


def load(problem, plan):
    """Ticks by (stage, period) of runs by order id."""
    ticks = Counter()
    for order in problem.orders:
        for period, units in plan.get(order.id, {}).items():
            for stage, each in routing(problem, order).items():
                ticks[stage, period] += units * each
    return ticks


def fits(problem, plan):
    return all(ticks <= capacity(problem, *cell) for cell, ticks in load(problem, plan).items())


def was_under_way(problem, order, resumes):
    idle = range(max(order.made, default=resumes) + 1, resumes)
    return bool(order.made) and not any(most_units(problem, order, t) for t in idle)


def kept_by_policy(problem, order):
    if not order.baseline or order.changed or order.corrected:
        return False
    reach = {"REALL": -1, "REMAT": problem.now + problem.max_earliness, "RENON": 10**9}
    resumes = min(order.baseline)
    under_way = was_under_way(problem, order, resumes)
    return problem.settled or under_way or resumes <= reach[problem.policy]


def valid_pins(problem):
    """The pins that are a valid placement on their own, or the rest of one that has begun."""
    return {
        order.id: order.pin
        for order in open_orders(problem)
        if order.pin
        and sum(order.pin.values()) == left(order)
        and fits(problem, {order.id: order.pin})
        and (
            (order.made and order.pin == order.baseline and not order.changed)
            or is_placement(problem, order, order.pin, problem.max_earliness)
        )
    }


def largest_fitting(problem, wanted, beside):
    """Every largest part of `wanted` that fits beside other runs."""
    for size in range(len(wanted), -1, -1):
        parts = [dict(part) for part in combinations(wanted.items(), size)]
        if fitting := [part for part in parts if fits(problem, beside | part)]:
            return fitting
    raise AssertionError("the runs beside are over capacity")


def fixed_choices(problem):
    """Each set of fixed runs that honours the most pins and then frees the fewest orders."""
    orders = open_orders(problem)
    for pins in largest_fitting(problem, valid_pins(problem), {}):
        wanted = {
            order.id: order.baseline
            for order in orders
            if order.id not in pins
            and kept_by_policy(problem, order)
            and sum(order.baseline.values()) == left(order)
        }
        for kept in largest_fitting(problem, wanted, pins):
            yield pins, kept, _going_on(problem, pins | kept)


def _going_on(problem, fixed):
    """Reported orders that go on in `now`, the most urgent first, each making all that it can."""
    now, going = problem.now, {}
    for order in sorted(open_orders(problem), key=lambda o: (o.due, -o.weight, o.id)):
        if order.id in fixed or order.changed or not order.corrected:
            continue
        in_stock = first_period(problem, order, problem.max_earliness) == now
        if in_stock and was_under_way(problem, order, now):
            options = placements(problem, order, [now])
            if fitting := [r for r in options if fits(problem, fixed | going | {order.id: r})]:
                going[order.id] = max(fitting, key=lambda runs: list(runs.values()))
    return going


def fixed_in(problem, schedule):
    """The fixed runs of the choice that a schedule made; None if it made no allowed choice."""
    pinned = {order.id for order in open_orders(problem) if order.pin}
    keepable = {order.id for order in open_orders(problem) if kept_by_policy(problem, order)}
    for pins, kept, going in fixed_choices(problem):
        freed = keepable - {*pins, *kept}
        if pinned - {*pins} == {*schedule.ignored_pins} and freed == {*schedule.freed}:
            return pins | kept | going
    return None


def late_orders(problem, plan):
    return {o.id for o in problem.orders if o.id in plan and max(plan[o.id]) > o.due}


def faults(problem, schedule):
    """Every way in which a schedule breaks the rules or misreports itself."""
    orders, plan = open_orders(problem), schedule.runs
    if {order.id for order in orders} != {*plan}:
        return ["the planned orders are not the open ones that can be made"]
    fixed = fixed_in(problem, schedule)
    if fixed is None:
        return ["it frees, or passes over the pins of, other than the fewest orders"]
    found = [f"{name} is fixed but moved" for name, runs in fixed.items() if plan[name] != runs]
    found += [
        f"{order.id} has no valid placement"
        for order in orders
        if order.id not in fixed
        and not is_placement(problem, order, plan[order.id], schedule.max_earliness)
    ]
    late = late_orders(problem, plan)
    ends = [max(order.due, *plan[order.id]) for order in orders]
    checks = {
        "over capacity": fits(problem, plan),
        "wrong late orders": late == {*schedule.late},
        "wrong objective": schedule.objective == sum(o.weight for o in orders if o.id in late),
        "bound above objective": schedule.bound <= schedule.objective,
        "wrong horizon_end": schedule.horizon_end == max([problem.now, *ends]),
        "wrong max_earliness": problem.max_earliness in (None, schedule.max_earliness),
    }
    return found + [fault for fault, holds in checks.items() if not holds]


def left_waiting(problem, schedule):
    """The free late orders that would finish sooner in capacity that nobody uses."""
    plan, fixed = schedule.runs, fixed_in(problem, schedule)
    waiting = []
    for order in problem.orders:
        if order.id in schedule.late and order.id not in fixed:
            end = max(plan[order.id])
            starts = range(first_period(problem, order, schedule.max_earliness), end)
            sooner = (runs for runs in placements(problem, order, starts) if max(runs) < end)
            if any(fits(problem, {**plan, order.id: runs}) for runs in sooner):
                waiting.append(order.id)
    return waiting
