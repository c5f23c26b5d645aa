"""The compiled part of the knapsack solver: a table of bounds, and a depth-first search under it.

`sizes` has a row for each item. Its last column is the surrogate: a weighted sum of the others.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from retakt_solver.compilation import Compiler, compile_cached

Array = Any

DEPTH, VALUE, LEAST, FOUND, NODES = range(5)
"""The places in `counters`. The search has ended when the depth is -1."""
UNTRIED, TAKEN, LEFT = range(3)
"""What `path` says of an item."""


def tabulate(sizes: Array, values: Array, shift: int, table: Array) -> None:
    """`table[i, room >> shift]` bounds the value of the items from i on, in that surrogate room."""
    for item in range(len(values) - 1, -1, -1):
        row, later = table[item], table[item + 1]
        for room in range(len(row)):
            row[room] = later[room]
        above, value = row[sizes[item, -1] >> shift :], values[item]
        for room in range(len(above)):
            above[room] = max(above[room], later[room] + value)


def descend(
    sizes: Array,
    values: Array,
    shift: int,
    table: Array,
    room: Array,
    path: Array,
    counters: Array,
    found: Array,
    improving: bool,
) -> None:
    """Go on to the choices of the `LEAST` value or more, until the `NODES` are spent.

    If it is `improving`, each choice raises the least value and `found` is a ring. Otherwise it
    lists the choices to which nothing can be added, until `found` is full.
    """
    items, dimensions = len(values), len(room)
    depth, value, nodes = counters[DEPTH], counters[VALUE], counters[NODES]
    while depth >= 0 and nodes > 0:
        nodes -= 1
        if depth == items:
            depth -= 1
            maximal = True
            for item in range(0 if improving else items):
                if maximal and path[item] == LEFT:
                    spare = 0
                    for k in range(dimensions):
                        spare = min(spare, room[k] - sizes[item, k])
                    maximal = spare < 0
            if maximal:
                for item in range(items):
                    found[counters[FOUND] % len(found), item] = path[item]
                counters[FOUND] += 1
                if improving:
                    counters[LEAST] = value + 1
                elif counters[FOUND] == len(found):
                    break
            continue
        if path[depth] == UNTRIED:
            spare, gain = room[-1] - sizes[depth, -1], values[depth]
            if spare >= 0 and value + gain + table[depth + 1, spare >> shift] >= counters[LEAST]:
                for k in range(dimensions - 1):
                    spare = min(spare, room[k] - sizes[depth, k])
                if spare >= 0 and (gain > 0 or not improving):
                    for k in range(dimensions):
                        room[k] -= sizes[depth, k]
                    path[depth], value, depth = TAKEN, value + gain, depth + 1
                    continue
        elif path[depth] == TAKEN:
            value -= values[depth]
            for k in range(dimensions):
                room[k] += sizes[depth, k]
        if path[depth] != LEFT and value + table[depth + 1, room[-1] >> shift] >= counters[LEAST]:
            path[depth], depth = LEFT, depth + 1
        else:
            path[depth], depth = UNTRIED, depth - 1
    counters[DEPTH], counters[VALUE], counters[NODES] = depth, value, nodes


class Compiled(NamedTuple):
    tabulate: Callable[..., None]
    descend: Callable[..., None]


def compile_depth_first() -> Compiled:
    row, grid = np.zeros(1, np.int64), np.zeros((1, 1), np.int64)
    shared = grid, row, 0, grid
    return Compiled(
        compile_cached(tabulate, shared),
        compile_cached(descend, (*shared, row, row, row, grid, True)),
    )


load_depth_first = Compiler(compile_depth_first)
