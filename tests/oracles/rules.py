"""The planning rules, stated once more in the plainest way, for books small enough to enumerate.

A plan is each order's runs that have not begun. Runs in process are taken to keep their capacity:
`in_process.py` checks those that do not.
"""

from collections import Counter
from itertools import combinations, islice

from tests.oracles import routings
from tests.oracles.routings import begun, capacity, lead, most_units, product_of


def routing(problem, order):
    """A flow line's ticks for a unit, by stage."""
    return {stage: ticks for stage, ticks in product_of(problem, order).ticks.items() if ticks}


def left(order):
    return max(0, order.quantity - order.done_elsewhere - sum(begun(order).values()))


def open_orders(problem):
    """The open orders that the plant can make at its nominal capacity."""
    return [
        order
        for order in problem.orders
        if (left(order) or order.in_process)
        and (order.operations or product_of(problem, order))
        and most_units(problem, order)
    ]


def first_period(problem, order, earliness, widened=True):
    """The first period in which a run may be finished. `widened` lets `span` widen the window."""
    first = max(problem.now, order.available) + lead(problem, order)
    if earliness is None:
        return first
    span = max(routings.nominal_runs(problem, order, order.quantity), default=1) if widened else 1
    return max(first, order.due - max(earliness, span - 1))


def least_portions(problem, order, start):
    """The periods that an order may use when it starts in `start`, each with its least portion."""
    pace = routings.pace(problem, order, start, begun(order))
    periods = dict(islice(pace, len(routings.nominal_runs(problem, order, left(order)))))
    while sum(periods.values()) < left(order):
        periods.update([next(pace)])
    product = product_of(problem, order)
    portion = min(product.lot if product else 1, left(order) // len(periods))
    periods.update(islice(pace, max(0, order.max_periods - len(periods))))
    return {t: min(portion, units) for t, units in periods.items()}


def is_placement(problem, order, runs, earliness):
    """Rules 1 to 3 of a valid schedule."""
    if sum(runs.values()) != left(order) or min(runs) < first_period(problem, order, earliness):
        return False
    least = least_portions(problem, order, min(runs))
    unbroken = sorted(runs) == list(least)[: len(runs)]
    return unbroken and all(units >= least[t] for t, units in runs.items())


def placements(problem, order, starts):
    """Every valid placement in an empty plant whose first run is in one of `starts`."""

    def spread(units, portions, earlier):
        if portions:
            (period, least), *later = portions
            for size in range(least, min(units, most_units(problem, order, period, earlier)) + 1):
                so_far = earlier | {period: earlier.get(period, 0) + size}
                for rest in spread(units - size, later, so_far) if size < units else [{}]:
                    yield {period: size} | rest

    for start in starts:
        if most_units(problem, order, start, begun(order)):
            portions = list(least_portions(problem, order, start).items())
            yield from spread(left(order), portions, begun(order))


def load(problem, plan, in_process=True):
    """Ticks by (stage, period) of runs by order id."""
    ticks = routings.load_in_process(problem)
    if not in_process:
        ticks.clear()
    for order in problem.orders:
        if order.id in plan:
            ticks.update(routings.order_load(problem, order, plan[order.id], begun(order)))
    return ticks


def fits(problem, plan):
    return all(ticks <= capacity(problem, *cell) for cell, ticks in load(problem, plan).items())


def was_under_way(problem, order, resumes):
    so_far = begun(order)
    idle = range(max(so_far, default=resumes) + lead(problem, order) + 1, resumes)
    return bool(so_far) and not any(most_units(problem, order, t, so_far) for t in idle)


def kept_by_policy(problem, order):
    if not order.baseline or order.changed or order.corrected:
        return False
    reach = {"REALL": -1, "REMAT": problem.now + problem.max_earliness, "RENON": 10**9}
    resumes = min(order.baseline)
    in_reach = resumes - lead(problem, order) <= reach[problem.policy]
    return problem.settled or in_reach or was_under_way(problem, order, resumes)


def deadline(problem, order):
    """The last period in which a steady plant may finish an overdue order, or None."""
    held = problem.objective == "steady" and order.due < problem.now
    unchanged = order.baseline and not order.changed and not order.corrected
    return max(order.baseline) if held and unchanged else None


def valid_pins(problem):
    """The pins that are a valid placement on their own, or the rest of one that has begun."""
    pins = {}
    for order in open_orders(problem):
        first = problem.now + lead(problem, order) if begun(order) else 0
        pin = {t: units for t, units in (order.pin or {}).items() if t >= first}
        if pin and sum(pin.values()) == left(order) and fits(problem, {order.id: pin}):
            goes_on = begun(order) and pin == order.baseline and not order.changed
            if goes_on or is_placement(problem, order, pin, problem.max_earliness):
                pins[order.id] = pin
    return pins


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
    all_begun = {order.id: {} for order in orders if not left(order)}
    for pins in largest_fitting(problem, valid_pins(problem), {}):
        wanted = {
            order.id: order.baseline
            for order in orders
            if order.id not in pins
            and kept_by_policy(problem, order)
            and sum(order.baseline.values()) == left(order)
        }
        for kept in largest_fitting(problem, wanted, pins):
            yield pins, kept, all_begun | _going_on(problem, pins | kept | all_begun)


def _going_on(problem, fixed):
    """Reported orders that go on in `now`, the most urgent first, each making all that it can."""
    going = {}
    for order in sorted(open_orders(problem), key=lambda o: (o.due, -o.weight, o.id)):
        if order.id in fixed or order.changed or not order.corrected:
            continue
        start = problem.now + lead(problem, order)
        in_stock = first_period(problem, order, problem.max_earliness) == start
        if in_stock and was_under_way(problem, order, start):
            options = placements(problem, order, [start])
            if fitting := [r for r in options if fits(problem, fixed | going | {order.id: r})]:
                going[order.id] = max(fitting, key=lambda runs: (-len(runs), *runs.values()))
    return going


def fixed_in(problem, schedule):
    """The fixed runs of the choice that a schedule made; None if it made no allowed choice."""
    pinned = {order.id for order in open_orders(problem) if order.pin and left(order)}
    keepable = {order.id for order in open_orders(problem) if kept_by_policy(problem, order)}
    for pins, kept, going in fixed_choices(problem):
        freed = keepable - {*pins, *kept}
        if pinned - {*pins} == {*schedule.ignored_pins} and freed == {*schedule.freed}:
            return pins | kept | going
    return None


def finish(order, runs):
    return max([*runs, *(begun(order) if order.in_process else ())])


def late_orders(problem, plan):
    return {o.id for o in problem.orders if o.id in plan and finish(o, plan[o.id]) > o.due}


def plan_of(problem, schedule):
    """A schedule's runs that have not begun."""
    orders = (order for order in problem.orders if order.id in schedule.runs)
    return {o.id: dict(Counter(schedule.runs[o.id]) - Counter(begun(o))) for o in orders}


def faults(problem, schedule):
    """Every way in which a schedule breaks the rules or misreports itself."""
    orders, plan = open_orders(problem), plan_of(problem, schedule)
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
    found += [
        f"{order.id} has lost a run in process"
        for order in orders
        if max(Counter(begun(order)) - Counter(schedule.runs[order.id]), default=0) >= problem.now
    ]
    late = late_orders(problem, plan)
    ends = [max(order.due, finish(order, plan[order.id])) for order in orders]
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
    plan, fixed = plan_of(problem, schedule), fixed_in(problem, schedule)
    waiting = []
    for order in problem.orders:
        if order.id in schedule.late and order.id not in fixed:
            end = max(plan[order.id])
            starts = range(first_period(problem, order, schedule.max_earliness), end)
            sooner = (runs for runs in placements(problem, order, starts) if max(runs) < end)
            if any(fits(problem, {**plan, order.id: runs}) for runs in sooner):
                waiting.append(order.id)
    return waiting
