"""What the last re-solve worked out, kept for as long as it holds."""

from dataclasses import dataclass, field
from typing import NamedTuple

import retakt_solver as solver
from retakt_schemas.outputs import ScheduledOrder, TimedRouting
from retakt_worker.planning.state import Line
from retakt_worker.planning.totals import Totals


class OrderMemo(NamedTuple):
    line: Line
    baseline: Line | None
    order: solver.Order


class RowMemo(NamedTuple):
    line: Line
    row: ScheduledOrder
    routings: tuple[TimedRouting, ...]
    """Those that its runs name."""


@dataclass(slots=True)
class Memos:
    """They only save time, and are never stored. An order's hold while it has the same lines."""

    orders: dict[str, OrderMemo] = field(default_factory=dict)
    units: tuple[int, int] = (0, 0)
    """The `now` and the ticks to a second in which `orders` are counted."""
    rows: dict[str, RowMemo] = field(default_factory=dict)
    totals: Totals | None = None
