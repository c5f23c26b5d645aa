"""What the rules and policies hand to the search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from retakt_solver.model.problem import Problem
from retakt_solver.model.runs import Runs
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.window import OpenOrder


@dataclass(frozen=True, slots=True)
class FreeWork:
    """The orders that a re-solve may place, and the room that it has for them."""

    problem: Problem
    spare: Spare
    """What the runs in process and the kept runs leave. It is never negative."""
    orders: Sequence[OpenOrder]
    """The search breaks ties by their place here, and never by id."""
    least_earliness: int = 1
    """The least `max_earliness` at which the pins have their material."""
    no_slip: Mapping[str, Runs] = field(default_factory=dict)
    """Overdue orders of a steady plant, which may end no later than these runs do.

    The runs are valid, and all fit together.
    """
