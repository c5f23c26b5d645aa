"""Each cover is a knapsack problem: which jobs are the lightest that relieve it?"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import ge

from retakt_solver.instance.covers import Cover, shares_by_job
from retakt_solver.instance.jobs import Job


def dantzig_bound(cover: Cover) -> int:
    """The late weight that a cover takes even if a part of a job could be late."""
    shares, short, weight = cover.shares, cover.excess, 0
    weights = {job.weight for job in shares}
    scale = max(weights, default=1) ** 2  # Enough to keep unequal ratios apart in integers.
    for job in sorted(shares, key=lambda job: shares[job] * scale // job.weight, reverse=True):
        if shares[job] >= short:
            part = -(-job.weight * short // shares[job])
            return weight + (job.weight if len(weights) == 1 else part)
        short -= shares[job]
        weight += job.weight
    return weight


def disjoint_bound(covers: Iterable[Cover]) -> int:
    """A bound on the late weight. Covers that share no job each need their own late jobs."""
    bound, taken = 0, set[Job]()
    weighed = [(dantzig_bound(cover), cover) for cover in covers]
    for weight, cover in sorted(weighed, key=lambda pair: (-pair[0], len(pair[1].shares))):
        if taken.isdisjoint(cover.shares):
            taken.update(cover.shares)
            bound += weight
    return bound


def greedy_late(covers: Sequence[Cover]) -> list[Job]:
    """Late jobs that meet every cover: each time, the one that helps most for its weight."""
    short = [cover.excess for cover in covers]
    shares = shares_by_job(covers)

    def use(job: Job) -> float:
        gains = (min(n, short[i]) / covers[i].excess for i, n in shares[job] if short[i] > 0)
        return sum(gains) / job.weight

    # A job's use only falls, so one that is still on top after a fresh look is the best.
    heap = [(-use(job), -job.size, number, job) for number, job in enumerate(shares)]
    heapq.heapify(heap)
    late = []
    while heap and max(short) > 0:
        was, size, number, job = heapq.heappop(heap)
        if (now := -use(job)) > was:
            heapq.heappush(heap, (now, size, number, job))
            continue
        late.append(job)
        for i, share in shares[job]:
            short[i] -= share
    for job in sorted(late, key=lambda job: (-job.weight, job.size)):
        if all(short[i] + share <= 0 for i, share in shares[job]):
            late.remove(job)
            for i, share in shares[job]:
                short[i] += share
    return late


def undominated(covers: Sequence[Cover], most: int) -> Iterator[Job]:
    """The jobs that some lightest choice is made of, if one weighs at most `most`.

    Of jobs with the same weight in the same covers, one with larger shares can take the place of
    one with smaller. So a job is of no use once as many as can be late are at least as large.
    """
    kinds: defaultdict[tuple[int, ...], list[tuple[list[int], Job]]] = defaultdict(list)
    for job, shares in shares_by_job(covers).items():
        kinds[job.weight, *(i for i, _ in shares)].append(([n for _, n in shares], job))
    for (weight, *_), kind in kinds.items():
        kind.sort(key=lambda entry: (entry[0], entry[1].size), reverse=True)
        count = most // weight
        if count:
            least = [min(column) for column in zip(*(s for s, _ in kind[:count]), strict=True)]
            yield from (job for _, job in kind[:count])
            yield from (job for own, job in kind[count:] if not all(map(ge, least, own)))
