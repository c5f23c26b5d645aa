"""Compiling the search, or reading it from Numba's cache, without passing a deadline."""

import hashlib
import logging
import threading
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from retakt_solver.deadline import Deadline

Search = Callable[[Any, int], object]

log = logging.getLogger(__name__)


class Compiler:
    """Compiling cannot be cut short, so it runs in a thread that a re-solve can leave behind."""

    def __init__(self) -> None:
        self._search: Search | None = None
        self._begun, self._done = threading.Lock(), threading.Event()

    def __call__(self, deadline: Deadline) -> Search | None:
        """None if there is no time for it, or Numba does not work."""
        if deadline.passed:
            return None
        if self._begun.acquire(blocking=False):
            threading.Thread(target=self._load, name="retakt-compiler").start()
        self._done.wait(min(deadline.seconds, threading.TIMEOUT_MAX))
        return self._search

    def _load(self) -> None:
        try:
            self._search = compile_search()
        except Exception:  # The caller holds a valid schedule and goes on with it.
            log.exception("Numba failed, so schedules will have more moves and delays")
        finally:
            self._done.set()


load_search = Compiler()


def compile_search() -> Search:
    # Numba is slow to import, and a re-solve with nothing to improve does without it.
    import numba

    from retakt_solver.heuristics.annealing.arrays import OPTIONS, State, blank
    from retakt_solver.heuristics.annealing.oscillation import search

    digest = _digest()

    # Numba watches only this file, but also keys its cache by the values that a function encloses.
    def entry(state: State, until: int) -> int:
        search(state, until)
        return digest

    signature = numba.typeof(blank()), numba.int64
    function: Search
    try:
        function = numba.njit(signature, cache=True, nogil=True, **OPTIONS)(entry)
    except Exception as error:  # No folder can be written, or the cache is damaged.
        log.warning(
            "The search is compiled without a cache, so at every start (%s). "
            "Set NUMBA_CACHE_DIR to an empty folder that can be written.",
            error,
        )
        function = numba.njit(signature, nogil=True, **OPTIONS)(entry)
    return function


def _digest() -> int:
    sources = (path for path in files(__package__).iterdir() if path.name.endswith(".py"))
    texts = (path.read_bytes() for path in sorted(sources, key=lambda path: path.name))
    return int.from_bytes(hashlib.sha256(b"".join(texts)).digest()[:7])
