"""A layout as arrays, and back."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from retakt_solver.annealing import state as fields
from retakt_solver.annealing.state import BEST, HOME, MOST_LINKS, NONE, State, Table
from retakt_solver.model.problem import Runs
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job

_TICK_BITS = 44
"""Ticks are floats, whose sums are exact up to 53 bits. Finer ones are rounded to the safe side."""

_MOST_COST = 10**6
_LUCK = np.array([round(-math.log((n + 0.5) / 1024), 6) for n in range(1024)])


class Encoding:
    """Jobs without runs are *parked*: they wait in one further period, which has no limit."""

    def __init__(self, layout: Layout, parked: Sequence[Job]) -> None:
        self._layout, self._part = layout, layout.part
        self.jobs = [*layout.runs, *parked]
        self._parks = bool(parked)
        self._periods: list[int] = []
        self._rows: dict[int, int] = {}
        self._lasts: dict[int, int] = {}
        self._choose_periods()
        self._shifts = [max(0, peak.bit_length() - _TICK_BITS) for peak in self._part.peak]
        self.state = self._encode()

    def best(self) -> Layout | None:
        """The best runs, checked in integers. None if rounded ticks made any of them invalid."""
        state, periods, before = self.state, self._periods, self._layout.runs
        kept, counts = state.runs[:, BEST].tolist(), state.counts[:, BEST].tolist()
        layout, changed = Layout(self._part), dict[Job, Runs]()
        for job, at, count in zip(self.jobs, state.jobs["at"].tolist(), counts, strict=True):
            if kept[at][0] < len(periods):
                runs = {periods[row]: units for row, units in kept[at : at + count]}
                if runs == before.get(job):
                    layout.place(job, before[job])
                else:
                    changed[job] = runs
        return layout if all(layout.offer(*entry) for entry in changed.items()) else None

    def spans(self) -> tuple[Table, Table]:
        """The first and the last period of each job's best runs."""
        periods, at = self.state.runs[:, BEST]["period"], self.state.jobs["at"]
        return periods[at], periods[at + self.state.counts[:, BEST] - 1]

    def _choose_periods(self) -> None:
        """Only the stretches that the jobs can reach, so that a distant order costs nothing."""
        ends: dict[int, int] = {}
        for job in self.jobs:
            end = job.due
            if not self._parks:
                end = max(end, *self._layout.runs[job]) + 2 + math.ceil(job.size)
            ends[job.release] = max(end, *job.home or (0,), ends.get(job.release, 0))
        stretches: list[list[int]] = []
        for first, last in sorted(ends.items()):
            if not stretches or first > stretches[-1][1]:
                stretches.append([first, first])
            stretches[-1][1] = min(self._part.last, max(stretches[-1][1], last))
        for first, last in stretches:
            self._periods += range(first, last + 1)
            self._lasts |= dict.fromkeys(range(first, last + 1), len(self._periods) - 1)
        self._rows = {period: row for row, period in enumerate(self._periods)}

    def _encode(self) -> State:
        part, jobs = self._part, self.jobs
        products = {job.order.product: job.ticks for job in jobs}
        rows = self._jobs({product: number for number, product in enumerate(products)})
        runs, counts = self._runs(rows)
        periods = self._members(runs, rows, counts)
        capacities = (part.capacity.ticks(period) for period in self._periods)
        offered = self._rooms([part.lanes.ticks(part.room(period)) for period in self._periods])
        shifted = (zip(own, self._shifts, strict=True) for own in products.values())
        ticks = [[-(-n >> k) for n, k in pairs] for pairs in shifted]
        size = math.fsum(min(job.size, 1) for job in jobs) / len(jobs)
        changed = np.zeros((len(jobs) + 1, 2), np.int64)
        changed[:, 0], changed[:, 1] = range(len(changed)), range(1, len(changed) + 1)
        return State(
            control=self._control(),
            jobs=rows,
            runs=runs,
            counts=counts,
            scores=np.zeros((len(jobs) + 1, 4), fields.SCORE),
            owners=np.repeat(np.arange(len(jobs), dtype=np.int64), rows["rows"]),
            periods=periods,
            members=np.zeros(periods["most"].sum(), np.int64),
            slots=np.zeros(len(runs), np.int64),
            ticks=np.array(ticks, float),
            capacity=self._rooms([[own[stage] for stage in part.stages] for own in capacities]),
            offered=offered,
            room=offered.copy(),
            prices=np.zeros_like(offered),
            typical=size * self._rooms([part.peak])[0],
            loose=np.zeros_like(changed),
            overloaded=np.zeros((len(offered) + 1, 2), np.int64),
            changed=changed,
            chain=np.zeros(MOST_LINKS, np.int64),
            luck=_LUCK,
        )

    def _control(self) -> Table:
        problem, control = self._part.problem, np.zeros(1, fields.CONTROL)
        cost = problem.move_cost and min(max(problem.move_cost, 1 / _MOST_COST), _MOST_COST)
        move, delay = Fraction(cost).limit_denominator(_MOST_COST).as_integer_ratio()
        control["move"], control["delay"] = move, 0 if self._parks else delay
        control["parking"] = len(self._periods) if self._parks else NONE
        return control

    def _jobs(self, products: dict[str, int]) -> Table:
        capacity, rows, at = self._part.capacity, [], 0
        for job in self.jobs:
            product = job.order.product
            first, last = self._rows[job.release], self._lasts[job.release]
            # The periods by which it is late at best are the same in every layout.
            due = min(last, first + max(-1, job.due - job.release))
            needed = most = count = 1
            if not job.whole:
                nominal = capacity.units(product)
                needed = -(-job.left // nominal) if nominal else 1
                most = min(job.order.max_periods, last - first + 1)
                known = len(self._layout.runs.get(job, ())), len(job.home or ())
                count = max(*known, min(2 * needed + min(most, 8) + 2, last - first + 1))
            terms = job.left, due, first, last, products[product], job.whole, needed, most
            lot = min(capacity.lots[product], job.left)
            rows.append((*terms, lot, at, count, job.weight, job.size))
            at += count
        return np.array(rows, fields.JOB)

    def _runs(self, jobs: Table) -> tuple[Table, Table]:
        runs = np.zeros((jobs["rows"].sum(), 4), fields.RUN)
        counts = np.zeros((len(jobs), 4), np.int64)
        rows, beyond = self._rows, self._periods[-1] + 1
        rows = rows | {beyond: len(rows)}
        for version, wanted in (
            (BEST, [self._layout.runs.get(job) or {beyond: job.left} for job in self.jobs]),
            (HOME, [job.home or {} for job in self.jobs]),
        ):
            counts[:, version] = [len(own) for own in wanted]
            listed = [(rows[period], own[period]) for own in wanted for period in sorted(own)]
            runs[_used(jobs, counts[:, version]), version] = np.array(listed, fields.RUN)
        return runs, counts

    def _members(self, runs: Table, jobs: Table, counts: Table) -> Table:
        """Space for twice the runs that each period has, and more."""
        periods = np.zeros(len(self._periods) + 1, fields.PERIOD)
        used = runs[_used(jobs, counts[:, BEST]), BEST]["period"]
        spare = 2 * len(used) // len(periods) + 64
        periods["most"] = 2 * np.bincount(used, minlength=len(periods)) + spare
        periods["most"][-1] += len(jobs)
        periods["at"] = periods["most"].cumsum() - periods["most"]
        return periods

    def _rooms(self, rooms: Sequence[Sequence[int]]) -> Table:
        shifted = [[n >> k for n, k in zip(room, self._shifts, strict=True)] for room in rooms]
        return np.array([*shifted, [math.inf] * len(self._shifts)], float)


def _used(jobs: Table, counts: Table) -> Table:
    """The rows of `runs` that a version fills."""
    return np.repeat(jobs["at"] - counts.cumsum() + counts, counts) + np.arange(counts.sum())
