"""What the last re-solve worked out for each order, kept for as long as its lines are the same."""

from dataclasses import dataclass, field

import retakt_solver as solver
from retakt_schemas.outputs import ScheduledOrder
from retakt_worker.planning.state import Line


@dataclass(slots=True)
class Memos:
    """They only save time, and are never stored."""

    orders: dict[str, tuple[Line, Line | None, solver.Order]] = field(default_factory=dict)
    """With the line and the baseline's line that each was made from."""
    rows: dict[str, tuple[Line, ScheduledOrder]] = field(default_factory=dict)
