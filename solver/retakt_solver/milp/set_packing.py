"""Bin packing as a choice among given patterns."""

from collections import defaultdict
from collections.abc import Sequence

from retakt_solver.instance.bin_packing import BinPacking, Bins, Pattern
from retakt_solver.milp.program import Program, Variable


class SetPacking(Program):
    """The least late weight with these patterns alone."""

    presolves = False

    def __init__(self, packing: BinPacking, patterns: Sequence[Pattern]) -> None:
        super().__init__()
        self.z = {pattern: self.variable("z", 0) for pattern in patterns}
        """Whether a pattern is used."""
        self.u = [self.variable("u", 1) for _ in packing.jobs]
        self.tardy_order_constraints()
        self.period_constraints()
        self.minimise((job.weight, u) for job, u in zip(packing.jobs, self.u, strict=True))

    def tardy_order_constraints(self) -> None:
        """A job is in a pattern, or is tardy."""
        terms = [[(1, u)] for u in self.u]
        for (_, numbers), z in self.z.items():
            for number in numbers:
                terms[number].append((1, z))
        for own in terms:
            self.constrain("tardy_order", own, least=1)

    def period_constraints(self) -> None:
        """A period holds one pattern."""
        terms: defaultdict[Bins, list[tuple[int, Variable]]] = defaultdict(list)
        for (bins, _), z in self.z.items():
            terms[bins].append((1, z))
        for bins, own in terms.items():
            self.constrain("period", own, most=len(bins.periods))

    def used(self) -> list[Pattern]:
        return [pattern for pattern, z in self.z.items() if z.value > 0.5]
