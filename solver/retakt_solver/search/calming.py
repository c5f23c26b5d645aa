"""Objectives 3 and 4 by annealing, with work in proportion to what there is to gain."""

import math
from collections.abc import Iterable
from itertools import cycle, islice

from retakt_solver.annealing.annealer import Annealer, Episodes, Mood
from retakt_solver.deadline import Deadline
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Part

_ROAMING = (
    Mood(price=0.3, heat=(0.4, 0.15), rise=0.05, toll=0.4, hold=300),
    Mood(price=0.1, heat=(0.25, 0.15), rise=0.07, toll=0.6, hold=200),
)
_SWAPPING = Mood(price=3, heat=(8, 0.3), rise=0.07, toll=0.4, hold=1_000)
"""Hot enough to change who is late, which at first adds periods of delay."""
_POLISHING = Mood(price=1, heat=(0.25, 0.15), rise=0.05, toll=0.4, hold=300)
_KICKED = (
    Mood(price=None, heat=(0.2, 0.15), rise=0.08, toll=0.2, hold=10_000),
    Mood(price=None, heat=(0.12, 0.1), rise=0.04, toll=0.05, hold=10_000),
)
_TIMING = Mood(price=2, heat=(0.3, 0), rise=0.07, toll=0.25, hold=100, upset=30, timing=1)
_TIGHT_TIMING = Mood(price=2, heat=(0.1, 0), rise=0.07, toll=0.1, hold=1_000, upset=30, timing=1)
"""For many new jobs on several stages, where a valid layout takes long to come by."""

_LONG_WAIT = 3
_LEAST_EPISODE, _MOST_EPISODE = 20_000, 400_000
_CHEAP_EPISODE = 100_000
_MOST_SWAPPING = 300_000
_KICK = 10_000
_MOST_TIMING = 2_000_000
_MANY_JOBS = 160
"""With more jobs there is no more work for each move."""


def calm(layout: Layout, deadline: Deadline) -> Layout:
    """Fewer moves and less delay. The last episodes delay no job, so they only save moves."""
    waits = list(_waits(layout))
    work = _episode(layout, waits)
    annealer = Annealer.of(layout, deadline) if work else None
    if annealer is None:
        return layout
    _while_it_pays(annealer, 4, *(_walk(mood, work, deadline) for mood in _ROAMING))
    if work <= _CHEAP_EPISODE or any(wait >= _LONG_WAIT for wait, _ in waits):
        swapping = _walk(_SWAPPING, min(work, _MOST_SWAPPING), deadline)
        _while_it_pays(annealer, 3, swapping, swapping)
    work = _polish(annealer.best() or layout)
    kicks = _kicks(layout.part, work // 2, deadline)
    annealer.fork(kicks, kicks)
    annealer.freeze()
    polishing = _walk(_POLISHING, int(work * _ease(layout)), deadline)
    _while_it_pays(annealer, 4, _kicks(layout.part, work, deadline), polishing)
    return annealer.best() or layout


def retime(layout: Layout, deadline: Deadline) -> Layout:
    """Earlier or later runs, as the plant's timing says, at no cost in objective 3."""
    annealer = Annealer.of(layout, deadline)
    if annealer is None:
        return layout
    movable = sum(runs != job.home for job, runs in layout.runs.items())
    annealer.freeze()
    annealer.run(_TIMING, min(5_000 + 300 * movable, _MOST_TIMING), deadline)
    new = sum(not job.home for job in layout.runs)
    if work := min(10 * new * new * (layout.part.coupling - 1), _MOST_TIMING):
        annealer.run(_TIGHT_TIMING, work, deadline)
    return annealer.best() or layout


def _while_it_pays(annealer: Annealer, most: int, own: Episodes, other: Episodes) -> None:
    for _ in range(most):
        before = annealer.score
        annealer.fork(own, other)
        if annealer.score == before:
            return


def _walk(mood: Mood, work: int, deadline: Deadline) -> Episodes:
    return lambda annealer: annealer.run(mood, work, deadline)


def _kicks(part: Part, work: int, deadline: Deadline) -> Episodes:
    def kicks(annealer: Annealer) -> None:
        each = _KICK * part.coupling
        for mood in islice(cycle(_KICKED), work // each):
            if not deadline.passed:
                annealer.kick(mood, each, deadline)

    return kicks


def _waits(layout: Layout) -> Iterable[tuple[int, float]]:
    """For each late job, the periods that it waits for other jobs, and its size."""
    empty = Layout(layout.part)
    for job, runs in layout.runs.items():
        if max(runs) > job.due:
            yield max(runs) - max(empty.earliest(job, layout.part.last) or runs), job.size


def _episode(layout: Layout, waits: Iterable[tuple[int, float]]) -> int:
    """More where more of the plan has moved or waits, and where several stages bind at once."""
    waiting = sum(min(wait, 4) * min(1 + size, 4) / 3 for wait, size in waits)
    each = min(600 * len(layout.runs), 12_000)
    most = max(_CHEAP_EPISODE, _MOST_EPISODE * _breadth(layout) ** 2 * _ease(layout))
    work = min((_moved(layout) + waiting) * each, most) * math.sqrt(layout.part.coupling)
    return int(work and max(work, _LEAST_EPISODE))


def _polish(layout: Layout) -> int:
    """The ways to spare a move grow fast with the jobs that could make it instead."""
    coupling = layout.part.coupling
    work = min(30_000 * _moved(layout), 375_000 if coupling > 1 else 270_000)
    return max(int(work * _breadth(layout) ** 3 * coupling), _LEAST_EPISODE)


def _ease(layout: Layout) -> float:
    """On a single stage the walk settles in half the work."""
    return 0.5 if len(layout.part.stages) == 1 else 1


def _breadth(layout: Layout) -> float:
    return min(1, len(layout.runs) / _MANY_JOBS)


def _moved(layout: Layout) -> int:
    return sum(bool(job.home) and runs != job.home for job, runs in layout.runs.items())
