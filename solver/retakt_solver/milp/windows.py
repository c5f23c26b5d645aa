"""The window model: each job takes one span of consecutive periods within its window, or none."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from retakt_solver.milp.model import Model, Variable
from retakt_solver.problem import Runs
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job

_ROW_SCALE = 100


@dataclass(frozen=True, slots=True)
class Span:
    """Periods that a job may use together, with the least and the most units in each."""

    least: Mapping[int, int]
    most: Mapping[int, int]


def spans(layout: Layout, job: Job, starts: range, end: int) -> Iterator[Span]:
    """Every span that has room for the job in the layout (Sawik's equations 3 to 9)."""
    part = layout.part
    for start in starts:
        if job.whole:
            if runs := layout.fit(job, (start,), end):
                yield Span(runs, runs)
            continue
        shape = part.shape(job, start) or {}
        most: dict[int, int] = {}
        for period, portion in shape.items():
            most[period] = part.units(job, layout.rooms[period])
            if period > end or most[period] < portion or sum(shape[t] for t in most) > job.left:
                break
            if (slack := sum(most.values()) - job.left) >= 0:
                yield Span({t: max(shape[t], units - slack) for t, units in most.items()}, {**most})


class WindowModel:
    """Places jobs in the room that a layout leaves. The caller adds the objective."""

    def __init__(self, layout: Layout) -> None:
        self.model = Model()
        self.layout = layout
        self.choices: dict[Job, list[tuple[Span, Variable]]] = {}
        self.extras: dict[Job, dict[int, Variable]] = {}
        self._units: defaultdict[int, list[tuple[Job, int, Variable]]] = defaultdict(list)

    def add(self, job: Job, options: list[Span], start: Runs | None, whole_units: bool) -> Variable:
        """Add a job with its runs in the warm start. Returns the binary for having no runs."""
        taken = next((span for span in options if start and span.least.keys() == start.keys()), None)
        choices = self.choices[job] = [(s, self.model.binary(s is taken)) for s in options]
        for span, chosen in choices:
            for period, units in span.least.items():
                self._units[period].append((job, units, chosen))
        extra = {t: n - taken.least[t] for t, n in start.items()} if start and taken else {}
        self._portions(job, extra, whole_units)
        out = self.model.binary(taken is None)
        self.model.equal([(1, out), *((1, chosen) for _, chosen in choices)], 1)
        return out

    def add_fluid(self, job: Job, periods: list[int], start: Runs | None) -> Variable:
        """Add a job that may be spread over `periods` in any way, which relaxes the model."""
        shares = [self.model.amount((start or {}).get(t, 0) / job.left, 1) for t in periods]
        for period, share in zip(periods, shares, strict=True):
            self._units[period].append((job, job.left, share))
        out = self.model.binary(start is None)
        self.model.equal([(1, out), *((1, share) for share in shares)], 1)
        return out

    def stage_capacity(self) -> None:
        """Sawik's equation 13, for the stages and periods that the jobs could overload."""
        lanes = self.layout.part.lanes
        for period, entries in self._units.items():
            for lane, room in enumerate(lanes.ticks(self.layout.rooms[period])):
                users = {job: job.left * job.ticks[lane] for job, _, _ in entries}
                if sum(users.values()) > room:
                    terms = (
                        (_ROW_SCALE * units * job.ticks[lane] / room, variable)
                        for job, units, variable in entries
                        if job.ticks[lane]
                    )
                    self.model.at_most(terms, _ROW_SCALE)

    def runs(self) -> dict[Job, Runs]:
        """The solution in whole units. It may be a little over capacity."""
        found: dict[Job, Runs] = {}
        for job, choices in self.choices.items():
            for span, chosen in choices:
                if chosen.value > 0.5:
                    found[job] = self._rounded(job, span)
        return found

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
