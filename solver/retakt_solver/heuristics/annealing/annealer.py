"""A schedule under annealing, driven from Python one cooling at a time."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from fractions import Fraction

from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing.compilation import Search, load_search
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.params import AnnealingParams

_MOST_NUMBER = 2**40
"""Of a job's units or weight, so that sums of them are exact as floats."""
_MOST_PRICE = 10**6
"""Of a move or of being late, in periods of lateness; and the inverse of the least."""

_TEMPERATURES = 8
_MOST_SLICE = 4_000_000
"""The work between two looks at the deadline: about 40 ms."""


class Annealer:
    """Each cooling starts from the best schedule so far, which never gets worse."""

    @classmethod
    def of(
        cls,
        schedule: PartialSchedule,
        jobs: Sequence[Job],
        deadline: Deadline,
        leaves_out: bool = False,
        seed: int = 0,
    ) -> "Annealer | None":
        """Only `jobs` move. If it `leaves_out` late jobs they have no runs; otherwise all have.

        None if there is no time, or no use.
        """
        if not (jobs and schedule.part.stages):
            return None
        if any(job.left > _MOST_NUMBER or job.weight > _MOST_NUMBER for job in jobs):
            return None
        search = load_search(deadline)
        return search and cls(search, schedule, jobs, leaves_out, seed)

    def __init__(
        self,
        search: Search,
        schedule: PartialSchedule,
        jobs: Sequence[Job],
        leaves_out: bool,
        seed: int,
    ) -> None:
        # NumPy is slow to import, and a re-solve with nothing to improve does without it.
        from retakt_solver.heuristics.annealing.encoding import Encoding

        self._search, self._encoding = search, Encoding(schedule, jobs, leaves_out)
        state = self._encoding.state
        control, costs = state.control[0], schedule.part.costs
        control["seed"], control["stages"] = seed, len(schedule.part.stages)
        control["leaves_out"], control["direction"] = leaves_out, 1 if costs.early else -1
        move, late = (_price(Fraction(n, costs.period)) for n in (costs.move, costs.late))
        period = math.lcm(move.denominator, late.denominator)
        control["move_cost"] = move * period
        if not leaves_out:
            control["period_cost"], control["late_cost"] = period, late * period
            control["steady"] = costs.steady
        self._cost_unit = min(float(move) or 0.25, 1) * period
        self._units = state.jobs["left"].mean(dtype=float)
        weights = state.jobs["weight"]
        control["per_weight"] = 1 / weights.mean()
        dearest = weights.max() * (control["period_cost"] + control["late_cost"])
        control["most_price"] = 250 * max(4, max(control["move_cost"], dearest) / self._cost_unit)
        self._encoding.return_to_best(self._search)

    def best(self) -> PartialSchedule:
        return self._encoding.best()

    def freeze(self) -> None:
        """From now on no job may end later than it does or is due, so only moves have a cost."""
        self._encoding.freeze()
        self._encoding.return_to_best(self._search)

    def cool(
        self,
        params: AnnealingParams,
        work: int,
        deadline: Deadline,
        replicas: int = 1,
        goal: int = -1,
    ) -> bool:
        """Anneal for so much `work`, or until the late weight is down to `goal`.

        Each of the `replicas` does that work in a thread of its own, and the best is kept.
        Returns whether it gained anything that the energy counts.
        """
        encoding, before = self._encoding, self._encoding.score()
        self._reset(params, goal)
        states = [encoding.state, *map(encoding.replica, range(1, replicas))]
        began, slices = int(states[0].control[0]["work"]), max(_TEMPERATURES, work // _MOST_SLICE)
        with ThreadPoolExecutor(replicas, "retakt-annealing") as threads:
            # They keep in step, so their speeds change no result.
            for number in range(slices):
                if deadline.passed or any(encoding.score(state).late <= goal for state in states):
                    break
                temperature = params.temperature * params.cooling ** (number / slices)
                for state in states:
                    state.control["temperature"] = temperature
                until = began + work * (number + 1) // slices
                others = [threads.submit(self._search, state, until) for state in states[1:]]
                self._search(states[0], until)
                for other in others:
                    other.result()
        encoding.state = min(states, key=encoding.score)
        counted = 3 if params.per_timing else 2
        return encoding.score()[:counted] != before[:counted]

    def _reset(self, params: AnnealingParams, goal: int) -> None:
        self._encoding.return_to_best(self._search)
        state = self._encoding.state
        control = state.control[0]
        for name, value in asdict(params).items():
            control[name] = -1 if value is None else value
        if control["steady"]:  # Being late has a cost instead.
            control["step"] = -1
        control["per_cost"] /= self._cost_unit
        control["per_timing"] /= self._units
        control["goal"], control["limit"], state.prices[:] = goal, math.inf, params.price


def _price(periods: Fraction) -> Fraction:
    bounded = periods and min(max(periods, Fraction(1, _MOST_PRICE)), Fraction(_MOST_PRICE))
    return bounded.limit_denominator(_MOST_PRICE)
