"""MaxSL on more and more jobs, until it is exact."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from retakt_solver.bounds.contention import by_contention, near
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.milp.assignment import entries
from retakt_solver.milp.highs import Outcome
from retakt_solver.milp.max_sl import MaxSL
from retakt_solver.objectives.incumbent import Incumbent


def max_sl_model(incumbent: Incumbent, meanwhile: Callable[[], None]) -> None:
    """HiGHS takes one core, and the steps that run `meanwhile` another.

    Either stops the other only when nothing is left to find, so their speeds change no result.
    """
    exact, fluid = _scope(incumbent)
    if not exact:
        return
    model = MaxSL(incumbent.best, exact, fluid, incumbent.covers)
    model.seed = incumbent.round  # Its time varies widely with that, so no round repeats one.
    stop, deadline = incumbent.stop, incumbent.deadline.share(1)

    def solve() -> tuple[Outcome, PartialSchedule]:
        outcome, schedule = model.solve(None, deadline, stop)
        if outcome.bound >= stop.enough and not deadline.passed:
            incumbent.interrupt()
        return outcome, schedule

    thread = ThreadPoolExecutor(1, "retakt-max-sl")
    try:
        solving = thread.submit(solve)
        meanwhile()
        if not incumbent.decided:
            _take_over(incumbent, *solving.result(), set(model.late()))
    finally:
        deadline.end()
        thread.shutdown(wait=False)
        incumbent.interrupted = False


def _scope(incumbent: Incumbent) -> tuple[list[Job], list[Job]]:
    """The exact and the fluid jobs. The first model has only a few, and each later one more."""
    params, jobs, growth = incumbent.context.params.service, incumbent.jobs, 3**incumbent.round
    missing = set(incumbent.missing())
    count = len(missing) + max(params.exact_jobs, params.exact_growth * growth)
    if count < len(jobs):
        jobs = near(jobs, missing, growth)
    if not incumbent.can_build(sum(map(entries, jobs))):
        return [], []
    if count < len(jobs):
        jobs = by_contention(incumbent.part, jobs, missing)
    return jobs[:count], jobs[count:] if incumbent.round > 1 else []


def _take_over(
    incumbent: Incumbent, outcome: Outcome, schedule: PartialSchedule, late: set[Job]
) -> None:
    incumbent.add_outcome(outcome)
    if outcome.solved and incumbent.weigh(late) < incumbent.weight:
        for job, runs in incumbent.best.runs.items():
            if job not in schedule.runs and job not in late and schedule.room.holds(job, runs):
                schedule.place(job, runs)
        incumbent.add_schedule(schedule)
