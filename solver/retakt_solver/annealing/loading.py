"""Getting the compiled walk without passing a deadline."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from retakt_solver.deadline import Deadline

Walk = Callable[[Any, int], object]

log = logging.getLogger(__name__)


class _Loader:
    """Compiling cannot be cut short, so it runs in a thread that a re-solve can leave behind."""

    def __init__(self) -> None:
        self._walk: Walk | None = None
        self._begun, self._done = threading.Lock(), threading.Event()

    def __call__(self, deadline: Deadline) -> Walk | None:
        """None if there is no time for it, or Numba does not work."""
        if deadline.passed:
            return None
        if self._begun.acquire(blocking=False):
            threading.Thread(target=self._load, name="retakt-compiler").start()
        self._done.wait(min(deadline.seconds, threading.TIMEOUT_MAX))
        return self._walk

    def _load(self) -> None:
        try:
            from retakt_solver.annealing.kernel import compiled_walk

            self._walk = compiled_walk()
        except Exception:  # The caller holds a valid schedule and goes on with it.
            log.exception("Numba failed, so schedules will have more moves and delays")
        finally:
            self._done.set()


load_walk = _Loader()
