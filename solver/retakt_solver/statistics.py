"""What each step of a re-solve did, and how long it took."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from retakt_solver.model.schedule import Step


class Statistics:
    """A step's seconds leave out those of the steps inside it, so that they add up."""

    def __init__(self) -> None:
        self._calls, self._schedules, self._bounds = Counter[str](), Counter[str](), Counter[str]()
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._running: list[str] = []

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        self._calls[name] += 1
        self._running.append(name)
        try:
            yield
        finally:
            seconds = time.perf_counter() - began
            self._seconds[self._running.pop()] += seconds
            if self._running:
                self._seconds[self._running[-1]] -= seconds

    def found_schedule(self) -> None:
        """The running step has found a better schedule."""
        self._schedules.update(self._running[-1:])

    def raised_bound(self) -> None:
        self._bounds.update(self._running[-1:])

    def steps(self) -> Sequence[Step]:
        """In the sequence of their first calls."""
        return tuple(
            Step(name, calls, self._seconds[name], self._schedules[name], self._bounds[name])
            for name, calls in self._calls.items()
        )
