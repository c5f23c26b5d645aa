"""Objectives 3 and 4 by annealing, with work in proportion to what there is to gain."""

from collections.abc import Iterable

from retakt_solver.annealing.annealer import Annealer, Mood
from retakt_solver.deadline import Deadline
from retakt_solver.search.layout import Layout

_ROAMING = (
    Mood(price=0.3, heat=(0.4, 0.15), rise=0.05, toll=0.4, hold=300),
    Mood(price=0.1, heat=(0.25, 0.15), rise=0.07, toll=0.6, hold=200),
)
_SWAPPING = Mood(price=3, heat=(8, 0.3), rise=0.07, toll=0.4, hold=1_000)
"""Hot enough to change who is late, which at first adds periods of delay."""
_POLISHING = Mood(price=1, heat=(0.25, 0.15), rise=0.05, toll=0.4, hold=300)
_TIMING = Mood(price=2, heat=(0.3, 0), rise=0.07, toll=0.25, hold=100, upset=30, timing=1)

_LONG_WAIT = 3
_LEAST_EPISODE = 20_000
_CHEAP = 100_000
_MOST_EPISODE = 400_000
_MOST_SWAPPING = 300_000
_MOST_TIMING = 2_000_000


def calm(layout: Layout, deadline: Deadline) -> Layout:
    """Fewer moves and less delay. The last episode delays no job, so it only saves moves."""
    waits = list(_waits(layout))
    work = _episode(layout, waits)
    annealer = Annealer.of(layout, deadline) if work else None
    if annealer is None:
        return layout
    _while_it_pays(annealer, _ROAMING * 3, 2, work, deadline)
    if any(wait >= _LONG_WAIT for wait, _ in waits) or work <= _CHEAP:
        _while_it_pays(annealer, [_SWAPPING] * 3, 1, min(work, _MOST_SWAPPING), deadline)
    annealer.freeze()
    annealer.run(_POLISHING, work, deadline)
    return annealer.best() or layout


def retime(layout: Layout, deadline: Deadline) -> Layout:
    """Earlier or later runs, as the plant's timing says, at no cost in objective 3."""
    annealer = Annealer.of(layout, deadline)
    if annealer is None:
        return layout
    movable = sum(runs != job.home for job, runs in layout.runs.items())
    annealer.freeze()
    annealer.run(_TIMING, min(5_000 + 300 * movable, _MOST_TIMING), deadline)
    return annealer.best() or layout


def _while_it_pays(
    annealer: Annealer, moods: Iterable[Mood], patience: int, work: int, deadline: Deadline
) -> None:
    idle = 0
    for mood in moods:
        before = annealer.score
        annealer.run(mood, work, deadline)
        idle = 0 if annealer.score < before else idle + 1
        if idle == patience:
            return


def _waits(layout: Layout) -> Iterable[tuple[int, float]]:
    """For each late job, the periods that it waits for other jobs, and its size."""
    empty = Layout(layout.part)
    for job, runs in layout.runs.items():
        if max(runs) > job.due:
            yield max(runs) - max(empty.earliest(job, layout.part.last) or runs), job.size


def _episode(layout: Layout, waits: Iterable[tuple[int, float]]) -> int:
    """More where more of the plan has moved or waits, and where several stages bind at once."""
    moved = sum(bool(job.home) and runs != job.home for job, runs in layout.runs.items())
    waiting = sum(min(wait, 4) * min(1 + size, 4) / 3 for wait, size in waits)
    each = min(600 * len(layout.runs), 12_000)
    work = min((moved + waiting) * each, _MOST_EPISODE) * layout.part.coupling**0.5
    return int(work and max(work, _LEAST_EPISODE))
