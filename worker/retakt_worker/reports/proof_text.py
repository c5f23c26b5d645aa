"""What is proven of a schedule's lateness, in words. `assets/js/proof.js` says the same."""

from retakt_schemas import ScheduleUpdated


def is_steady(schedule: ScheduleUpdated) -> bool:
    return schedule.solve.cost is not None


def is_weighted(schedule: ScheduleUpdated) -> bool:
    """Even the weight of an order that is on time: it may be why two light ones are late."""
    return any(order.weight not in (None, 1) for order in schedule.orders)


def price_of_steadiness(schedule: ScheduleUpdated) -> str:
    """A steady plan does not try to meet its bound, so the gap is a price and not a failure."""
    gap = schedule.solve.objective - schedule.solve.bound
    more = f"at most {gap:,} more" if gap else "no more"
    weight = f", by weight ({schedule.solve.objective:,} in all)" if is_weighted(schedule) else ""
    return f"{more} late than the fewest possible{weight}"


def short_result(schedule: ScheduleUpdated) -> str:
    solve = schedule.solve
    if is_steady(schedule):
        return f"steady: {price_of_steadiness(schedule)}"
    if solve.status == "optimal":
        return "optimal"
    if solve.bound < solve.objective:
        return f"feasible: late weight {solve.objective}, bound {solve.bound}"
    return f"feasible: earliness bound {solve.earliness_bound}"
