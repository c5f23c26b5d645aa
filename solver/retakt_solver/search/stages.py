"""Which stages can bind, and which products compete for them."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from retakt_solver.model.problem import MAX_HORIZON
from retakt_solver.rules.capacity import Capacity

Routings = Mapping[str, Mapping[int, int]]


def independent_groups(
    capacity: Capacity, products: Collection[str], now: int
) -> dict[str, tuple[int, ...]]:
    """For each product, the binding stages that it shares with others, directly or not."""
    routings = {product: dict(capacity.routings[product]) for product in sorted(products)}
    profiles = [capacity.ticks(period) for period in capacity.profiles(now, now + MAX_HORIZON)]
    peak = [max(column) for column in zip(*profiles, strict=True)]
    for stage in sorted({stage for routing in routings.values() for stage in routing}):
        if _implied(stage, routings, profiles, peak):
            for routing in routings.values():
                routing.pop(stage, None)
    group: dict[int, tuple[int, ...]] = {}
    for routing in routings.values():
        joined = tuple(sorted({s for stage in routing for s in group.get(stage, (stage,))}))
        group |= dict.fromkeys(joined, joined)
    return {p: group[min(routing)] if routing else () for p, routing in routings.items()}


def _implied(
    stage: int, routings: Routings, profiles: Sequence[Sequence[int]], peak: Sequence[int]
) -> bool:
    """Whether a stage has room in every period even when the others run flat out.

    Each product's work on the stage is charged to its busiest other stage. If a tick there brings
    at most `rate` ticks here, the sum of rate x capacity over those stages bounds the load here.
    """
    rates: dict[int, Fraction] = {}
    for routing in routings.values():
        if stage in routing:
            others = [other for other in routing if other != stage]
            if not others:
                return False
            busiest = min(others, key=lambda other: peak[other] // routing[other])
            rate = Fraction(routing[stage], routing[busiest])
            rates[busiest] = max(rate, rates.get(busiest, rate))
    return all(
        sum(rate * ticks[other] for other, rate in rates.items()) <= ticks[stage]
        for ticks in profiles
    )
