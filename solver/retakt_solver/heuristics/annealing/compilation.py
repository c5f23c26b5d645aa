"""The annealer's functions, compiled as one."""

import hashlib
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from retakt_solver.compilation import Compiler, compile_cached

Search = Callable[[Any, int], object]


def compile_search() -> Search:
    # These import Numba, which a re-solve with nothing to improve does without.
    from retakt_solver.heuristics.annealing.arrays import OPTIONS, State, blank
    from retakt_solver.heuristics.annealing.oscillation import search

    digest = _digest()

    # Numba watches only this file, but also keys its cache by the values that a function encloses.
    def entry(state: State, until: int) -> int:
        search(state, until)
        return digest

    function: Search = compile_cached(entry, (blank(), 0), **OPTIONS)
    return function


load_search = Compiler(compile_search)


def _digest() -> int:
    sources = (path for path in files(__package__).iterdir() if path.name.endswith(".py"))
    texts = (path.read_bytes() for path in sorted(sources, key=lambda path: path.name))
    compiled = b"".join(text for text in texts if b"inlined" in text)
    return int.from_bytes(hashlib.sha256(compiled).digest()[:7])
