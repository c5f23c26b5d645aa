"""The multidimensional knapsack problem."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from retakt_solver.deadline import Deadline
from retakt_solver.knapsack.depth_first import DEPTH, FOUND, NODES, TAKEN, Array, Compiled

MOST_VALUE = 2**62
"""Of all items together."""

_SIZE_BITS = 36
"""Finer sizes are rounded down. Bounds then still hold, but a choice may be a little too large."""
_SURROGATE_BITS = 48
_SLICE = 2_000_000
"""The nodes between two looks at the deadline: about 20 ms."""
_KEPT = 3
"""Of the ever better choices of one search, the last few are returned."""

Choice = tuple[int, ...]
"""The numbers of the items taken."""


class Best(NamedTuple):
    bound: int
    """No choice is worth more."""
    choices: list[Choice]
    """The best first."""


class Knapsack:
    """Take items within the `room` of every dimension.

    The search is bounded by the surrogate relaxation, which dynamic programming solves for every
    depth and room beforehand. It is fastest if the items that are least in doubt come first.
    """

    def __init__(
        self,
        compiled: Compiled,
        sizes: Sequence[Sequence[int]],
        room: Sequence[int],
        columns: int,
        multipliers: Sequence[float] = (),
    ) -> None:
        """`sizes` has a row for each item. The table of bounds has at most so many `columns`.

        `multipliers` weigh the dimensions in the surrogate, each with its room counted as 1.
        """
        self._compiled = compiled
        grid = np.array([_reduced(own) for own in zip(*sizes, room, strict=True)], np.int64).T
        surrogate = grid[:, 0]
        if len(room) > 1:
            weights = np.array(multipliers, float) if any(multipliers) else np.ones(len(room))
            weights *= 2.0**_SURROGATE_BITS / weights.sum() / np.maximum(grid[-1], 1)
            surrogate = grid @ weights.astype(np.int64)
        grid = np.ascontiguousarray(np.column_stack([grid, surrogate]))
        self._sizes, self._room = grid[:-1], grid[-1]
        self._shift = (int(surrogate[-1]) // columns).bit_length()

    def best(self, values: Array, above: int, nodes: int, deadline: Deadline) -> Best:
        """The most valuable choice, if one is worth more than `above`.

        It asks for less and less, so a search that runs out of `nodes` has still cut the bound.
        """
        arrays = self._tabulated(values)
        bound = int(arrays[-1][0, -1])
        stride = max(1, (bound - above) // 64)
        while bound > above:
            least = max(above + 1, bound + 1 - stride)
            choices, ended, nodes = self._search(arrays, least, _KEPT, True, nodes, deadline)
            if choices or not ended:
                choices.sort(key=lambda choice: -values[list(choice)].sum())
                return Best(int(values[list(choices[0])].sum()) if ended else bound, choices)
            bound, stride = least - 1, 2 * stride
        return Best(bound, [])

    def good(self, values: Array, nodes: int, deadline: Deadline) -> Choice:
        """The best choice that a search finds which starts from the first items."""
        choices, _, _ = self._search(self._tabulated(values), 0, 1, True, nodes, deadline)
        return choices[0] if choices else ()

    def maximal(
        self, values: Array, least: int, most: int, nodes: int, deadline: Deadline
    ) -> list[Choice] | None:
        """All choices worth `least` or more to which no item can be added.

        None if there are more than `most`, or the `nodes` run out.
        """
        arrays = self._tabulated(values)
        choices, ended, _ = self._search(arrays, least, most + 1, False, nodes, deadline)
        return choices if ended and len(choices) <= most else None

    def _tabulated(self, values: Array) -> tuple[Array, ...]:
        table = np.empty((len(values) + 1, (self._room[-1] >> self._shift) + 1), np.int64)
        table[-1] = 0
        arrays = self._sizes, values, self._shift, table
        self._compiled.tabulate(*arrays)
        return arrays

    def _search(
        self,
        arrays: tuple[Array, ...],
        least: int,
        most: int,
        improving: bool,
        nodes: int,
        deadline: Deadline,
    ) -> tuple[list[Choice], bool, int]:
        """The choices found, whether the search came to its end, and the nodes left."""
        room, path = self._room.copy(), np.zeros(len(self._sizes), np.int64)
        counters, found = np.array([0, 0, least, 0, 0]), np.empty((most, len(path)), np.int64)
        while counters[DEPTH] >= 0 and (improving or counters[FOUND] < most):
            if not nodes or deadline.passed:
                break
            counters[NODES] = share = min(nodes, _SLICE)
            self._compiled.descend(*arrays, room, path, counters, found, improving)
            nodes -= share - int(counters[NODES])
        choices = [tuple(row.nonzero()[0].tolist()) for row in found[: counters[FOUND]] == TAKEN]
        return choices, bool(counters[DEPTH] < 0), nodes


def _reduced(sizes: Sequence[int]) -> list[int]:
    """The sizes of one dimension, and lastly its room, in the coarsest unit that loses nothing."""
    unit = math.gcd(*sizes[:-1]) or 1
    unit <<= max(0, (sizes[-1] // unit).bit_length() - _SIZE_BITS)
    return [min(size // unit, sizes[-1] // unit + 1) for size in sizes]
