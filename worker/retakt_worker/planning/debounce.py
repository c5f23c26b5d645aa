"""When a plant's pending changes are planned, and for which period."""

import math
from dataclasses import dataclass
from datetime import datetime

from retakt_schemas import Plant
from retakt_schemas.plant import Debounce
from retakt_worker.planning.calendar import Calendar


@dataclass(frozen=True, slots=True)
class Due:
    now: int
    """The period to plan: that of the oldest change, or the first unbegun if that one began."""
    wait: float
    """Seconds until the re-solve is due, if no further change comes."""


def next_solve(
    plant: Plant, clock: datetime | None, oldest: datetime | None, waited: float, quiet: float
) -> Due:
    """`clock` and `oldest` are the plant's clock now and when the oldest change was stored.

    `waited` and `quiet` are real seconds since the oldest and the newest change were stored.
    """
    calendar = Calendar(plant)
    period = calendar.period_at(oldest)
    wait = (calendar.cutoff(period) - clock).total_seconds() if clock else math.inf
    wait = min(wait, debounce_wait(plant.debounce, waited, quiet))
    return Due(max(period, calendar.first_unbegun(clock)), max(0.0, wait))


def debounce_wait(settings: Debounce, waited: float, quiet: float) -> float:
    """Seconds until a re-solve is due, if no cut-off and no further change comes first."""
    if settings.mode == "period":
        return math.inf
    return min(settings.quiet_seconds - quiet, settings.max_wait_seconds - waited)
