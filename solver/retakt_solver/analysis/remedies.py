"""The search for changes that put a late order on time, each checked by a re-solve."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from retakt_solver.analysis.overtime import Headroom, still_needed, to_fit, to_go_on
from retakt_solver.analysis.trials import Overtime, Remedy, Trial, Trials
from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import Order, Policy, Stage
from retakt_solver.model.schedule import Schedule
from retakt_solver.rules.load import Cell

OVERTIME_ROUNDS = 8
"""How often overtime is added to, when a re-solve gives it to other late orders."""

_TRIAL_SHARE = 1 / 15
_TRIAL_RE_SOLVES = 5
"""A trial gets that share of the time, or that of so many proven re-solves if it is more.

Overtime that is only just enough makes a hard packing, and a little more is proven at once.
"""

Granted = tuple[Counter[Cell], Schedule]
"""Overtime, and the re-solve in which it rescued the order."""


class Rescue:
    """Re-solves for one late order. Past the deadline, `remedies` raises TimeoutError."""

    def __init__(
        self,
        trials: Trials,
        order: Order,
        schedule: Schedule,
        round_the_clock: Sequence[Stage],
        deadline: Deadline,
    ) -> None:
        problem = self._problem = trials.problem
        self._trials, self._order, self._schedule = trials, order, schedule
        self._round_the_clock, self._deadline = round_the_clock, deadline
        self._fixed = trials.of(Remedy(), order.id).fixed
        self._headroom = Headroom(problem.plant, self._fixed.paces.capacity, round_the_clock)
        self._open = self._fixed.orders.get(order.id)
        first = self._open.first(problem.max_earliness) if self._open else order.due + 1
        self._window = range(first, order.due + 1)
        proof = _TRIAL_RE_SOLVES * schedule.seconds if schedule.status == "optimal" else 0
        steady = problem.objective == "steady"  # Its search ends on a work budget.
        self._seconds = deadline.seconds if steady else max(_TRIAL_SHARE * deadline.seconds, proof)
        weighty = (o.id for o in problem.orders if o.weight >= order.weight)
        self._rivals = {name for name in weighty if name not in schedule.late}
        """A change that rescues the order only at the expense of one of these is not tried."""
        self.complete = True

    def remedies(self) -> Iterator[Remedy]:
        """Single changes; for an order that is held late, overtime on top of what frees it."""
        held = self._is_held(Remedy())
        if not held:
            yield from self._overtime(Remedy(), self._schedule)
        for change in self._other_rules():
            if result := self._rescue(change):
                held = False
                yield self._priced(change, result)
        for change in self._other_rules() if held else ():
            if not self._is_held(change):
                yield from self._overtime(change, self._re_solve(change))
                break
        yield from self._earliness()

    def _other_rules(self) -> Iterator[Remedy]:
        """The mildest first."""
        unpin = bool(self._order.pin) and self._order.id not in self._schedule.ignored_pins
        if unpin:
            yield Remedy(unpin=True)
        if any(order.baseline for order in self._problem.orders):
            policies = get_args(Policy)
            for policy in reversed(policies):
                change = Remedy(policy=policy, unpin=unpin)
                stricter = policies.index(policy) - policies.index(self._problem.policy)
                # A policy that keeps more can help only an order that it keeps.
                if stricter < 0 or (stricter and self._is_held(change)):
                    yield change

    def _earliness(self) -> Iterator[Remedy]:
        """The least value that leaves a chance; if that fails and the widest works, one between."""
        present = self._problem.max_earliness
        if present is None or self._open is None or self._is_held(Remedy()):
            return
        widest = max(order.due - order.first(None) for order in self._fixed.orders.values())
        changes = [Remedy(max_earliness=value) for value in range(present + 1, widest + 1)]
        changes = changes[bisect_left(changes, True, key=self._has_a_chance) :]
        if changes and not self._rescue(changes[0]) and self._rescue(changes[-1]):
            changes = changes[bisect_left(changes, True, key=lambda c: bool(self._rescue(c))) :]
        if changes and (result := self._rescue(changes[0])):
            yield self._priced(changes[0], result)

    def _overtime(self, change: Remedy, schedule: Schedule) -> Iterator[Remedy]:
        complete = self.complete
        if granted := self._overtime_beside(change, schedule) or self._overtime_throughout(change):
            overtime, result = self._trimmed(change, *granted)
            self.complete = complete
            yield self._priced(self._adding(change, overtime), result)

    def _overtime_beside(self, change: Remedy, schedule: Schedule) -> Granted | None:
        """Overtime that fits the order beside the others, where they are."""
        overtime: Counter[Cell] = Counter()
        for _ in range(OVERTIME_ROUNDS):
            if not (more := self._lacking(self._trial(self._adding(change, overtime)), schedule)):
                break
            overtime += more
            schedule = self._re_solve(self._adding(change, overtime))
            if self._rescued(schedule):
                return overtime, schedule
        return None

    def _lacking(self, trial: Trial, schedule: Schedule) -> Counter[Cell] | None:
        fixed, name = trial.fixed, self._order.id
        headroom = Headroom(trial.problem.plant, fixed.paces.capacity, self._round_the_clock)
        if any(run.finish > self._order.due for run in schedule.in_process.get(name, ())):
            return to_go_on(headroom, fixed, name)
        if (order := fixed.orders.get(name)) is None:
            return None
        # A steady plant may not think it worth moving a late order out of the way.
        leaving = {name} if self._problem.objective == "steady" else schedule.late
        spare = fixed.beside({n: runs for n, runs in schedule.runs.items() if n not in leaving})
        if name in fixed.runs:
            spare.give_back(order, fixed.runs[name])
        return to_fit(headroom, spare, order, self._window)

    def _overtime_throughout(self, change: Remedy) -> Granted | None:
        """Where no day has hours enough: ever more on all days."""
        for divisor in (8, 4, 2, 1):
            overtime = self._open and self._headroom.share(self._open, self._window, divisor)
            if overtime and (result := self._rescue(self._adding(change, overtime))):
                return overtime, result
        return None

    def _trimmed(self, change: Remedy, overtime: Counter[Cell], result: Schedule) -> Granted:
        """A re-solve fills whatever it is given, so try with less."""
        tried = [overtime]
        for less in self._leaner(change, overtime, result):
            if less and less not in tried:
                tried.append(less)
                leaner = self._rescue(self._adding(change, less))
                if leaner and len(self._newly_late(leaner)) <= len(self._newly_late(result)):
                    return less, leaner
        return overtime, result

    def _leaner(
        self, change: Remedy, overtime: Counter[Cell], result: Schedule
    ) -> Iterator[Counter[Cell]]:
        """What this order needs; what all that were rescued need; all of it on those stages."""
        name = self._order.id
        fixed = self._trial(self._adding(change, overtime)).fixed
        for late in (result.late.keys() | self._schedule.late.keys() - {name}, {*result.late}):
            runs = {n: own for n, own in result.runs.items() if n not in late}
            needed = still_needed(self._headroom, fixed, runs)
            yield overtime & needed
        stages = {stage for _, stage in needed}
        yield Counter({cell: ticks for cell, ticks in overtime.items() if cell[1] in stages})

    def _adding(self, change: Remedy, overtime: Counter[Cell]) -> Remedy:
        stages, scale = self._headroom.capacity.stages, self._headroom.capacity.scale
        extra = (Overtime(stages[s], t, n // scale[s]) for (t, s), n in sorted(overtime.items()))
        return replace(change, overtime=tuple(extra))

    def _rescue(self, change: Remedy) -> Schedule | None:
        """The re-solve, if it has the order on time."""
        if not self._has_a_chance(change):
            return None
        result = self._re_solve(change)
        return result if self._rescued(result) else None

    def _has_a_chance(self, change: Remedy) -> bool:
        rivals = () if change.policy or change.unpin else self._rivals
        return self._trial(change).leaves_a_chance(self._order.id, rivals)

    def _re_solve(self, change: Remedy) -> Schedule:
        seconds = min(self._seconds, self._deadline.seconds / 2)
        result = self._trial(change).re_solve(seconds)
        self.complete &= self._is_final(result)
        return result

    def _is_final(self, result: Schedule) -> bool:
        """A steady search ends on its work budget, with no proof."""
        return result.bound == result.objective or self._problem.objective == "steady"

    def _trial(self, change: Remedy) -> Trial:
        if self._deadline.passed:
            raise TimeoutError
        return self._trials.of(change, self._order.id)

    def _rescued(self, result: Schedule) -> bool:
        """An unproven result may not be the one that the plant gets, unless none is ever proven."""
        sure = self._is_final(result) or self._schedule.bound < self._schedule.objective
        return sure and self._order.id in result.runs and self._order.id not in result.late

    def _newly_late(self, result: Schedule) -> set[str]:
        return result.late.keys() - self._schedule.late.keys()

    def _priced(self, change: Remedy, result: Schedule) -> Remedy:
        newly_late = tuple(sorted(self._newly_late(result)))
        return replace(change, objective=result.objective, newly_late=newly_late)

    def _is_held(self, change: Remedy) -> bool:
        """Whether its pin or its baseline stands, so that more room would not move it."""
        runs = self._trial(change).fixed.runs.get(self._order.id)
        return runs is not None and runs in (self._order.pin, self._order.baseline)
