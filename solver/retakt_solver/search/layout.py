"""A schedule in the making, which is never over capacity."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from retakt_solver.model.problem import Runs
from retakt_solver.rules import shapes
from retakt_solver.search.parts import Job, Part


class Span(NamedTuple):
    """Periods that a job may use together, with the least and the most units in each."""

    least: dict[int, int]
    most: dict[int, int]

    def holds(self, runs: Runs) -> bool:
        least, most = self
        return least.keys() == runs.keys() and all(least[t] <= runs[t] <= most[t] for t in runs)


class _Rooms(dict[int, int]):
    """Only the periods that the search visits take any memory."""

    def __init__(self, part: Part) -> None:
        self._part = part

    def __missing__(self, period: int) -> int:
        room = self[period] = self._part.room(period)
        return room


class Layout:
    """The runs of some of a part's jobs, with the room and the jobs' loads in each period."""

    def __init__(self, part: Part, runs: Mapping[Job, Runs] | None = None) -> None:
        self.part, self.guard = part, part.lanes.guard
        self.runs: dict[Job, Runs] = {}
        self.rooms = _Rooms(part)
        self.loads: defaultdict[int, dict[Job, int]] = defaultdict(dict)
        for job, own in (runs or {}).items():
            self.place(job, own)

    def place(self, job: Job, runs: Runs) -> None:
        self.runs[job] = runs
        for period, units in runs.items():
            load = self.loads[period][job] = units * job.unit
            self.rooms[period] -= load

    def remove(self, job: Job) -> Runs:
        runs = self.runs.pop(job)
        for period in runs:
            self.rooms[period] += self.loads[period].pop(job)
        return runs

    def holds(self, job: Job, runs: Runs) -> bool:
        """Whether there is room for runs that an empty plant could make."""
        guard = self.guard
        for period, units in runs.items():
            if (self.rooms[period] - units * job.unit) & guard != guard:
                return False
        return True

    def offer(self, job: Job, runs: Runs) -> bool:
        """Place runs from elsewhere, if they are valid and there is room."""
        part = self.part
        if shapes.fault(part.capacity, job.order, runs, job.release) or max(runs) > part.last:
            return False
        if any(part.units(job, self.rooms[period]) < n for period, n in runs.items()):
            return False
        self.place(job, runs)
        return True

    def fit(self, job: Job, starts: Iterable[int], end: int) -> Runs | None:
        """Runs in free room from the first of `starts` that has any, finishing by `end`."""
        if job.whole:
            rooms, guard, load = self.rooms, self.guard, job.left * job.unit
            for start in starts:
                if (rooms[start] - load) & guard == guard:
                    return {start: job.left}
            return None
        for least, most in self.spans(job, starts, end):
            return fill(least, most, job.left - sum(least.values()))
        return None

    def earliest(self, job: Job, end: int) -> Runs | None:
        """The runs in free room that start first, which also finish first."""
        return self.fit(job, range(job.release, end + 1), end)

    def latest(self, job: Job) -> Runs | None:
        """On-time runs in free room that make the job as late as they can."""
        for start in range(job.due, job.release - 1, -1):
            if job.whole:
                if runs := self.fit(job, (start,), job.due):
                    return runs
            elif options := list(self.spans(job, (start,), job.due)):
                least, most = options[-1]
                runs = fill(least, dict(reversed(most.items())), job.left - sum(least.values()))
                return dict(sorted(runs.items()))
        return None

    def spans(self, job: Job, starts: Iterable[int], end: int) -> Iterator[Span]:
        """Every span with room for the job, from ascending `starts` and the shortest first."""
        part, rooms, blocked = self.part, self.rooms, 0
        for start in starts:
            if start <= blocked or not part.units(job, rooms[start]):
                continue
            shape = part.shape(job, start)
            if shape is None:  # It would pass the horizon, as it would from any later start.
                return
            most: dict[int, int] = {}
            spare, slack = job.left, -job.left
            for period, least in shape.items():
                if period > end:
                    if slack < 0:  # A later start has still less room by `end`.
                        return
                    break
                units = most[period] = part.units(job, rooms[period])
                if not units and slack < 0:  # A later start must pass this full period too.
                    blocked = period
                spare -= least
                slack += units
                if units < least or spare < 0:
                    break
                if slack >= 0:
                    yield Span({t: max(shape[t], n - slack) for t, n in most.items()}, {**most})

    def copy(self) -> "Layout":
        twin = Layout(self.part)
        twin.runs.update(self.runs)
        twin.rooms.update(self.rooms)
        twin.loads.update((period, dict(loads)) for period, loads in self.loads.items())
        return twin

    def by_id(self) -> dict[str, Runs]:
        return {job.order.id: runs for job, runs in self.runs.items()}

    def earliness(self) -> int:
        """The least `max_earliness` that allows these runs."""
        return max((job.due - min(runs) for job, runs in self.runs.items()), default=0)

    def missing(self) -> list[Job]:
        return [job for job in self.part.jobs if job not in self.runs]

    def late_weight(self) -> int:
        """The weight of the jobs that are late or have no runs."""
        runs = self.runs
        return sum(j.weight for j in self.part.jobs if j not in runs or max(runs[j]) > j.due)


def fill(least: Mapping[int, int], most: Mapping[int, int], spare: int) -> dict[int, int]:
    """Give each period of `most` its least portion, then `spare` more units in that order."""
    runs = {}
    for period, units in most.items():
        extra = min(spare, units - least[period])
        runs[period] = least[period] + extra
        spare -= extra
    return runs
