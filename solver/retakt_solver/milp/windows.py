"""The window model: each job takes one span of consecutive periods within its window, or none."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from retakt_solver.milp.model import Model, Variable
from retakt_solver.model.problem import Runs
from retakt_solver.search.layout import Layout, Span
from retakt_solver.search.parts import Job

_ROW_SCALE = 100


class WindowModel:
    """Places jobs in the room that a layout leaves. The caller adds the objective."""

    def __init__(self, layout: Layout) -> None:
        self.model = Model()
        self.layout = layout
        self.choices: dict[Job, list[tuple[Span, Variable]]] = {}
        self.out: dict[Job, Variable] = {}
        """The binary for having no runs."""
        self.extras: dict[Job, dict[int, Variable]] = {}
        self._units: defaultdict[int, list[tuple[Job, int, Variable]]] = defaultdict(list)
        self._flows: list[tuple[Sequence[Job], dict[int, Variable]]] = []
        self._most: defaultdict[int, dict[Job, int]] = defaultdict(dict)

    def add(self, job: Job, spans: Sequence[Span], start: Runs | None, whole_units: bool) -> None:
        """Sawik's equations 3 to 9, by start variables. `start` is the job's warm start."""
        taken = next((span for span in spans if start and span.holds(start)), None)
        choices = self.choices[job] = [(s, self.model.binary(s is taken)) for s in spans]
        for span, chosen in choices:
            for period, units in span.least.items():
                self._units[period].append((job, units, chosen))
                self._most[period][job] = job.left
        extra = {t: n - taken.least[t] for t, n in start.items()} if start and taken else {}
        self._portions(job, extra, whole_units)
        out = self.out[job] = self.model.binary(taken is None)
        self.model.equal([(1, out), *((1, chosen) for _, chosen in choices)], 1)

    def add_fluid(
        self, jobs: Sequence[Job], periods: Sequence[int], start: Mapping[Job, Runs]
    ) -> None:
        """Jobs of one product that may be spread over `periods` in any way: a relaxation."""
        units = sum(job.left for job in jobs)
        shares: dict[int, Variable] = {}
        self._flows.append((jobs, shares))
        terms = []
        for period in periods:
            made = sum(start[job].get(period, 0) for job in jobs if job in start)
            share = shares[period] = self.model.amount(made / units, 1)
            self._units[period].append((jobs[0], units, share))
            self._most[period][jobs[0]] = units
            terms.append((1.0, share))
        for job in jobs:
            out = self.out[job] = self.model.binary(job not in start)
            terms.append((job.left / units, out))
        self.model.at_least(terms, 1)

    def stage_capacity(self) -> None:
        """Sawik's equation 13, for the stages and periods that the jobs could overload."""
        lanes = self.layout.part.lanes
        for period, entries in self._units.items():
            for lane, room in enumerate(lanes.ticks(self.layout.rooms[period])):
                if sum(n * job.ticks[lane] for job, n in self._most[period].items()) > room:
                    terms = (
                        (_ROW_SCALE * units * job.ticks[lane] / room, variable)
                        for job, units, variable in entries
                        if job.ticks[lane]
                    )
                    self.model.at_most(terms, _ROW_SCALE)

    def forbid_overloads(self) -> bool:
        """Cut off a solution that only HiGHS's tolerances let pass. Returns whether it was one."""
        portions = defaultdict(list)
        for job, span, chosen in self._chosen():
            for period, units in span.least.items():
                portions[period].append((job, units, chosen))
        lanes, found = self.layout.part.lanes, False
        for period, together in portions.items():
            for lane, room in enumerate(lanes.ticks(self.layout.rooms[period])):
                if sum(units * job.ticks[lane] for job, units, _ in together) > room:
                    users = [(1, chosen) for job, _, chosen in together if job.ticks[lane]]
                    self.model.at_most(users, len(users) - 1)
                    found = True
        return found

    def late(self) -> list[Job]:
        return [job for job, out in self.out.items() if out.value > 0.5]

    def spans(self) -> dict[Job, Span]:
        return {job: span for job, span, _ in self._chosen()}

    def runs(self) -> dict[Job, Runs]:
        """The solution in whole units. It may be a little over capacity."""
        return {job: self._rounded(job, span) for job, span, _ in self._chosen()}

    def fluid_runs(self) -> dict[Job, Runs]:
        """Each on-time fluid job in the period to which most of its kind still flows."""
        runs: dict[Job, Runs] = {}
        for jobs, shares in self._flows:
            units = sum(job.left for job in jobs)
            flows = {period: units * share.value for period, share in shares.items()}
            for job in sorted(jobs, key=lambda job: -job.left):
                if self.out[job].value < 0.5:
                    period = max(flows, key=flows.__getitem__)
                    flows[period] -= job.left
                    runs[job] = {period: job.left}
        return runs

    def _chosen(self) -> list[tuple[Job, Span, Variable]]:
        return [
            (job, span, chosen)
            for job, choices in self.choices.items()
            for span, chosen in choices
            if chosen.value > 0.5
        ]

    def _portions(self, job: Job, start: Runs, whole_units: bool) -> None:
        """Units above the least portions stay in the chosen span and add up to what is left."""
        ranges: defaultdict[int, list[tuple[int, Variable]]] = defaultdict(list)
        totals = []
        for span, chosen in self.choices[job]:
            if spare := job.left - sum(span.least.values()):
                totals.append((-spare, chosen))
                for period, least in span.least.items():
                    ranges[period].append((-min(spare, span.most[period] - least), chosen))
        extras = self.extras[job] = {}
        for period, limits in ranges.items():
            extra = extras[period] = self.model.amount(start.get(period, 0), job.left, whole_units)
            self.model.at_most([(1, extra), *limits], 0)
            self._units[period].append((job, 1, extra))
        if extras:
            self.model.equal([*((1, extra) for extra in extras.values()), *totals], 0)

    def _rounded(self, job: Job, span: Span) -> Runs:
        extras = self.extras[job]
        exact = {t: n + (extras[t].value if t in extras else 0) for t, n in span.least.items()}
        runs = {period: int(units + 1e-4) for period, units in exact.items()}
        short = max(0, job.left - sum(runs.values()))
        for period in sorted(runs, key=lambda t: runs[t] - exact[t])[:short]:
            runs[period] += 1
        return runs
