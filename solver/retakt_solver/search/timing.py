"""Objective 4, at no cost to objectives 1 and 3: ruin and recreate (Schrimpf et al., 2000)."""

import random
from collections.abc import Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.search.ledger import Ledger
from retakt_solver.search.parts import Job

MOST_LIFTED = 7
MOST_ROUNDS = 3_000
SMALL_BOOK = 3_000
"""A part gets this many more rounds, divided by its jobs: few are cheap to search through."""


def retime(ledger: Ledger, deadline: Deadline) -> None:
    layout, draw = ledger.layout, random.Random(0)
    movable = [job for job, runs in layout.runs.items() if runs != job.home]
    rounds = 2 * layout.part.coupling * len(movable) + SMALL_BOOK // (len(layout.runs) + 10)
    for _ in range(min(rounds, MOST_ROUNDS)):
        if not movable or deadline.passed:
            break
        job = draw.choice(movable)
        if lifted := _rivals(ledger, job, draw):
            _recreate(ledger, [job, *lifted], draw)


def _rivals(ledger: Ledger, job: Job, draw: random.Random) -> list[Job]:
    """Some of the jobs in the job's periods and in a better one, who might change places."""
    layout = ledger.layout
    runs = layout.runs[job]
    early = ledger.costs.early or job in ledger.late
    first, last = (job.release, min(runs) - 1) if early else (max(runs) + 1, job.due)
    if first > last and job.whole:
        return []
    better = draw.randint(first, last) if first <= last else min(runs)
    periods = [better, *runs]
    if draw.random() < 0.3:
        periods.append(max(layout.part.now, better + draw.choice((-1, 1))))
    there = {other: None for period in periods for other in layout.loads[period]}
    del there[job]
    rivals = list(there)
    if len(rivals) > MOST_LIFTED:
        start = min(runs)
        rivals = [other for other in rivals if other.release <= start <= other.due]
    return draw.sample(rivals, min(len(rivals), MOST_LIFTED))


def _recreate(ledger: Ledger, jobs: Sequence[Job], draw: random.Random) -> None:
    """Place the jobs again, roughly those with the most units for their size first."""
    layout, costs = ledger.layout, ledger.costs
    allowance, upset = ledger.late_weight, ledger.upset
    ledger.begin()
    gain = sum(costs.timing(job, ledger.lift(job)) for job in jobs)
    noise = draw.choice((0.1, 0.5, 100))
    for job in sorted(jobs, key=lambda job: job.size / job.left * (1 + noise * draw.random())):
        runs = costs.best_fit(layout, job, ledger.end(job, allowance))
        if runs is None:
            ledger.undo()
            return
        ledger.place(job, runs)
        gain -= costs.timing(job, runs)
    if (ledger.late_weight, ledger.upset, 0) > (allowance, upset, gain):
        ledger.undo()
