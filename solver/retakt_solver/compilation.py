"""Compiling with Numba, or reading from its cache, without passing a deadline."""

import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from retakt_solver.deadline import Deadline

Compiled = TypeVar("Compiled")

log = logging.getLogger(__name__)


class Compiler(Generic[Compiled]):
    """Compiling cannot be cut short, so it runs in a thread that a re-solve can leave behind."""

    def __init__(self, compile_: Callable[[], Compiled]) -> None:
        self._compile = compile_
        self._compiled: Compiled | None = None
        self._begun, self._done = threading.Lock(), threading.Event()

    def __call__(self, deadline: Deadline) -> Compiled | None:
        """None if there is no time for it, or Numba does not work."""
        if deadline.passed:
            return None
        if self._begun.acquire(blocking=False):
            threading.Thread(target=self._load, name="retakt-compiler").start()
        self._done.wait(min(deadline.seconds, threading.TIMEOUT_MAX))
        return self._compiled

    def _load(self) -> None:
        try:
            self._compiled = self._compile()
        except Exception:  # The caller holds a valid schedule and goes on with it.
            log.exception("Numba failed, so schedules will have more moves and fewer proofs")
        finally:
            self._done.set()


def compile_cached(function: Callable[..., Any], examples: tuple[Any, ...], **options: Any) -> Any:
    """`function` for arguments of the same types as the `examples`."""
    # Numba is slow to import, and a re-solve with nothing to improve does without it.
    import numba

    signature = tuple(map(numba.typeof, examples))
    try:
        return numba.njit(signature, cache=True, nogil=True, **options)(function)
    except Exception as error:  # No folder can be written, or the cache is damaged.
        log.warning(
            "The search is compiled without a cache, so at every start (%s). "
            "Set NUMBA_CACHE_DIR to an empty folder that can be written.",
            error,
        )
        return numba.njit(signature, nogil=True, **options)(function)
