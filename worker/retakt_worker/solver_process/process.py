"""A long-lived solver child that is replaced when it hangs or dies."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self, cast

from retakt_solver import Explanation, Problem, Quote, Schedule, explain, quote, solve
from retakt_solver.solve import in_effect
from retakt_worker.solver_process.link import Kind, Link

log = logging.getLogger(__name__)

GRACE_SECONDS = 2.0
GRACE_SECONDS_PER_ORDER = 0.0005
"""Past its time limit a solve still has to place, verify and send every order."""


class SolverClosed(RuntimeError):
    """The process was closed before or during a call."""


class SolverProcess:
    """The functions of `retakt_solver`, run in a child, one call at a time.

    If the child gives no answer in time, the result is the best schedule that it had reported,
    or else what the same function returns here with no time to search.
    """

    def __init__(self) -> None:
        self._link: Link | None = None
        self._closed = False
        self._turn = threading.Lock()
        self._swap = threading.Lock()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        link = self._link
        return link.pid if link else None

    def start(self) -> None:
        """Start the child and wait until it is warm, so that the first call has all its time."""
        with self._turn:
            try:
                if self._child().warm_up(math.inf) != "ready":
                    self._discard()
            except BaseException:
                self._discard()
                raise

    def close(self) -> None:
        """End the child now. A call in progress on another thread raises `SolverClosed`."""
        self._closed = True
        self._discard()

    def solve(self, problem: Problem, time_limit: float = 30.0) -> Schedule:
        started = time.monotonic()
        schedule = cast(Schedule, self._call(solve, problem, (), {}, time_limit))
        return replace(schedule, seconds=time.monotonic() - started)

    def in_effect(self, problem: Problem, time_limit: float = 30.0) -> Schedule:
        return cast(Schedule, self._call(in_effect, problem, (), {}, time_limit))

    def quote(
        self,
        problem: Problem,
        product: str,
        quantity: int,
        *,
        time_limit: float = 30.0,
        **options: Any,
    ) -> Quote:
        return cast(Quote, self._call(quote, problem, (product, quantity), options, time_limit))

    def explain(
        self, problem: Problem, order_id: str, *, time_limit: float = 30.0, **options: Any
    ) -> Explanation:
        return cast(Explanation, self._call(explain, problem, (order_id,), options, time_limit))

    def _call(
        self,
        function: Callable[..., object],
        problem: Problem,
        arguments: tuple[Any, ...],
        options: dict[str, Any],
        time_limit: float,
    ) -> object:
        name = function.__name__
        grace = GRACE_SECONDS + GRACE_SECONDS_PER_ORDER * len(problem.orders)
        reported: list[Schedule] = []
        with self._turn:
            deadline = time.monotonic() + time_limit
            request = (name, arguments, options, deadline)
            kind, value = self._ask(problem, request, deadline + grace, reported)
            if kind == "died" and time.monotonic() < deadline:
                log.warning("The solver process died during a %s; trying a new one", name)
                kind, value = self._ask(problem, request, deadline + grace, reported)
        if kind == "done":
            return value
        # Bad input raises here just as it did in the child.
        result = _best(reported) or function(problem, *arguments, time_limit=0, **options)
        log.error(
            "The solver process %s during a %s, so its search was cut. %s", kind, name, value or ""
        )
        return result

    def _ask(
        self, problem: Problem, request: object, deadline: float, reported: list[Schedule]
    ) -> tuple[Kind, Any]:
        try:
            link = self._child()
        except OSError as error:
            return "died", error
        try:
            # A child that is slow to start is kept, or under short limits none would ever be warm.
            answer: tuple[Kind, Any] = link.warm_up(deadline), None
            if answer[0] == "ready":
                link.send(problem, request)
                while (answer := link.receive(deadline))[0] == "progress":
                    reported.append(answer[1])
        except BaseException:
            self._discard()  # Its answer must not be taken for the next call's.
            raise
        if answer[0] in ("died", "hung"):
            self._discard()
            with contextlib.suppress(OSError):
                self._child()  # The next one warms up meanwhile.
        return answer

    def _child(self) -> Link:
        if (link := self._link) and not link.alive:
            self._discard()
        with self._swap:
            if self._closed:
                raise SolverClosed("the solver process is closed")
            if self._link is None:
                self._link = Link()
            return self._link

    def _discard(self) -> None:
        with self._swap:
            if self._link:
                self._link.kill()
            self._link = None


def _best(schedules: list[Schedule]) -> Schedule | None:
    """Only a steady plant's have a cost."""
    return min(
        schedules, key=lambda s: (s.cost or 0, s.objective, s.max_earliness, -s.bound), default=None
    )
