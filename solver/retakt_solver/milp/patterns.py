"""A bound from counting periods by the set of large jobs that share them.

Where many jobs have one window, MaxSL has every sequence of them to refute. This model has no
sequence: it is the pattern model of cutting stock (Gilmore and Gomory, 1961), with portions.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from operator import sub
from typing import NamedTuple

from retakt_solver.instance.jobs import Job
from retakt_solver.instance.parts import Part
from retakt_solver.milp.program import Program, Variable, share

Ticks = tuple[int, ...]
"""By stage."""


class Piece(NamedTuple):
    """What a job takes at its main lag. To leave out its other rows only relaxes the model."""

    least: int
    """The units of its smallest run."""
    runs: int
    """The most that it has."""
    unit: Ticks


class _Pattern(NamedTuple):
    room: Ticks
    """Of the periods that it is for."""
    jobs: tuple[Job, ...]
    spare: Ticks
    """What the jobs' smallest runs leave."""


class Patterns:
    """Every set of the first jobs that fits a period, for as many jobs as make `most` variables."""

    def __init__(self, part: Part, jobs: Iterable[Job], periods: range, most: int) -> None:
        """The jobs' windows, shifted by their main lags, lie within the `periods`."""
        self.part, self.rooms = part, Counter(map(part.room, periods))
        self.all = [_Pattern(room, (), room) for room in self.rooms]
        self.pieces: dict[Job, Piece] = {}
        for job in jobs:
            piece, grown = self._with(job)
            split = {j for j, own in (*self.pieces.items(), (job, piece)) if own.least < j.left}
            most -= sum(1 + len(split.intersection(pattern.jobs)) for pattern in grown)
            if most < 0:
                break
            self.pieces[job] = piece
            self.all += grown

    def _with(self, job: Job) -> tuple[Piece, list[_Pattern]]:
        part, lag = self.part, self.part.main_lag(job)
        spans = part.spans(job, job.due)
        least = min(units for span in spans for units in span.least.values())
        sets_up = job.single or all(span.setups == span.least.keys() for span in spans)
        unit, load = [0] * len(part.stages), [0] * len(part.stages)
        for stage, _, ticks, setup in (row for row in job.loads if row.lag == lag):
            unit[stage], load[stage] = ticks, least * ticks + setup * sets_up
        rooms = {part.room(period - lag) for span in spans for period in span.least}
        grown = (
            _Pattern(room, (*jobs, job), tuple(map(sub, spare, load)))
            for room, jobs, spare in self.all
            if room in rooms
        )
        piece = Piece(least, max(len(span.least) for span in spans), tuple(unit))
        return piece, [pattern for pattern in grown if min(pattern.spare) >= 0]


class PatternModel(Program):
    """The least late weight of the jobs in the patterns."""

    presolves = False

    def __init__(self, patterns: Patterns) -> None:
        super().__init__()
        self.pieces = patterns.pieces
        self.u = {job: self.variable("u", 1) for job in self.pieces}
        self.z = {p: self.variable("z", 0, patterns.rooms[p.room]) for p in patterns.all}
        """How many periods have a pattern."""
        self.y: defaultdict[Job, list[Variable]] = defaultdict(list)
        """The share of a job that the periods of each pattern make above its smallest runs."""
        self.capacity_constraints(patterns.part)
        self.period_constraints(patterns.rooms)
        self.order_allocation_constraints()
        self.minimise((job.weight, u) for job, u in self.u.items())

    def capacity_constraints(self, part: Part) -> None:
        for pattern, z in self.z.items():
            split = (job for job in pattern.jobs if self.pieces[job].least < job.left)
            extras = {job: self.variable("y", 0, whole=False) for job in split}
            for stage, (spare, peak) in enumerate(zip(pattern.spare, part.peak, strict=True)):
                loads = ((j.left * self.pieces[j].unit[stage], y) for j, y in extras.items())
                if terms := [(ticks / peak, y) for ticks, y in loads if ticks]:
                    self.constrain("capacity", [*terms, (-share(spare, peak), z)], most=0)
            for job, y in extras.items():
                self.y[job].append(y)

    def period_constraints(self, rooms: Mapping[Ticks, int]) -> None:
        for room, count in rooms.items():
            self.constrain(
                "period", [(1, z) for p, z in self.z.items() if p.room == room], most=count
            )

    def order_allocation_constraints(self) -> None:
        """A job that is on time is made in full, in no more runs than it may have."""
        for job, (least, runs, _) in self.pieces.items():
            u, counts = self.u[job], [z for pattern, z in self.z.items() if job in pattern.jobs]
            made = [*((share(least, job.left), z) for z in counts), *((1, y) for y in self.y[job])]
            self.constrain("order_completion", [(1, u), *made], least=1)
            self.constrain("runs", [(runs, u), *((1, z) for z in counts)], most=runs)
