"""Why an order is late, and what would rescue it. Each remedy is checked by a re-solve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from retakt_solver.analysis.remedies import Rescue
from retakt_solver.analysis.trials import Remedy, Trials
from retakt_solver.model.problem import Problem, Stage
from retakt_solver.model.schedule import LateReason, Schedule, UnplannedCause
from retakt_solver.solve import in_effect, validated


@dataclass(frozen=True, slots=True)
class Explanation:
    """An order with neither a `reason` nor an `unplanned` cause is on time, or finished."""

    reason: LateReason | None
    unplanned: UnplannedCause | None
    objective: int
    """The late weight with no remedy."""
    remedies: tuple[Remedy, ...] = ()
    complete: bool = True
    """False if time ran out, so that there may be more remedies."""


def explain(
    problem: Problem,
    order_id: str,
    *,
    schedule: Schedule | None = None,
    round_the_clock: Sequence[Stage] = (),
    time_limit: float = 30.0,
) -> Explanation:
    """Say why an order is late, and try overtime, more earliness, other policies and unpinning.

    `schedule` is `solve(problem)`, if it is at hand. `round_the_clock` is the stages as they would
    be if they worked 24 hours: overtime stays within it, in hundredths of an hour on each machine.
    """
    return Explainer().explain(
        problem, order_id, schedule=schedule, round_the_clock=round_the_clock, time_limit=time_limit
    )


class Explainer:
    """`explain` for order after order: while the problem stays the same, re-solves are shared."""

    def __init__(self) -> None:
        self._trials: Trials | None = None

    def explain(
        self,
        problem: Problem,
        order_id: str,
        *,
        schedule: Schedule | None = None,
        round_the_clock: Sequence[Stage] = (),
        time_limit: float = 30.0,
    ) -> Explanation:
        deadline = validated(problem, time_limit)
        order = next((order for order in problem.orders if order.id == order_id), None)
        if order is None:
            raise ValueError(f"there is no order {order_id!r}")
        schedule = schedule or in_effect(problem, time_limit / 2)
        reason = schedule.late.get(order_id)
        facts = Explanation(reason, schedule.unplanned.get(order_id), schedule.objective)
        begun_late = any(run.finish > order.due for run in order.in_process)
        if reason is None or reason.cause in ("overdue", "lead") or begun_late:
            return facts
        if order.left and order.due < order.available:
            return facts
        trials = Trials(problem)
        if self._trials is None or self._trials.problem != trials.problem:
            self._trials = trials
        rescue = Rescue(self._trials, order, schedule, round_the_clock, deadline)
        remedies: list[Remedy] = []
        try:
            for remedy in rescue.remedies():
                remedies.append(remedy)
        except TimeoutError:
            rescue.complete = False
        return replace(facts, remedies=tuple(remedies), complete=rescue.complete)
