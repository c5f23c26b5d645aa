"""A partial schedule as arrays, and back."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from retakt_solver.heuristics.annealing import arrays
from retakt_solver.heuristics.annealing.arrays import (
    ACCEPTED,
    BEST,
    CURRENT,
    NONE,
    REFERENCE,
    VERSIONS,
    State,
    Table,
)
from retakt_solver.heuristics.annealing.compilation import Search
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.model.problem import Runs

_TICK_BITS = 44
"""Ticks are floats, whose sums are exact up to 53 bits. Finer ones are rounded to the safe side."""

_SCRAMBLE = 0x9E3779B97F4A7C1
_MOST_LINKS = _MOST_OVERLOADS = 64
_EXPONENTIAL = np.array([round(-math.log((n + 0.5) / 1024), 6) for n in range(1024)])


class Score(NamedTuple):
    """Objectives 1, 3 and 4, but for constants. A steady plant has no objective 1."""

    late: float
    cost: float
    timing: float


class Encoding:
    """The `state` of some jobs of a schedule. If it `leaves_out` the late ones, they have no runs.

    Only the periods that the jobs can reach have rows, so a distant order costs nothing.
    """

    def __init__(self, schedule: PartialSchedule, jobs: Sequence[Job], leaves_out: bool) -> None:
        self._schedule, self._part, self._jobs = schedule, schedule.part, jobs
        self._shifts = [max(0, peak.bit_length() - _TICK_BITS) for peak in self._part.peak]
        runs = [schedule.runs.get(job, {}) for job in jobs]
        references = [job.reference or {} for job in jobs]
        if leaves_out:
            pairs = zip(jobs, references, strict=True)
            references = [own if own and max(own) <= job.due else {} for job, own in pairs]
        table = np.zeros(len(jobs), arrays.JOB)
        self._windows(table, None if leaves_out else (*runs, *references))
        loads = self._loads(table)
        shapes, portions, counts = self._shapes(table)
        table["runs"] = counts.cumsum() - counts
        nodes = counts * (table["loads_end"] - table["loads"])
        table["nodes"] = nodes.cumsum() - nodes
        cells = self._cells()
        self.state = State(
            control=np.zeros(1, arrays.CONTROL),
            jobs=table,
            loads=loads,
            shapes=shapes,
            portions=portions,
            runs=np.zeros((counts.sum(), VERSIONS), arrays.RUN),
            scores=np.zeros((len(jobs) + 1, VERSIONS), arrays.SCORE),
            cells=cells,
            prices=np.zeros(len(cells)),
            nodes=np.zeros(nodes.sum(), arrays.NODE),
            chain=np.zeros(_MOST_LINKS, np.int64),
            overloads=np.zeros(_MOST_OVERLOADS, arrays.OVERLOAD),
            unsettled=_set(len(jobs)),
            late=_set(len(jobs)),
            overloaded=_set(len(cells)),
            changed=_set(len(jobs)),
            pending=_set(len(jobs)),
            exponential=_EXPONENTIAL,
        )
        self._write(BEST, runs)
        self._write(REFERENCE, references)
        self._given = self.state.runs[:, BEST].copy(), self.state.scores["count"][:-1, BEST].copy()

    def best(self) -> PartialSchedule:
        state, schedule = self.state, self._schedule.copy()
        runs, counts = self._given
        changed = np.logical_or.reduceat(state.runs[:, BEST] != runs, state.jobs["runs"])
        for number in np.flatnonzero(
            changed | (state.scores["count"][:-1, BEST] != counts)
        ).tolist():
            job, first = self._jobs[number], state.jobs["runs"][number]
            rows = state.runs[first : first + state.scores["count"][number, BEST], BEST].tolist()
            if job in schedule.runs:
                schedule.remove(job)
            if rows:
                schedule.place(job, {self._periods[row]: units for row, units, _ in rows})
        return schedule

    def freeze(self) -> None:
        """Each job's window ends where it is due or, if that is later, where its best runs end."""
        state = self.state
        table, counts = state.jobs, state.scores["count"][:-1]

        def ends(version: int) -> Table:
            return state.runs["period"][table["runs"] + counts[:, version] - 1, version]

        table["due"] = table["last"] = np.maximum(table["due"], ends(BEST))
        counts[ends(REFERENCE) > table["last"], REFERENCE] = 0

    def score(self, replica: State | None = None) -> Score:
        """That of the best schedule."""
        state = replica or self.state
        best, steady = state.scores[-1, BEST], state.control[0]["steady"]
        return Score(0 if steady else best["late"], best["cost"], best["timing"])

    def replica(self, number: int) -> State:
        """A copy of the state that makes other random choices."""
        state = State(*(table.copy() for table in self.state))
        state.control["seed"] ^= number * _SCRAMBLE
        return state

    def return_to_best(self, search: Search) -> None:
        """Make the best schedule the current one, and score it afresh."""
        state = self.state
        for table in state.runs, state.scores:
            table[:, ACCEPTED] = table[:, BEST]
        state.pending[:] = _set(len(state.jobs), full=True)
        search(state, 0)
        state.scores[-1] = state.scores[-1, CURRENT]

    def _windows(self, table: Table, known: Sequence[Runs] | None) -> None:
        """Late runs may go to the end of the stretch of periods that their job is in."""
        jobs = self._jobs
        terms = [(j.left, j.release, j.due, j.deadline, j.order.routing.lead) for j in jobs]
        table["left"], release, due, deadline, lead = np.array(terms).T
        last = np.maximum(due, release)
        if known is not None:
            ends = np.array([max(runs, default=0) for runs in known]).reshape(2, -1).max(axis=0)
            margin = 2 + np.ceil([job.size for job in jobs]).astype(np.int64)
            last = np.minimum(np.maximum(last, ends) + margin, deadline)
        origin = (release - lead).min()
        count = last.max() - origin + 2
        opened = np.bincount(release - lead - origin, minlength=count)
        reached = (opened - np.bincount(last + 1 - origin, minlength=count)).cumsum() > 0
        if known is not None:
            gaps = origin + np.flatnonzero(~reached)
            last = np.minimum(gaps[gaps.searchsorted(release)] - 1, deadline)
        self._periods: list[int] = (origin + np.flatnonzero(reached)).tolist()
        self._offsets = reached.cumsum()[release - origin] - 1 - release
        """What makes a row of each job's periods."""
        # The periods by which a job is late at best are the same in every schedule.
        for field, periods in ("first", release), ("due", due.clip(release, last)), ("last", last):
            table[field] = periods + self._offsets
        table["weight"] = [job.weight for job in jobs]
        table["late_weight"] = table["weight"] * (due >= release)

    def _loads(self, table: Table) -> Table:
        rows: list[tuple[int, int, int]] = []
        ranges = {}
        for routing, job in {job.order.routing: job for job in self._jobs}.items():
            ranges[routing] = len(rows), len(rows) + len(job.loads)
            for load, (offset, ticks, setup) in zip(job.loads, job.offsets, strict=True):
                shift = self._shifts[load.stage]
                rows.append((offset, -(-ticks >> shift), -(-setup >> shift)))
        table["loads"], table["loads_end"] = np.array(
            [ranges[job.order.routing] for job in self._jobs]
        ).T
        return np.array(rows, arrays.LOAD)

    def _shapes(self, table: Table) -> tuple[Table, Table, Table]:
        """The tables of shapes and their portions, and the most runs of each job."""
        shapes: list[tuple[int, int]] = []
        portions: list[tuple[int, int, bool]] = []
        counts = np.ones(len(table), np.int64)
        table["shapes"] = NONE
        for number, job in enumerate(self._jobs):
            if job.single:
                continue
            table["shapes"][number] = first = len(shapes)
            last, before = int(table["last"][number] - self._offsets[number]), None
            for start in range(job.release, last + 1):
                shape = job.order.shape(start) or {}
                sets_up = job.order.sets_up if job.order.routing.has_setups else lambda *_: False
                own = [(t - start, least, sets_up(t, shape)) for t, least in shape.items()]
                if own != before:
                    portions += (before := own)
                shapes.append((len(portions) - len(own), len(own)))
            counts[number] = max(1, *(count for _, count in shapes[first:]))
        return np.array(shapes, arrays.SHAPE), np.array(portions, arrays.RUN), counts

    def _cells(self) -> Table:
        """The schedule's other jobs stay where they are."""
        part, own = self._part, set(self._jobs)
        others = PartialSchedule(
            part, {j: r for j, r in self._schedule.runs.items() if j not in own}
        )
        stages = list(enumerate(self._shifts))
        cells = np.zeros(len(self._periods) * len(stages), arrays.CELL)
        free = [others.free(stage, t) >> shift for t in self._periods for stage, shift in stages]
        cells["head"], cells["free"], cells["offered"] = NONE, free, free
        size = math.fsum([min(job.size, 1) for job in self._jobs]) / len(self._jobs)
        scales = [1 / max(1, size * (part.peak[stage] >> shift)) for stage, shift in stages]
        cells["scale"] = scales * len(self._periods)
        return cells

    def _write(self, version: int, runs: Sequence[Runs]) -> None:
        table, jobs = self.state.jobs, self._jobs
        counts = self.state.scores["count"][:-1, version] = np.array([len(own) for own in runs])
        listed = chain.from_iterable(
            (t, own[t], job.single or job.order.sets_up(t, own))
            for job, own in zip(jobs, runs, strict=True)
            for t in sorted(own)
        )
        periods, units, setups = np.fromiter(listed, np.int64).reshape(-1, 3).T
        rows = np.repeat(table["runs"] - counts.cumsum() + counts, counts) + np.arange(counts.sum())
        target = self.state.runs[:, version]
        target["period"][rows] = periods + np.repeat(self._offsets, counts)
        target["units"][rows], target["sets_up"][rows] = units, setups


def _set(count: int, full: bool = False) -> Table:
    members = np.zeros((count + 1, 2), np.int64)
    if full:
        members[:, 0], members[:, 1] = np.arange(count + 1), np.arange(1, count + 2)
    return members
