"""The form in which bounds and models tell each other who must be late."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from retakt_solver.instance.jobs import Job


@dataclass(frozen=True, slots=True)
class Cover:
    """In every valid schedule, the `shares` of the late jobs add up to `excess` or more."""

    shares: Mapping[Job, int]
    excess: int

    def is_met(self, late: Iterable[Job]) -> bool:
        return sum(self.shares.get(job, 0) for job in late) >= self.excess


def shares_by_job(covers: Sequence[Cover]) -> dict[Job, list[tuple[int, int]]]:
    """Each job's (index of a cover, share in it)."""
    shares: defaultdict[Job, list[tuple[int, int]]] = defaultdict(list)
    for index, cover in enumerate(covers):
        for job, share in cover.shares.items():
            shares[job].append((index, share))
    return shares
