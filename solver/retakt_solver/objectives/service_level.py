"""Objective 1 for one part, Sawik's MaxSL: bounds and schedules, brought together in rounds."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Protocol

from retakt_solver.deadline import Deadline
from retakt_solver.instance.parts import Part
from retakt_solver.model.problem import Runs
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.incumbent import Incumbent
from retakt_solver.objectives.packing import Packing
from retakt_solver.objectives.relaxing import max_sl_model
from retakt_solver.objectives.selecting import (
    fill_periods,
    greedy_selection,
    interval_bound,
    knapsack_selection,
    pack_selection,
    pattern_model,
    selection_model,
)

_ROUNDS = 32
"""No search lasts so many, unless every method fails at once."""


class Method(Protocol):
    """It offers the incumbent a bound, a schedule or a suggestion, with the work of its round."""

    __name__: str

    def __call__(self, incumbent: Incumbent) -> None: ...


def anneal_late_weight(incumbent: Incumbent) -> None:
    params = incumbent.context.params.service
    varied = len({job.weight for job in incumbent.jobs}) > params.few_weights
    first = params.exchanging if varied or not incumbent.round else params.tightening
    incumbent.anneal([first, params.tightening], incumbent.best)


SELECTION: Sequence[Method] = greedy_selection, knapsack_selection, selection_model


class ServiceLevel(Incumbent):
    def __init__(
        self,
        part: Part,
        context: Context,
        hint: Mapping[str, Runs] | None = None,
        goal: int | None = None,
    ) -> None:
        super().__init__(part, context, hint, goal)
        self._rounds, self._limit = self._search(), Deadline(0)
        self._progress: tuple[int, Deadline] | None = None
        """The gap when it last fell, and the end of the patience since."""

    def step(self, deadline: Deadline) -> bool:
        """Take the next round. Returns False if there was none to take, or no time."""
        self._limit = deadline
        return self._goes_on() and next(self._rounds, False)

    def _search(self) -> Iterator[bool]:
        self._take(interval_bound, *SELECTION, pack_selection, anneal_late_weight)
        yield True
        self._take(fill_periods)
        packing = None if self.decided else Packing.of(self)
        for self.round in range(1, _ROUNDS):
            self.work *= 2
            if packing:
                self._take(*SELECTION, packing.column_generation)
                for _ in range(1 << self.round):
                    self._take(*SELECTION, packing.try_selection)
                methods: list[Method] = [
                    packing.dive,
                    anneal_late_weight,
                    packing.set_packing_model,
                ]
            else:
                self._take(pattern_model, *SELECTION)
                # Far above the bound, all the work is better spent on the next step down.
                methods = [] if self._is_far_from_proof() else [pack_selection]
                methods.append(anneal_late_weight)
            if packing and self.round < self.context.params.packing.rounds_alone:
                self._take(*methods)
            else:
                self._take_beside_max_sl(*methods)
            yield True

    def _take_beside_max_sl(self, *methods: Method) -> None:
        meanwhile = partial(self._take_all, iter(methods))
        if self._goes_on():
            self.context.run(max_sl_model, self, meanwhile)
        meanwhile()  # Any that are left, since no model was built.

    def _take(self, *methods: Method) -> None:
        self._take_all(iter(methods))

    def _take_all(self, methods: Iterator[Method]) -> None:
        for method in methods:
            if self._goes_on():
                self.context.run(method, self)

    def _goes_on(self) -> bool:
        self.deadline = self._next_deadline()
        return not (self.decided or self.interrupted or self.deadline.passed)

    def _next_deadline(self) -> Deadline:
        """A copy, which `interrupt` may end. A part far from a proof gets time while it gains."""
        if not (self.round and self._is_far_from_proof()):
            return self._limit.share(1)
        gap = self.weight - self.bound
        if not self._progress or gap < self._progress[0]:
            self._progress = gap, self._limit.share(self.context.params.service.patience)
        return Deadline(min(self._limit.seconds, self._progress[1].seconds))

    def _is_far_from_proof(self) -> bool:
        large = self.goal is None and len(self.jobs) > self.context.params.service.many_jobs
        return large and self.weight - self.bound > min(job.weight for job in self.jobs)


def step_all(searches: Sequence[ServiceLevel], deadline: Deadline) -> bool:
    """One round of each search, so that a hard part starves no other. False if none took one."""
    return sum(search.step(deadline) for search in searches) > 0
