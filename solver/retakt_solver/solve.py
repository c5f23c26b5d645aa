"""One re-solve, from a problem to a verified schedule. docs/solver.md tells how it works."""

import time
from collections.abc import Callable, Sequence

from retakt_solver.annealing.loading import load_walk
from retakt_solver.deadline import Deadline
from retakt_solver.milp.model import load_highs
from retakt_solver.model.problem import Problem
from retakt_solver.model.schedule import Schedule
from retakt_solver.model.validation import validate
from retakt_solver.policies.fixing import fix
from retakt_solver.policies.reasons import late_reasons
from retakt_solver.rules.admission import admit
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.verification import verify
from retakt_solver.search.earliness import Earliness
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import split
from retakt_solver.search.service import Service, step_all
from retakt_solver.search.tie_breaks import break_ties
from retakt_solver.search.unmoved import unmoved

__all__ = ["solve", "warm_up"]

_FIXING_SHARE = 0.25
_PROOF_SHARE = 0.9
"""Of the time left, what objectives 1 and 2 may take. The rest is for the tie-breaks."""
_WARM_UP_SECONDS = 40
"""A machine that needs longer to compile goes on with it in the background."""


def solve(
    problem: Problem,
    time_limit: float = 30.0,
    *,
    report: Callable[[Schedule], None] | None = None,
) -> Schedule:
    """The best schedule found within `time_limit` seconds, with its bound.

    With no time at all it is still valid. During a long search, `report` is given better and
    better schedules. Raises ValueError for a problem that makes no sense.
    """
    deadline = Deadline(time_limit)
    resolve = _Resolve(problem, time_limit * _FIXING_SHARE, report)
    proofs = deadline.share(_PROOF_SHARE)
    if problem.max_earliness is None:
        resolve.serve(proofs.share(0.8))
        resolve.limit_earliness(proofs)
    else:
        resolve.serve(proofs)
    return resolve.schedule(deadline)


def warm_up() -> None:
    """Load HiGHS and the compiled search now, so that no re-solve pays for it."""
    load_highs()
    load_walk(Deadline(_WARM_UP_SECONDS))


class _Resolve:
    """The searches of one re-solve. A schedule can be taken from them at any time."""

    def __init__(
        self, problem: Problem, fixing_seconds: float, report: Callable[[Schedule], None] | None
    ) -> None:
        self._began = time.monotonic()
        validate(problem)
        self._problem, self._capacity = problem, Capacity(problem.plant)
        self._orders, self._unplanned = admit(problem, self._capacity)
        self._fixed = fix(problem, self._capacity, self._orders, fixing_seconds)
        known = problem, self._capacity, self._orders, self._fixed.runs
        self._unmoved = unmoved(*known)
        parts = [] if self._unmoved else split(*known)
        self._searches = [Service(part) for part in parts]
        self._earliness: Earliness | None = None
        self._report = report
        self._reported: tuple[int, ...] = ()

    def serve(self, deadline: Deadline) -> None:
        """Objective 1: Sawik's MaxSL (20, 21)."""
        step_all(self._searches, deadline)
        for search in self._searches:
            search.fall_back()
        while not deadline.passed and not all(search.decided for search in self._searches):
            self._tell(*(n for s in self._searches for n in (s.weight, s.bound)))
            if not step_all(self._searches, deadline):
                break

    def limit_earliness(self, deadline: Deadline) -> None:
        """Objective 2: Sawik's MinME (22)."""
        earliness = self._earliness = self._bracketed(deadline)
        while earliness.bound < earliness.value:
            self._tell(earliness.bound, earliness.value)
            if not earliness.step(deadline):
                break

    def schedule(self, deadline: Deadline) -> Schedule:
        """Place the late orders, break the ties and verify."""
        problem, capacity, fixed = self._problem, self._capacity, self._fixed
        if problem.max_earliness is None:
            chosen = self._earliness or self._bracketed(Deadline(0))
            layouts, earliness, least = chosen.layouts(), chosen.value, chosen.bound
        else:
            layouts = [search.best.copy() for search in self._searches]
            earliness, least = problem.max_earliness, None
        runs, unplanned = dict(self._unmoved or fixed.runs), dict(self._unplanned)
        for number, layout in enumerate(layouts):
            layout = layouts[number] = break_ties(layout, deadline)
            runs |= layout.by_id()
            unplanned |= {job.order.id: "beyond_horizon" for job in layout.missing()}
        orders = [order for order in self._orders if order.id in runs]
        if not self._unmoved:  # Those runs come verified.
            verify(problem, capacity, orders, runs, fixed.runs, earliness)
        ends = [max(runs[order.id]) for order in orders]
        objective = sum(o.weight for o, end in zip(orders, ends, strict=True) if end > o.due)
        gap = self._gap(layouts)
        return Schedule(
            runs=runs,
            max_earliness=earliness,
            horizon_end=max([problem.now, *ends, *(order.due for order in orders)]),
            objective=objective,
            bound=max(0, objective - gap),
            # With a gap, one part might make up for what a lower value costs another.
            earliness_bound=fixed.least_earliness if least and gap else least,
            late=late_reasons(problem, capacity, runs, fixed, earliness) if objective else {},
            unplanned=unplanned,
            freed=fixed.freed,
            ignored_pins=fixed.ignored_pins,
            seconds=time.monotonic() - self._began,
        )

    def _bracketed(self, deadline: Deadline) -> Earliness:
        earliness = Earliness([s.best for s in self._searches], self._fixed.least_earliness)
        earliness.bracket(deadline)
        return earliness

    def _gap(self, layouts: Sequence[Layout]) -> int:
        weights = zip(self._searches, map(Layout.late_weight, layouts), strict=True)
        return sum(weight - search.bound_up_to(weight) for search, weight in weights)

    def _tell(self, *state: int) -> None:
        if self._report and state != self._reported:
            self._reported = state
            self._report(self.schedule(Deadline(0)))
