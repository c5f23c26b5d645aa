"""Compiling the walk, or reading it from Numba's cache."""

import hashlib
import logging
from collections.abc import Callable
from importlib.resources import files

import numba

from retakt_solver.annealing.inlining import OPTIONS
from retakt_solver.annealing.state import State, blank
from retakt_solver.annealing.walking import walk

log = logging.getLogger(__name__)


def compiled_walk() -> Callable[[State, int], object]:
    digest = _digest()

    # Numba watches only this file, but also keys its cache by the values that a function encloses.
    def entry(state: State, until: int) -> int:
        walk(state, until)
        return digest

    signature = numba.typeof(blank()), numba.int64
    function: Callable[[State, int], object]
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
