"""How much each round of the search for objective 1 may do. No budget is in seconds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from retakt_solver.milp.relaxation import QUICK, Scope
from retakt_solver.search.parts import Job

_FEW_JOBS = 25
"""So few are all solid from the first round on."""

_LAST_LEVEL = 10
_MOST_DIVES = 4
_LAST_FLUID = 5
"""Fewer are not left fluid: in a full plant, even a tiny job may fit no single period."""

_HELD_SIZES = 0.05, 0.1, 0.2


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

    def retry(self, jobs: int, coupling: int) -> int:
        """Packing work between two MILPs, which are quick where few stages bind."""
        return 130 * jobs * coupling << self.level

    def descent(self, jobs: int) -> int:
        return max(60 * min(jobs, 50) ** 2, 200 * jobs) << self.level

    @property
    def seeds(self) -> range:
        return range(3 << self.level, 5 << self.level)

    def scope(self, jobs: Sequence[Job], missing: Sequence[Job]) -> Scope:
        """The jobs near those without room. Each round reaches further and has more solid."""
        near = _near(jobs, missing, self.level)
        core = set(_near(near, missing, max(0, self.level - 2)))
        size = 0.4 / (1 << self.level)
        least = 0 if len(core) <= _FEW_JOBS or self.whole_units else size
        solid = {j: None for j in near if j.size >= (least if j in core else max(size, 0.2))}
        fluid = [job for job in near if job not in solid]
        useful = sum(job.weight for job in missing) if self.level in (1, 2) else 0
        return Scope(list(solid), fluid, self.nodes, self.whole_units, useful)

    def dives(self, jobs: Sequence[Job], missing: Sequence[Job]) -> Iterator[Scope]:
        """The models of a relax-and-fix: wider than `scope`, and each with more jobs solid."""
        near, size = _near(jobs, missing, self.level + 1), 0.4 / (1 << self.level)
        fluid = [job for job in near if job.size < size]
        for _ in range(_MOST_DIVES):
            if fluid:
                size = max(job.size for job in fluid) / 3
                if sum(job.size < size for job in fluid) < _LAST_FLUID:
                    size = 0
                fluid = [job for job in fluid if job.size < size]
                yield Scope([job for job in near if job.size >= size], fluid, QUICK)

    def loosenings(self, scope: Scope) -> Iterator[Scope]:
        """A last dive again, with ever fewer jobs held."""
        for size in () if scope.fluid else _HELD_SIZES:
            held = {job: runs for job, runs in scope.held.items() if job.size >= size}
            if len(held) < len(scope.held):
                scope = replace(scope, held=held, nodes=5 * QUICK)
                yield scope


def _near(jobs: Sequence[Job], missing: Sequence[Job], level: int) -> list[Job]:
    """The jobs whose windows begin and end within a margin of a missing job's."""
    first, last = min(job.release for job in jobs), max(job.due for job in jobs)
    periods: set[int] = set()
    for release, due in {(job.release, job.due) for job in missing}:
        margin = ((due - release + 4) << level) // 2
        periods.update(range(max(first, release - margin), min(last, due + margin) + 1))
    return [job for job in jobs if job.release in periods and job.due in periods]
