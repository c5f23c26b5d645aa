"""The lightest late jobs that meet every cover: a multidimensional knapsack problem."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from operator import ge

from retakt_solver.deadline import Deadline
from retakt_solver.instance.covers import Cover, shares_by_job
from retakt_solver.instance.jobs import Job
from retakt_solver.milp.program import ROW_SCALE, Program, Variable


def lightest_late(
    covers: Sequence[Cover], start: Collection[Job], nodes: int, deadline: Deadline
) -> tuple[int, list[Job]]:
    """A bound on the late weight, and the lightest late jobs found. `start` meets the covers."""
    program, known = Program(), set(start)
    jobs = dict.fromkeys([*start, *_undominated(covers, sum(job.weight for job in start))])
    late = {job: program.variable("u", job in known) for job in jobs}
    cover_constraints(program, late, covers)
    program.minimise((job.weight, u) for job, u in late.items())
    outcome = program.branch_and_bound(nodes, deadline)
    return outcome.bound, [job for job, u in late.items() if u.value > 0.5]


def cover_constraints(
    program: Program, late: Mapping[Job, Variable], covers: Sequence[Cover]
) -> None:
    """Jobs that have no variable in `late` count as on time."""
    for cover in covers:
        shares = ((job, share) for job, share in cover.shares.items() if job in late)
        terms = ((ROW_SCALE * share / cover.excess, late[job]) for job, share in shares)
        program.constrain("cover", terms, least=ROW_SCALE)


def _undominated(covers: Sequence[Cover], most: int) -> Iterator[Job]:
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
