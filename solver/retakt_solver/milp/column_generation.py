"""The LP relaxation of bin packing over patterns (Gilmore and Gomory, 1961).

HiGHS only suggests prices. What follows from them is worked out in integers.
"""

import math
import random
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from retakt_solver.deadline import Deadline
from retakt_solver.instance.bin_packing import BinPacking, Bins, Pattern, patterns_of
from retakt_solver.instance.covers import Cover
from retakt_solver.knapsack.depth_first import Array
from retakt_solver.milp.highs import GrowingLP
from retakt_solver.params import PackingParams

_UNIT = 2**32
"""The price of the dearest job."""
_TOLERANCE = 1e-6


@dataclass(frozen=True, slots=True)
class Prices:
    """Whatever they are, the on-time jobs are worth no more than the best patterns of all bins."""

    jobs: Array
    bins: Mapping[Bins, int]
    """No pattern is worth more."""
    excess: int
    """What all the jobs are worth, above all the bins. Late jobs make up for that."""
    unit: Fraction
    """The cost that a price of 1 stands for. No job's price stands for more than its cost."""

    @property
    def bound(self) -> int:
        """The Lagrangian bound on the cost of the late jobs."""
        return math.ceil(self.excess * self.unit)


class ColumnGeneration:
    """Each job is in a pattern or late, and no more patterns are used than there are bins."""

    def __init__(self, packing: BinPacking, params: PackingParams) -> None:
        self.packing, self._params = packing, params
        self.patterns: dict[Pattern, None] = {}
        self._rows = {bins: len(packing.jobs) + n for n, bins in enumerate(packing.bins)}
        self._lp = GrowingLP(len(packing.jobs) + len(packing.bins))
        for number in range(len(packing.jobs)):
            self._lp.add_column([number], [1])

    def prices(
        self, costs: Sequence[int], enough: int, deadline: Deadline, fixed: Sequence[Pattern] = ()
    ) -> Prices | None:
        """Those with the best bound on the `costs` of the late jobs, beside the `fixed` patterns.

        It stops once that bound is `enough`, or no pattern would lower the LP's cost.
        """
        placed, used = {n for _, own in fixed for n in own}, Counter(bins for bins, _ in fixed)
        counts = {bins: len(bins.periods) - used[bins] for bins in self.packing.bins}
        unit = Fraction(max(1, *costs), _UNIT)
        most = np.array([0 if n in placed else cost // unit for n, cost in enumerate(costs)])
        self._lp.change(most / _UNIT, [*np.sign(most), *(-count for count in counts.values())])
        best = None
        for _ in range(self._params.rounds):
            if (duals := self._lp.duals(deadline)) is None:
                break
            known, own = len(self.patterns), np.array(duals[: len(most)]) * _UNIT
            # Prices near the best so far swing less, and so need fewer rounds (Wentges, 1997).
            for share in (self._params.smoothing, 0) if best else (0,):
                mixed = share * best.jobs + (1 - share) * own if best else own
                jobs = np.clip(np.rint(mixed), 0, most).astype(np.int64)
                bins = {b: self._price(b, jobs, duals, deadline) for b in counts if counts[b]}
                excess = int(jobs.sum()) - sum(counts[b] * price for b, price in bins.items())
                if not best or excess > best.excess:
                    best = Prices(jobs, bins, excess, unit)
                if len(self.patterns) > known:
                    break
            if len(self.patterns) == known or (best and best.bound >= enough):
                break
        return best

    def cover(self, prices: Prices) -> Cover:
        shares = zip(self.packing.jobs, prices.jobs.tolist(), strict=True)
        return Cover({job: min(n, prices.excess) for job, n in shares if n}, prices.excess)

    def dive(
        self,
        costs: Sequence[int],
        below: int,
        kept: Sequence[Pattern],
        draw: random.Random,
        deadline: Deadline,
    ) -> list[Pattern]:
        """Fix one of the LP's patterns after another, while the cost may still end `below` that.

        It starts from those `kept`. A pattern that rules this out is taken back, a few times.
        """
        fixed, others = list(kept), list[Pattern]()
        free = sum(len(bins.periods) for bins in self.packing.bins) - len(kept)
        for _ in range(self._params.dive * free):
            if not (prices := self.prices(costs, below, deadline, fixed)):
                break
            if prices.bound < below:
                placed = {number for _, numbers in fixed for number in numbers}
                counts = zip(self._lp.values()[len(costs) :], self.patterns, strict=False)
                used = {p: n for n, p in counts if n > _TOLERANCE and not placed.issuperset(p[1])}
                if all(count > 1 - _TOLERANCE for count in used.values()):
                    return [*fixed, *used]
                others = sorted(used, key=lambda p: used[p] * (1 + draw.random()))
                fixed.append(others.pop())
            elif others:
                fixed[-1] = others.pop()
            else:
                break
        return fixed

    def within(self, prices: Prices, cost: int, most: int, deadline: Deadline) -> list[Pattern]:
        """The patterns that a schedule of that `cost` or less needs; none if more than `most`.

        What a pattern is worth less than the best of its bins adds to the Lagrangian bound.
        """
        slack, patterns = cost // prices.unit - prices.excess, list[Pattern]()
        for bins, price in prices.bins.items():
            values, least = prices.jobs[bins.numbers], max(0, price - slack)
            nodes, room = self._params.nodes * 10, most - len(patterns)
            if (choices := bins.knapsack.maximal(values, least, room, nodes, deadline)) is None:
                return []
            patterns += patterns_of(bins, choices)
        return patterns

    def _price(self, bins: Bins, prices: Array, duals: Sequence[float], deadline: Deadline) -> int:
        """The most that a pattern is worth. The best ones join the LP if they lower its cost."""
        best, row = (
            bins.knapsack.best(prices[bins.numbers], 0, self._params.nodes, deadline),
            self._rows[bins],
        )
        for pattern in patterns_of(bins, best.choices):
            gain = sum([duals[number] for number in pattern[1]]) - duals[row]
            if gain > _TOLERANCE and pattern not in self.patterns:
                self.patterns[pattern] = None
                self._lp.add_column([*pattern[1], row], [*[1] * len(pattern[1]), -1])
        return best.bound
