"""Objective 1 for one part, Sawik's MaxSL: bounds and schedules, brought together in rounds."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Protocol

from retakt_solver.bounds.intervals import overloads
from retakt_solver.bounds.knapsack import disjoint_bound, greedy_late
from retakt_solver.deadline import Deadline
from retakt_solver.instance.parts import Part
from retakt_solver.milp.max_sl import MaxSL
from retakt_solver.milp.selection import lightest_late
from retakt_solver.model.problem import Runs
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.incumbent import Incumbent


class Method(Protocol):
    """It offers the incumbent a bound, a schedule or a suggestion, with the work of its round."""

    __name__: str

    def __call__(self, incumbent: Incumbent) -> None: ...


def interval_bound(incumbent: Incumbent) -> None:
    incumbent.covers += overloads(incumbent.part, incumbent.jobs)
    incumbent.add_bound(disjoint_bound(incumbent.covers))
    if not incumbent.decided:
        incumbent.suggestion = incumbent.best, greedy_late(incumbent.covers)


def pack_suggestion(incumbent: Incumbent) -> None:
    """Try to have all on time but those that a relaxation has late."""
    if incumbent.suggestion and incumbent.weigh(incumbent.suggestion[1]) < incumbent.weight:
        incumbent.anneal([incumbent.context.params.service.packing], *incumbent.suggestion)


def anneal_late_weight(incumbent: Incumbent) -> None:
    params = incumbent.context.params.service
    incumbent.anneal([params.exchanging, params.tightening], incumbent.best)


def selection_model(incumbent: Incumbent) -> None:
    if incumbent.suggestion and incumbent.weigh(incumbent.suggestion[1]) > incumbent.aim:
        nodes = incumbent.context.params.service.nodes
        covers, (_, greedy) = incumbent.covers, incumbent.suggestion
        bound, late = lightest_late(covers, greedy, nodes, incumbent.deadline)
        incumbent.add_bound(bound)
        incumbent.suggestion = incumbent.best, late


def max_sl_model(incumbent: Incumbent) -> None:
    part, params = incumbent.part, incumbent.context.params.service
    if sum(job.due - job.release + 1 for job in incumbent.jobs) <= params.most_starts:
        spans = {job: part.spans(job, job.due) for job in incumbent.jobs}
        model = MaxSL(incumbent.best, spans, covers=incumbent.covers)
        outcome, schedule = model.solve(
            params.nodes << 2 * min(incumbent.round, 10), incumbent.deadline
        )
        incumbent.add_bound(outcome.bound)
        incumbent.add_schedule(schedule)


FIRST_ROUND: Sequence[Method] = interval_bound, selection_model, pack_suggestion, anneal_late_weight
LATER_ROUNDS: Sequence[Method] = max_sl_model, anneal_late_weight


class ServiceLevel(Incumbent):
    def __init__(
        self,
        part: Part,
        context: Context,
        hint: Mapping[str, Runs] | None = None,
        goal: int | None = None,
    ) -> None:
        super().__init__(part, context, hint, goal)
        self._rounds = self._search()

    def step(self, deadline: Deadline) -> bool:
        """Take the next round. Returns False if there was none to take, or no time."""
        if self.decided or deadline.passed:
            return False
        self.deadline = deadline
        return next(self._rounds, False)

    def _search(self) -> Iterator[bool]:
        for self.round in count():
            for method in LATER_ROUNDS if self.round else FIRST_ROUND:
                if not self.decided and not self.deadline.passed:
                    self.context.run(method, self)
            yield True


def step_all(searches: Sequence[ServiceLevel], deadline: Deadline) -> bool:
    """One round of each search, so that a hard part starves no other. False if none took one."""
    return sum(search.step(deadline) for search in searches) > 0
