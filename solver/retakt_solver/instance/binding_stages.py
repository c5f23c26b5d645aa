"""Which stages can bind, and which routings compete for them."""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction

from retakt_solver.rules.load import Routing, Row


def independent_groups(
    routings: Collection[Routing], rooms: Sequence[Sequence[int]]
) -> dict[Routing, tuple[int, ...]]:
    """For each routing, the binding stages that it shares with others, directly or not.

    `rooms` has the free ticks by stage of every period, but for repeats.
    """
    profiles = {routing: routing.profile for routing in routings}
    peak = [max(column) for column in zip(*rooms, strict=True)]
    for stage in sorted({row.stage for rows in profiles.values() for row in rows}):
        if _dominated(stage, profiles.values(), rooms, peak):
            profiles = {
                routing: tuple(row for row in rows if row.stage != stage)
                for routing, rows in profiles.items()
            }
    group: dict[int, tuple[int, ...]] = {}
    for rows in profiles.values():
        joined = tuple(sorted({s for row in rows for s in group.get(row.stage, (row.stage,))}))
        group |= dict.fromkeys(joined, joined)
    return {routing: group[rows[0].stage] if rows else () for routing, rows in profiles.items()}


def _dominated(
    stage: int,
    profiles: Iterable[Sequence[Row]],
    rooms: Sequence[Sequence[int]],
    peak: Sequence[int],
) -> bool:
    """Whether a stage has room in every period even when the others run flat out.

    Each row on the stage is charged to its run's busiest other stage of the same period. If a tick
    there brings at most `rate` ticks here, the sum of rate x room over those stages bounds the
    load here.
    """
    rates: dict[int, Fraction] = {}
    for rows in profiles:
        for row in (row for row in rows if row.stage == stage):
            beside = (other for other in rows if other.lag == row.lag and other.stage != stage)
            others = [other for other in beside if other.ticks and (other.setup or not row.setup)]
            if not others:
                return False
            busiest = min(others, key=lambda other: peak[other.stage] // other.ticks)
            rate = max(Fraction(row.ticks, busiest.ticks), Fraction(row.setup, busiest.setup or 1))
            rates[busiest.stage] = max(rate, rates.get(busiest.stage, rate))
    return all(
        sum(rate * room[other] for other, rate in rates.items()) <= room[stage] for room in rooms
    )
