"""Runs in process, from days to the solver's periods and back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import retakt_solver as solver
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.state import DatedRun
from retakt_worker.planning.ticks import in_ticks


def solver_run(run: DatedRun, calendar: Calendar, today: date, ticks: int) -> solver.Run:
    """`today` is the last day that has begun."""
    tasks = []
    for number, periods in _periods(run, calendar, today):
        step = run.routing.operations[number - 1]
        times = in_ticks(step.seconds, ticks), in_ticks(step.setup, ticks)
        tasks.append(solver.Task(number, step.stage, periods, *times))
    begins = calendar.on_or_before(run.begins)
    return solver.Run(run.units, begins, tuple(tasks), run.sets_up, run.resumed)


def dated_runs(
    placed: Iterable[solver.Run],
    given: Sequence[tuple[DatedRun, solver.Run]],
    calendar: Calendar,
    now: int,
) -> Iterator[DatedRun]:
    """The runs that the solver made of those that it was `given`. Past days stay as they were."""
    for run in placed:
        source = next((dated for dated, each in given if each == run), None)
        source = source or next(
            dated for dated, each in given if _work(each, now) == _work(run, now)
        )
        days = {
            task.operation: tuple(
                calendar.day(period) if period >= now else day
                for period, day in zip(task.periods, source.days[task.operation], strict=True)
            )
            for task in run.tasks
        }
        yield replace(source, units=run.units, days=days, resumed=False)


def _periods(
    run: DatedRun, calendar: Calendar, today: date
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Work on what has become a day off moves on, and the rest keeps its distance."""
    last: int | None = None
    for number, days in run.days.items():
        periods, gap = [], run.routing.gap(number)
        for day in days:
            period = calendar.on_or_after(day)
            if day <= today:
                period = calendar.on_or_before(day)
            elif last is not None:
                period = max(period, last + gap)
            periods.append(last := period)
            gap = 1
        yield number, tuple(periods)


def _work(run: solver.Run, now: int) -> object:
    """What neither a delay nor a split changes."""
    tasks = [replace(task, periods=tuple(min(t, now) for t in task.periods)) for task in run.tasks]
    return run.begins, run.sets_up, tasks
