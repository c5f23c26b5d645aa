"""What a plant needs next, and when."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from retakt_schemas import Plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.store.status import Status, from_ms

FOLD_BYTES = 4 * 1024 * 1024
LONGEST_BACK_OFF = 60.0
_LONGEST_SILENCE_SECONDS = 2 * 86_400  # for a shutdown, in which no period begins


@dataclass(frozen=True)
class Job:
    kind: Literal["publish", "plan", "fold"]
    period: int = 0
    wait: float = 0.0


def next_job(plant: Plant, status: Status) -> Job | None:
    if not status.audited or status.halted or status.regressed:
        return None
    if status.outbox:
        return Job("publish")
    job = _for_the_inbox(plant, status)
    if (job is None or job.wait) and _is_silent(plant, status):
        return Job("publish")
    return job


def _is_silent(plant: Plant, status: Status) -> bool:
    """Whether the last revision is to be sent again, lest it age out of the topic."""
    if not (status.whole and "summary" in status.meta):
        return False
    calendar, sent = Calendar(plant), from_ms(status.meta.get("sent_clock"))
    return (
        calendar.period_at(status.clock) > calendar.period_at(sent)
        or status.seconds_since("sent_at") > _LONGEST_SILENCE_SECONDS
    )


def _for_the_inbox(plant: Plant, status: Status) -> Job | None:
    """To fold is to merge the inbox into the book without a re-solve, which keeps it small."""
    if (due := status.due(plant)) is None:
        return None
    rest = -status.seconds_since("rest_until")
    at_cutoff = status.clock is not None and status.clock >= Calendar(plant).cutoff(due.now)
    # A plant that only ran long still gets its plan for the period that is about to begin.
    wait = due.wait if at_cutoff and not status.number("failures") else max(due.wait, rest)
    if (wait > 0 or status.catching_up) and status.number("inbox_bytes") > FOLD_BYTES:
        return Job("fold", due.now)
    return None if status.catching_up else Job("plan", due.now, wait)


def running_day(plant: Plant, clock: datetime | None) -> date | None:
    """The working day that began last."""
    calendar = Calendar(plant)
    period = calendar.first_unbegun(clock) - 1
    return calendar.day(period) if period else None


def back_off(failures: int) -> float:
    return min(LONGEST_BACK_OFF, 2.0 ** min(failures - 1, 10))
