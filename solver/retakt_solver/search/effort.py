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

    @property
    def repair(self) -> int:
        """Packing work on a layout as it is, before its small jobs are poured afresh."""
        return 30_000 << self.level

    def packing(self, jobs: int) -> int:
        return 400 * jobs << self.level

    def episode(self, jobs: int) -> int:
        """Annealing work in one mood."""
        return min(jobs * min(50 * jobs, 1_500), 1_000_000) << self.level

    @property
    def episodes(self) -> int:
        return 2 << self.level

    def scope(self, jobs: Sequence[Job], missing: Sequence[Job]) -> Scope:
        """The jobs near those without room. Each round reaches further and has more solid."""
        near = _near(jobs, missing, self.level)
        core = set(_near(near, missing, max(0, self.level - 2)))
        size = 0.25 / (1 << self.level)
        least = 0 if len(core) <= _FEW_JOBS or self.whole_units else size
        solid = {j: None for j in near if j.size >= (least if j in core else max(size, 0.2))}
        fluid = [job for job in near if job not in solid]
        return Scope(list(solid), fluid, self.nodes, self.whole_units)


def _near(jobs: Sequence[Job], missing: Sequence[Job], level: int) -> list[Job]:
    """The jobs whose windows begin and end within a margin of a missing job's."""
    first, last = min(job.release for job in jobs), max(job.due for job in jobs)
    periods: set[int] = set()
    for release, due in {(job.release, job.due) for job in missing}:
        margin = ((due - release + 4) << level) // 2
        periods.update(range(max(first, release - margin), min(last, due + margin) + 1))
    return [job for job in jobs if job.release in periods and job.due in periods]
