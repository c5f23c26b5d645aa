"""The search for changes that put a late order on time, each checked by a re-solve."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from retakt_solver.admission import admit
from retakt_solver.capacity import Capacity
from retakt_solver.deadline import Deadline
from retakt_solver.fixing import fix, release
from retakt_solver.overtime import Headroom, to_fit, with_overtime
from retakt_solver.problem import Order, Policy, Problem, Runs, Stage
from retakt_solver.schedule import Schedule
from retakt_solver.solving import solve
from retakt_solver.spare import Cell, Spare

OVERTIME_ROUNDS = 8
"""How often overtime is added to, when a re-solve gives it to other late orders."""


@dataclass(frozen=True, slots=True)
class Overtime:
    """Ticks on top of a stage's capacity in a period."""

    stage: str
    period: int
    ticks: int


@dataclass(frozen=True, slots=True)
class Remedy:
    """Changes that, made together, gave a re-solve with the order on time."""

    overtime: tuple[Overtime, ...] = ()
    max_earliness: int | None = None
    policy: Policy | None = None
    unpin: bool = False
    objective: int = 0
    """The late weight of that re-solve."""
    newly_late: tuple[str, ...] = ()
    """The orders that are on time now, and late in that re-solve."""


class Rescue:
    """Re-solves for one late order. Past the deadline, `remedies` raises TimeoutError."""

    def __init__(
        self,
        problem: Problem,
        order: Order,
        schedule: Schedule,
        round_the_clock: Sequence[Stage],
        deadline: Deadline,
    ) -> None:
        self._problem, self._order, self._schedule = problem, order, schedule
        self._round_the_clock, self._deadline = round_the_clock, deadline
        self._headroom = Headroom(problem.plant, round_the_clock)
        self._window = range(release(problem, order, problem.max_earliness), order.due + 1)
        self.complete = True

    def remedies(self) -> Iterator[Remedy]:
        """Single changes; for an order that is held late, overtime on top of what frees it."""
        held = self._is_held(self._problem)
        if not held:
            yield from self._overtime(Remedy(), self._schedule)
        failed = []
        for change in self._other_rules():
            result = self._re_solve(change)
            if self._rescued(result):
                held = False
                yield self._priced(change, result)
            else:
                failed.append((change, result))
        for change, result in failed if held else ():
            if not self._is_held(self._changed(change)):
                yield from self._overtime(change, result)
                break
        yield from self._earliness()

    def _other_rules(self) -> Iterator[Remedy]:
        """The mildest first."""
        unpin = bool(self._order.pin) and self._order.id not in self._schedule.ignored_pins
        if unpin:
            yield Remedy(unpin=True)
        if any(order.baseline for order in self._problem.orders):
            for policy in reversed(get_args(Policy)):
                if policy != self._problem.policy:
                    yield Remedy(policy=policy, unpin=unpin)

    def _earliness(self) -> Iterator[Remedy]:
        """Double the step until one works, then halve the gap to the last that did not."""
        problem, failed = self._problem, self._problem.max_earliness
        if failed is None or self._is_held(problem):
            return
        widest = max(o.due - release(problem, o, None) for o in problem.orders if o.left)
        found, step = None, 1
        while failed < (widest if found is None else found[0] - 1):
            tried = min(failed + step, widest) if found is None else (failed + found[0]) // 2
            result = self._re_solve(Remedy(max_earliness=tried))
            if self._rescued(result):
                found = tried, result
            else:
                failed, step = tried, 2 * step
        if found:
            yield self._priced(Remedy(max_earliness=found[0]), found[1])

    def _overtime(self, change: Remedy, schedule: Schedule) -> Iterator[Remedy]:
        if remedy := self._overtime_beside(change, schedule) or self._overtime_throughout(change):
            yield remedy

    def _overtime_beside(self, change: Remedy, schedule: Schedule) -> Remedy | None:
        """Overtime that fits the order beside the others, where they are."""
        overtime: Counter[Cell] = Counter()
        for _ in range(OVERTIME_ROUNDS):
            problem = self._changed(self._adding(change, overtime))
            headroom = Headroom(problem.plant, self._round_the_clock)
            movable = schedule.late.keys() - _fixed_runs(problem).keys() | {self._order.id}
            staying = (order for order in problem.orders if order.id not in movable)
            spare = Spare.beside(headroom.capacity, staying, schedule.runs)
            if not (more := to_fit(headroom, spare, self._order, self._window)):
                break
            overtime += more
            schedule = self._re_solve(self._adding(change, overtime))
            if self._rescued(schedule):
                return self._priced(self._adding(change, overtime), schedule)
        return None

    def _overtime_throughout(self, change: Remedy) -> Remedy | None:
        """Where no day has hours enough: ever more on all days, less those that go unused."""
        for divisor in (8, 4, 2, 1):
            overtime = self._headroom.share(self._order.product, self._window, divisor)
            if overtime and self._rescued(result := self._re_solve(self._adding(change, overtime))):
                spare = Spare.beside(self._headroom.capacity, self._problem.orders, result.runs)
                used = Counter({c: ticks for c, ticks in overtime.items() if spare.ticks(c) < 0})
                if used and used != overtime:
                    leaner = self._re_solve(self._adding(change, used))
                    if self._rescued(leaner):
                        overtime, result = used, leaner
                return self._priced(self._adding(change, overtime), result)
        return None

    def _adding(self, change: Remedy, overtime: Counter[Cell]) -> Remedy:
        stages = self._headroom.capacity.stages
        extra = (Overtime(stages[s], t, ticks) for (t, s), ticks in sorted(overtime.items()))
        return replace(change, overtime=tuple(extra))

    def _changed(self, change: Remedy) -> Problem:
        problem, stages = self._problem, self._headroom.capacity.stages
        overtime = {(o.period, stages.index(o.stage)): o.ticks for o in change.overtime}
        unpinned = replace(self._order, pin=None) if change.unpin else self._order
        return replace(
            problem,
            plant=with_overtime(problem.plant, overtime),
            orders=[unpinned if order is self._order else order for order in problem.orders],
            policy=change.policy or problem.policy,
            max_earliness=change.max_earliness or problem.max_earliness,
        )

    def _re_solve(self, change: Remedy) -> Schedule:
        if self._deadline.passed:
            raise TimeoutError
        result = solve(self._changed(change), self._deadline.seconds / 2)
        self.complete &= result.bound == result.objective
        return result

    def _rescued(self, result: Schedule) -> bool:
        return self._order.id in result.runs and self._order.id not in result.late

    def _priced(self, change: Remedy, result: Schedule) -> Remedy:
        newly_late = tuple(sorted(result.late.keys() - self._schedule.late.keys()))
        return replace(change, objective=result.objective, newly_late=newly_late)

    def _is_held(self, problem: Problem) -> bool:
        """Whether its pin or its baseline stands, so that more room would not move it."""
        runs = _fixed_runs(problem).get(self._order.id)
        return runs is not None and runs in (self._order.pin, self._order.baseline)


def _fixed_runs(problem: Problem) -> Mapping[str, Runs]:
    capacity = Capacity(problem.plant)
    return fix(problem, capacity, admit(problem, capacity)[0], 0).runs
