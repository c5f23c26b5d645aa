"""A schedule in the making, which is never over capacity."""

from collections.abc import Iterable, Iterator, Mapping

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.parts import Part
from retakt_solver.instance.room import Room, Span
from retakt_solver.model.problem import Runs


class PartialSchedule:
    """The runs of some of a part's jobs, and the room that they leave."""

    def __init__(self, part: Part, runs: Mapping[Job, Runs] | None = None) -> None:
        self.part = part
        self.runs: dict[Job, Runs] = {}
        self.room = Room(len(part.stages), part.offered.__getitem__)
        for job, own in (runs or {}).items():
            self.place(job, own)

    def free(self, stage: int, period: int) -> int:
        return self.room[period * self.room.width + stage]

    def place(self, job: Job, runs: Runs) -> None:
        self.runs[job] = runs
        self.room.take(job, runs)

    def remove(self, job: Job) -> Runs:
        runs = self.runs.pop(job)
        self.room.take(job, runs, -1)
        return runs

    def offer(self, job: Job, runs: Runs) -> bool:
        """Place runs from elsewhere, if they are valid and there is room."""
        if runs != job.reference and job.order.fault(runs, job.release):
            return False
        if max(runs) > job.deadline or not self.room.holds(job, runs):
            return False
        self.place(job, runs)
        return True

    def spans(self, job: Job, starts: Iterable[int], end: int) -> Iterator[Span]:
        return self.room.spans(job, starts, end)

    def earliest(self, job: Job, end: int) -> Runs | None:
        """The runs in free room that start first, and finish by `end`."""
        return self.room.fit(job, range(job.release, end + 1), end)

    def latest(self, job: Job) -> Runs | None:
        """On-time runs in free room that make the job as late as they can."""
        starts = range(job.due, job.release - 1, -1)
        if job.single:
            return self.room.fit(job, starts, job.due)
        spans = (span for t in starts for span in reversed([*self.spans(job, (t,), job.due)]))
        return next(filter(None, (self.room.fill(job, s, reversed(s.least)) for s in spans)), None)

    def copy(self) -> "PartialSchedule":
        twin = PartialSchedule(self.part)
        twin.runs.update(self.runs)
        twin.room.update(self.room)
        return twin

    def by_id(self) -> dict[str, Runs]:
        return {job.order.id: runs for job, runs in self.runs.items()}

    def earliness(self) -> int:
        """The least `max_earliness` that allows these runs."""
        return max((job.due - min(runs) for job, runs in self.runs.items()), default=0)

    def missing(self) -> list[Job]:
        return [job for job in self.part.jobs if job not in self.runs]

    def cost(self) -> int:
        return sum(self.part.costs.of(job, runs) for job, runs in self.runs.items())

    def late_weight(self) -> int:
        """The weight of the jobs that are late or have no runs."""
        runs = self.runs
        return sum(j.weight for j in self.part.jobs if j not in runs or max(runs[j]) > j.due)
