"""Runs: the units of an order that pass through its routing together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

Runs = Mapping[int, int]
"""Units by the period in which they are finished."""


@dataclass(frozen=True, slots=True)
class Task:
    """One operation of one run. Its time is spread evenly over `periods`."""

    operation: int
    """Its place in the routing, from 1."""
    stage: str | None
    periods: tuple[int, ...]
    """Ascending. They have a gap if a breakdown interrupted the operation."""
    ticks: int = 0
    setup: int = 0


@dataclass(frozen=True, slots=True)
class Run:
    """A run with its tasks. It names its own times, so a new routing does not change it."""

    units: int
    begins: int
    tasks: Sequence[Task]
    sets_up: bool = True
    resumed: bool = False
    """Its units fell short and have no place in a plan yet, so other runs in process go first."""

    @property
    def finish(self) -> int:
        return self.tasks[-1].periods[-1] if self.tasks else self.begins

    def delayed(self, period: int, by: int) -> "Run":
        """The same run, with its work in `period` and after it done `by` periods later."""
        tasks = tuple(
            replace(task, periods=tuple(t + by * (t >= period) for t in task.periods))
            for task in self.tasks
        )
        return replace(self, begins=self.begins + by * (self.begins >= period), tasks=tasks)

    def resume(self, units: int, operation: int, now: int) -> "Run":
        """The run of `units` that fell short at an operation, and take it up again in `now`."""
        tasks = tuple(task for task in self.tasks if task.operation >= operation)
        first = tasks[0].periods[0]
        moved = Run(units, first, tasks).delayed(first, now - first)
        return replace(moved, begins=self.begins, resumed=True)


def by_finish(runs: Sequence[Run], beside: Runs | None = None) -> dict[int, int]:
    """Units by the period in which they are finished, ascending. Delayed runs may share one."""
    units = dict(beside or {})
    for run in runs:
        units[run.finish] = units.get(run.finish, 0) + run.units
    return dict(sorted(units.items()))


def without(runs: Runs, in_process: Sequence[Run]) -> Runs:
    """Those of an order's runs that have not begun."""
    if not in_process:
        return runs
    begun = by_finish(in_process)
    return {t: units - begun.get(t, 0) for t, units in runs.items() if units > begun.get(t, 0)}
