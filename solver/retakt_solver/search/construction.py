"""Valid runs for every job, without any search."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from retakt_solver.model.problem import Runs
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Part


def construct(part: Part, hint: Mapping[str, Runs] | None = None) -> Layout:
    """On-time runs only: the hinted ones, or else the baseline's, then the rest by due period."""
    layout = Layout(part)
    for job in part.jobs:
        if hint is None:
            if job.home and max(job.home) <= job.due and layout.holds(job, job.home):
                layout.place(job, job.home)
        elif (runs := hint.get(job.order.id)) and max(runs) <= job.due:
            layout.offer(job, runs)
    for job in sorted(layout.missing(), key=lambda job: (job.due, -job.weight, -job.size)):
        if runs := layout.earliest(job, job.due):
            layout.place(job, runs)
    return layout


def triage(part: Part) -> Layout:
    """On-time runs for an overloaded part: first the jobs that take least for their weight."""
    layout = Layout(part)
    for job in sorted(part.jobs, key=lambda job: job.size / job.weight):
        if job.home and max(job.home) <= job.due and layout.holds(job, job.home):
            layout.place(job, job.home)
        elif runs := layout.latest(job):  # This leaves early room to the jobs that need it.
            layout.place(job, runs)
    return layout


def complete(layout: Layout) -> None:
    """Place the late jobs, in Smith's order. One that the horizon cannot hold stays out."""
    for job in layout.missing():
        if job.home and layout.holds(job, job.home):
            layout.place(job, job.home)
    skips: defaultdict[tuple[str, int], dict[int, int]] = defaultdict(dict)
    last = layout.part.last
    for job in sorted(layout.missing(), key=lambda job: (job.size / job.weight, job.left)):
        # Jobs of one kind come in rising size, so a period too full for one is so for the rest.
        skip = skips[job.order.product, job.weight] if job.whole else {}
        if runs := layout.fit(job, _starts(skip, job.release, last), last):
            layout.place(job, runs)


def _starts(skip: dict[int, int], period: int, last: int) -> Iterator[int]:
    """Periods from `period` on. One that was refused is passed over by every later call."""
    while period <= last:
        if period not in skip:
            yield period
            skip[period] = period + 1
        after = skip[period]
        skip[period] = skip.get(after, after)
        period = after
