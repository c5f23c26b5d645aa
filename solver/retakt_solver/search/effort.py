"""How much each round of the search for objective 1 may do. No budget is in seconds."""

from collections.abc import Sequence
from dataclasses import dataclass

from retakt_solver.milp.relaxation import Scope
from retakt_solver.search.parts import Job

_FEW_JOBS = 25
"""So few are all solid from the first round on."""

_LAST_LEVEL = 10


@dataclass(frozen=True, slots=True)
class Effort:
    level: int

    @property
    def nodes(self) -> int:
        return 200 << 2 * min(self.level, _LAST_LEVEL)

    @property
    def patterns(self) -> int:
        return min(1_000 << self.level, 16_000)

    @property
    def whole_units(self) -> bool:
        return self.level >= 4

    def packing(self, jobs: int) -> int:
        return 500 * jobs << self.level

    def scope(self, jobs: Sequence[Job], missing: Sequence[Job]) -> Scope:
        """The jobs near those without room. Each round reaches further and has more solid."""
        windows = {(job.release, job.due) for job in missing}
        reach = [(a, b, ((b - a + 4) << min(self.level, _LAST_LEVEL)) // 2) for a, b in windows]
        first, last = min(job.release for job in jobs), max(job.due for job in jobs)
        periods = {t for a, b, n in reach for t in range(max(first, a - n), min(last, b + n) + 1)}
        near = [job for job in jobs if job.release in periods and job.due in periods]
        size = 0.4 / (1 << self.level) if len(near) > _FEW_JOBS and not self.whole_units else 0
        solid, fluid = [j for j in near if j.size >= size], [j for j in near if j.size < size]
        return Scope(solid, fluid, self.nodes, self.whole_units)
