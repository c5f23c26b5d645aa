"""The exact check that every schedule passes.

It states the rules a second time, from the problem alone, and so shares no code with the load rule.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache

from retakt_solver.model.problem import MAX_HORIZON, Operation, Order, Problem
from retakt_solver.model.runs import Run, Runs

Ticks = int | Fraction
Used = defaultdict[tuple[str, int], Ticks]


class InvalidScheduleError(Exception):
    """The search broke a rule. This is a fault in retakt, never in its input."""


def verify(
    problem: Problem,
    max_earliness: int,
    in_process: Mapping[str, Sequence[Run]],
    kept: Mapping[str, Runs],
    placed: Mapping[str, Runs],
    no_slip: Mapping[str, Runs],
) -> None:
    """Raise unless the runs in process, the kept runs and those `placed` are a valid schedule."""
    verifier = _Verifier(problem, max_earliness)
    for order in problem.orders:
        name = order.id
        begun, runs = in_process.get(name, ()), placed.get(name) or kept.get(name)
        fault = verifier.begun_fault(order, begun) if begun else None
        if runs and not fault:
            fault = verifier.fault(order, begun, runs, free=name not in kept)
        if runs and not fault:
            if runs != kept.get(name, runs):
                fault = "kept runs"
            elif name in no_slip and max(runs) > max(no_slip[name]):
                fault = "slip"
        if fault:
            raise InvalidScheduleError(f"order {name!r} breaks the rule on its {fault}: {runs}")
    for (stage, period), ticks in verifier.load().items():
        if ticks > verifier.capacity(stage, period):
            raise InvalidScheduleError(f"stage {stage!r} is over capacity in period {period}")


class _Times:
    """By stage and periods before a run is finished, its ticks for a unit and for the setup."""

    def __init__(self, rows: Mapping[tuple[str, int], tuple[Ticks, Ticks]], lead: int) -> None:
        self.rows, self.lead = rows, lead
        self.has_setups = any(setup for _, setup in rows.values())
        self.units: defaultdict[int, int] = defaultdict(int)
        self.setups: Counter[int] = Counter()

    def sets_up(self, period: int, finished: set[int]) -> bool:
        return finished.isdisjoint(range(period - self.lead - 1, period))

    def add(self, used: Used, period: int, units: int, setups: int) -> None:
        for (stage, lag), (ticks, setup) in self.rows.items():
            used[stage, period - lag] += ticks * units + setup * setups


class _Verifier:
    def __init__(self, problem: Problem, max_earliness: int) -> None:
        self._now, self._last, self._earliness = (
            problem.now,
            problem.now + MAX_HORIZON,
            max_earliness,
        )
        self._stages = {stage.id: stage for stage in problem.plant.stages}
        self._products = {product.id: product for product in problem.plant.products}
        self._times: dict[str | tuple[Operation, ...], _Times] = {}
        self._begun: Used = defaultdict(int)
        self.capacity, self._nominal = cache(self._capacity), cache(self._nominal_periods)

    def begun_fault(self, order: Order, begun: Sequence[Run]) -> str | None:
        """Delayed or split, its runs in process have all their work still to do, and no sooner."""
        self._add_begun(self._begun, begun)
        ends = min(run.finish for run in begun), min(run.finish for run in order.in_process)
        same = self._work_ahead(begun) == self._work_ahead(order.in_process)
        return None if same and ends[0] >= ends[1] else "runs in process"

    def fault(self, order: Order, begun: Sequence[Run], runs: Runs, free: bool) -> str | None:
        """Count the load of runs that have not begun, and name the first rule that they break."""
        times = self._times_of(order)
        for period, units in runs.items():
            times.units[period] += units
            if type(units) is not int or units <= 0:
                return "quantity"
        if times.has_setups:
            finished = _finished(order, begun).union(runs)
            times.setups.update(period for period in runs if times.sets_up(period, finished))
        first = min(runs)
        begins = first - times.lead
        if sum(runs.values()) != order.left:
            return "quantity"
        if begins < self._now or max(runs) > self._last:
            return "horizon"
        if not free:
            return None
        early = order.due - first
        too_early = early > self._earliness and early >= self._nominal(times, order.quantity)[-1]
        if too_early or begins < order.available:
            return "material"
        return None if len(runs) == 1 or self._may_split(order, begun, runs) else "shape"

    def load(self) -> Used:
        used = self._begun.copy()
        for times in self._times.values():
            for period, units in times.units.items():
                times.add(used, period, units, times.setups[period])
        return used

    def _may_split(self, order: Order, begun: Sequence[Run], runs: Runs) -> bool:
        times, left, own = self._times_of(order), order.left, Used(int)
        self._add_begun(own, begun)
        pace = self._pace(times, range(min(runs), self._last + 1), _finished(order, begun), own)
        full = _until(pace, left)
        needed = max(len(full), len(self._nominal(times, left)))
        full.update(run for _, run in zip(range(len(runs) - len(full)), pace, strict=False))
        product = self._products.get(order.product)
        least = min(product.lot if product else 1, left // needed)
        return (
            len(runs) <= max(needed, order.max_periods)
            and sorted(runs) == list(full)[: len(runs)]
            and all(units >= min(least, full[period]) for period, units in runs.items())
        )

    def _pace(
        self, times: _Times, periods: range, earlier: set[int], own: Used, nominal: bool = False
    ) -> Iterator[tuple[int, int]]:
        for period in periods:
            sets_up, most = times.sets_up(period, earlier), sys.maxsize
            for (stage, lag), (ticks, setup) in times.rows.items():
                room = self.capacity(stage, None if nominal else period - lag)
                room -= own[stage, period - lag] + setup * sets_up
                most = 0 if room < 0 else min(most, room // ticks) if ticks else most
            if most:
                times.add(own, period, most, sets_up)
                earlier.add(period)
                yield period, most
            elif nominal and not earlier:
                return

    def _nominal_periods(self, times: _Times, units: int) -> list[int]:
        pace = self._pace(times, range(1, MAX_HORIZON + 3), set(), Used(int), nominal=True)
        return list(_until(pace, units)) or [1]

    def _capacity(self, name: str, period: int | None) -> Ticks:
        stage = self._stages[name]
        found = [e for e in stage.exceptions if period is not None and e.first <= period <= e.last]
        return found[-1].capacity if found else stage.capacity

    def _times_of(self, order: Order) -> _Times:
        key = tuple(order.operations) if order.operations else order.product
        if key not in self._times:
            if operations := order.operations or self._products[order.product].operations:
                self._times[key] = self._spread(operations)
            else:
                flow = self._products[order.product].ticks
                self._times[key] = _Times({(stage, 0): (n, 0) for stage, n in flow.items()}, 0)
        return self._times[key]

    def _spread(self, operations: Sequence[Operation]) -> _Times:
        ticks, setups, last = Used(int), Used(int), 0
        for operation in operations:
            first, count, name = last + operation.wait, operation.periods or 1, operation.stage
            if name is not None:
                stage, one = self._stages[name], operation.setup + operation.ticks
                machine = stage.capacity if stage.per_machine is None else stage.per_machine
                if not operation.periods and one > machine > 0:
                    count = -(-one // machine)
                beside = ticks[name, first] + setups[name, first]
                first += bool(beside) and beside + _share(one, count) > stage.capacity
                for period in range(first, first + count):
                    ticks[name, period] += _share(operation.ticks, count)
                    setups[name, period] += _share(operation.setup, count)
            last = first + count - 1
        return _Times({(s, last - t): (n, setups[s, t]) for (s, t), n in ticks.items()}, last)

    def _add_begun(self, used: Used, runs: Sequence[Run]) -> None:
        for run in runs:
            for task in run.tasks:
                ticks = _share(task.ticks * run.units + task.setup * run.sets_up, len(task.periods))
                for period in task.periods:
                    if task.stage is not None and period >= self._now:
                        used[task.stage, period] += ticks

    def _work_ahead(self, runs: Sequence[Run]) -> Counter[tuple[object, ...]]:
        units: Counter[tuple[object, ...]] = Counter()
        for run in runs:
            for task in run.tasks:
                ahead = sum(period >= self._now for period in task.periods)
                units[task.operation, task.stage, task.ticks, task.setup, run.sets_up] += (
                    run.units * ahead
                )
        return units


def _finished(order: Order, begun: Sequence[Run]) -> set[int]:
    return {t for t, units in order.made.items() if units} | {run.finish for run in begun}


def _until(pace: Iterator[tuple[int, int]], units: int) -> dict[int, int]:
    runs = {}
    for period, most in pace:
        runs[period] = most
        if (units := units - most) <= 0:
            break
    return runs


def _share(ticks: int, periods: int) -> Ticks:
    return Fraction(ticks, periods) if ticks % periods else ticks // periods
