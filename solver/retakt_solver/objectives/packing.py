"""The methods for a part that is a bin packing problem: each job is one run, in one period."""

import random

from retakt_solver.heuristics.construction import add_on_time
from retakt_solver.instance.bin_packing import BinPacking, Pattern, is_item
from retakt_solver.instance.jobs import Job
from retakt_solver.knapsack.depth_first import load_depth_first
from retakt_solver.milp.column_generation import ColumnGeneration, Prices
from retakt_solver.milp.highs import Stop
from retakt_solver.milp.set_packing import SetPacking
from retakt_solver.objectives.incumbent import Incumbent


class Packing:
    """Its methods are steps, which share the bins and the patterns found so far."""

    @classmethod
    def of(cls, incumbent: Incumbent) -> "Packing | None":
        jobs, params = incumbent.jobs, incumbent.context.params.packing
        periods = max(job.due for job in jobs) - min(job.release for job in jobs) + 1
        if len(jobs) > params.most_jobs or not 1 < periods <= params.most_periods:
            return None
        # With many jobs a period, the LP is slow and hardly better than the interval bound.
        if len(incumbent.best.runs) > params.jobs_a_period * periods:
            return None
        if not (all(map(is_item, jobs)) and (compiled := load_depth_first(incumbent.deadline))):
            return None
        return cls(BinPacking(compiled, incumbent.part, jobs, params.columns), incumbent)

    def __init__(self, packing: BinPacking, incumbent: Incumbent) -> None:
        self._packing, self._params = packing, incumbent.context.params.packing
        self._lp, self._draw = ColumnGeneration(packing, self._params), random.Random(0)
        self._weights = [job.weight for job in packing.jobs]
        self._prices: Prices | None = None
        self._tried: tuple[int, set[Job]] | None = None

    def column_generation(self, incumbent: Incumbent) -> None:
        if not self._prices:
            self._prices = self._lp.prices(self._weights, incumbent.stop.enough, incumbent.deadline)
            if self._prices and self._prices.excess > 0:
                incumbent.add_bound(self._prices.bound)
                incumbent.add_covers([self._lp.cover(self._prices)])

    def try_selection(self, incumbent: Incumbent) -> None:
        """A further cover if the LP cannot pack all but the selected jobs; or else a dive."""
        late, deadline = set(incumbent.late), incumbent.deadline
        if incumbent.weigh(late) < incumbent.weight and self._tried != (incumbent.round, late):
            self._tried = incumbent.round, late
            costs = [int(job not in late) for job in self._packing.jobs]
            prices = self._lp.prices(costs, len(costs), deadline)
            if prices and prices.excess > 0:
                incumbent.add_covers([self._lp.cover(prices)])
            else:
                self._offer(incumbent, self._lp.dive(costs, 1, (), self._draw, deadline))

    def dive(self, incumbent: Incumbent) -> None:
        """From nothing, and then from the best schedule less a few of its periods."""
        for number in range(self._params.dives << incumbent.round):
            if incumbent.decided or incumbent.deadline.passed:
                return
            kept = self._packing.patterns(incumbent.best) if number else []
            kept = self._draw.sample(
                kept, max(0, len(kept) - self._draw.randint(*self._params.freed))
            )
            terms = incumbent.stop.enough, kept, self._draw, incumbent.deadline
            self._offer(incumbent, self._lp.dive(self._weights, *terms))

    def set_packing_model(self, incumbent: Incumbent) -> None:
        """Exact up to a late weight that is so near the LP's bound that few patterns allow it."""
        params, deadline, target = self._params, incumbent.deadline, incumbent.stop.target
        most = min(params.patterns << incumbent.round - 1, params.most_patterns)
        nodes, enough = params.model_nodes << 2 * incumbent.round, incumbent.stop.enough
        while self._prices and enough > target and incumbent.can_build(most * params.jobs_a_period):
            if patterns := self._lp.within(self._prices, enough - 1, most, deadline):
                model = SetPacking(self._packing, patterns)
                outcome = model.branch_and_bound(
                    nodes, deadline, Stop(target=target, enough=enough)
                )
                incumbent.add_bound(min(outcome.bound, enough))
                self._offer(incumbent, model.used())
                return
            enough = (target + enough) // 2

    def _offer(self, incumbent: Incumbent, patterns: list[Pattern]) -> None:
        add_on_time(schedule := self._packing.schedule(patterns))
        incumbent.add_schedule(schedule)
