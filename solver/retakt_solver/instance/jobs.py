"""A free order as the search sees it. All its periods are those in which runs are finished."""

from dataclasses import dataclass

from retakt_solver.model.problem import Runs
from retakt_solver.rules.load import Row
from retakt_solver.rules.window import OpenOrder


@dataclass(slots=True, eq=False)
class Job:
    order: OpenOrder
    left: int
    weight: int
    due: int
    release: int
    """The first period in which it may have a run."""
    deadline: int
    """The last: the horizon's, unless it is overdue in a steady plant and may not slip."""
    reference: Runs | None
    """Valid runs that cost no move, if any others do."""
    loads: tuple[Row, ...]
    """The rows of its profile on stages that can bind, numbered as in its part."""
    offsets: tuple[tuple[int, int, int], ...]
    """The same rows as (cell, ticks, setup) of a run in period 0. See `Room`."""
    size: float
    """The share of a period that it takes of its busiest stage."""
    single: bool
    """It is one run that sets up, wherever it starts."""

    @property
    def id(self) -> str:
        return self.order.id

    @property
    def sets_up(self) -> bool:
        """False if a run that has begun may spare it every setup."""
        return self.order.sets_up(self.release, ())

    def released(self, period: int) -> "Job":
        """The same job, with no run before `period`."""
        if period <= self.release:
            return self
        terms = self.order, self.left, self.weight, self.due, period, self.deadline
        reference = self.reference if self.reference and min(self.reference) >= period else None
        return Job(*terms, reference, self.loads, self.offsets, self.size, self.single)
