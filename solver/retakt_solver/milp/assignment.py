"""The order assignment model of Sawik's paper. docs/milp.md writes it out.

A job takes one span, which is a set of periods for its runs, or none. Numbers in brackets are
the paper's equations.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from retakt_solver.deadline import Deadline
from retakt_solver.instance.jobs import Job
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.room import Span
from retakt_solver.milp.highs import Outcome, Stop
from retakt_solver.milp.program import NO_STOP, ROW_SCALE, Program, Variable
from retakt_solver.model.problem import Runs

Choice = tuple[Span, Variable]
Cell = tuple[int, int]
"""(stage, period)."""


class Assignment(Program):
    """The rows that all the models share. It places jobs in the room that `around` leaves."""

    def __init__(
        self,
        around: PartialSchedule,
        spans: Mapping[Job, Sequence[Span]],
        start: Mapping[Job, Runs],
    ) -> None:
        """`start` is the warm start."""
        super().__init__()
        self.around = around
        self.x: dict[Job, list[Choice]] = {}
        """Whether a job takes a span."""
        self.y: dict[Job, list[tuple[int, Variable]]] = {}
        """(period, units that a job makes in it above the least portion)."""
        self.u: dict[Job, Variable] = {}
        """Whether a job takes no span."""
        self.load: defaultdict[Cell, list[tuple[int, Variable]]] = defaultdict(list)
        """The ticks that each variable takes of a cell, by the load rule."""
        self.demand = Counter[Cell]()
        """The most that they could come to."""
        for job, own in spans.items():
            self.order_assignment_constraints(job, own, start.get(job))
            self.order_allocation_constraints(job, start.get(job))
            self.tardy_order_constraints(job)
        self.further_orders(start)
        self.capacity_constraints()

    def order_assignment_constraints(
        self, job: Job, spans: Sequence[Span], start: Runs | None
    ) -> None:
        """[3-5]: a job's periods are consecutive, since its binaries stand for whole spans."""
        taken = next((span for span in spans if start and span.holds(start)), None)
        self.x[job] = [(span, self.variable("x", span is taken)) for span in spans]

    def order_allocation_constraints(self, job: Job, start: Runs | None) -> None:
        """[6-9]: the units above the least portions lie in the chosen span, and make up the rest.

        A span of two periods has variables of its own, which tightens the LP relaxation. Longer
        ones share theirs, or there would be as many as starts times periods.
        """
        self.y[job] = []
        divisible = [(s, x) for s, x in self.x[job] if sum(s.least.values()) < job.left]
        short = [[choice] for choice in divisible if len(choice[0].least) <= 2]
        long = [choice for choice in divisible if len(choice[0].least) > 2]
        for choices in filter(None, [*short, long]):
            limits, total, begun = defaultdict(list), [], {}
            for span, x in choices:
                spare = job.left - sum(span.least.values())
                total.append((-spare, x))
                for period, least in span.least.items():
                    limits[period].append((-min(spare, span.most[period] - least), x))
                    if start and x.value:
                        begun[period] = start[period] - least
            for period, limit in limits.items():
                y = self.variable("y", begun.get(period, 0), job.left, whole=False)
                self.y[job].append((period, y))
                self.constrain("order_allocation", [(1, y), *limit], most=0)
                total.append((1, y))
            self.constrain("order_completion", total, 0, 0)

    def tardy_order_constraints(self, job: Job) -> None:
        """[10-12]: a job takes one span, or is tardy. The horizon has room for it later."""
        chosen = [(1, x) for _, x in self.x[job]]
        u = self.u[job] = self.variable("u", not any(x.value for _, x in chosen))
        self.constrain("tardy_order", [(1, u), *chosen], 1, 1)

    def further_orders(self, start: Mapping[Job, Runs]) -> None:
        """Where a subclass adds jobs in a form of its own, with their `load` and `demand`."""

    def capacity_constraints(self) -> None:
        """[13], with lags and setups, for the stages and periods that the jobs could overload."""
        for job, choices in self.x.items():
            most = Counter[Cell]()
            for span, x in choices:
                for cell, ticks in _load(job, span.least, span).items():
                    self.load[cell].append((ticks, x))
                for cell, ticks in _load(job, span.most, span).items():
                    most[cell] = max(most[cell], ticks)
            for period, y in self.y[job]:
                for stage, lag, ticks, _ in job.loads:
                    self.load[stage, period - lag].append((ticks, y))
            self.demand.update(most)
        for cell, load in self.load.items():
            if self.demand[cell] > (free := self.around.free(*cell)):
                scaled = ((ROW_SCALE * ticks / max(1, free), v) for ticks, v in load if ticks)
                self.constrain("capacity", scaled, most=ROW_SCALE * min(1, free))

    def solve(
        self, nodes: int | None, deadline: Deadline, stop: Stop = NO_STOP
    ) -> tuple[Outcome, PartialSchedule]:
        """The bound, and `around` with those runs of the solution that pass a check in integers.

        Portions are fractions at first, which is much faster. Only the jobs whose rounded
        portions did not fit, and those beside them, get whole ones for a further try.
        """
        while True:
            outcome, schedule = self.branch_and_bound(nodes, deadline, stop), self.around.copy()
            chosen = self._chosen() if outcome.solved else {}
            misfits = [j for j, (s, _) in chosen.items() if not schedule.offer(j, self._runs(j, s))]
            if not (misfits and outcome.finished and self._tighten(chosen)):
                return outcome, schedule

    def _chosen(self) -> dict[Job, Choice]:
        return {job: (span, x) for job, own in self.x.items() for span, x in own if x.value > 0.5}

    def _runs(self, job: Job, span: Span) -> Runs:
        """The solution's portions, rounded by the largest remainder."""
        portions = {period: float(least) for period, least in span.least.items()}
        for period, y in self.y[job]:
            if period in portions:
                portions[period] += y.value
        runs = {period: int(units + 1e-4) for period, units in portions.items()}
        short = max(0, job.left - sum(runs.values()))
        for period in sorted(runs, key=lambda period: runs[period] - portions[period])[:short]:
            runs[period] += 1
        return runs

    def _tighten(self, chosen: Mapping[Job, Choice]) -> bool:
        """Cut off a solution that fits only in fractions of units, or by HiGHS's tolerances."""
        fractional = [y for job in chosen for _, y in self.y[job] if not y.is_integer()]
        for y in fractional:
            y.domain = self._pyomo.Integers
        users: defaultdict[Cell, list[tuple[int, Variable]]] = defaultdict(list)
        for job, (span, x) in chosen.items():
            for cell, ticks in _load(job, span.least, span).items():
                users[cell].append((ticks, x))
        covers = [own for c, own in users.items() if sum(n for n, _ in own) > self.around.free(*c)]
        for cover in covers:
            self.constrain("cover", ((1, x) for _, x in cover), most=len(cover) - 1)
        return bool(fractional or covers)


def entries(job: Job) -> int:
    """About how many entries a job has in the matrix."""
    return (job.due - job.release + 1) * (2 + len(job.loads)) * (1 + int(job.size) * 2)


def _load(job: Job, runs: Runs, span: Span) -> dict[Cell, int]:
    load: defaultdict[Cell, int] = defaultdict(int)
    for period, units in runs.items():
        for stage, lag, ticks, setup in job.loads:
            load[stage, period - lag] += units * ticks + setup * (period in span.setups)
    return load
