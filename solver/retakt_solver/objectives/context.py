"""What every step of one re-solve is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ParamSpec, TypeVar

from retakt_solver.params import Params
from retakt_solver.statistics import Statistics

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Context:
    params: Params = field(default_factory=Params)
    statistics: Statistics = field(default_factory=Statistics)

    def run(
        self, step: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result | None:
        """Take a step that the solver can do without. Its function's name is its name.

        A step that returns something has found a better schedule.
        """
        if step.__name__ in self.params.off:
            return None
        with self.statistics.step(step.__name__):
            if result := step(*args, **kwargs):
                self.statistics.found_schedule()
            return result
