"""The knapsack solver against a list of all choices."""

import random
from itertools import combinations

import numpy as np
import pytest

from retakt_solver.deadline import Deadline
from retakt_solver.knapsack.depth_first import Compiled, descend, load_depth_first, tabulate
from retakt_solver.knapsack.multidimensional import Knapsack

AMPLE = 240
NODES = 10**9


@pytest.fixture(params=["compiled", "interpreted"])
def compiled(request):
    """Numba checks no index, and Python checks all."""
    if request.param == "compiled":
        return load_depth_first(Deadline(AMPLE))
    return Compiled(tabulate, descend)


def drawn(compiled, seed, scale=1):
    """A knapsack, its values, and the value of each choice that fits."""
    draw = random.Random(seed)
    count, dimensions = draw.randint(1, 7), draw.randint(1, 3)
    sizes = [[draw.randint(0, 9 * scale) for _ in range(dimensions)] for _ in range(count)]
    room = [draw.randint(0, 20 * scale) for _ in range(dimensions)]
    values = np.array([draw.randint(0, 9) for _ in range(count)])
    multipliers = [draw.choice([0, 1, 0.01]) for _ in room]
    fits = {
        choice: int(values[list(choice)].sum())
        for length in range(count + 1)
        for choice in combinations(range(count), length)
        if all(sum(sizes[item][k] for item in choice) <= n for k, n in enumerate(room))
    }
    return Knapsack(compiled, sizes, room, draw.choice([1, 4, 32]), multipliers), values, fits


@pytest.mark.parametrize("scale", [1, 10**30])
def test_the_best_choice_is_found_and_proven(compiled, scale):
    for seed in range(60):
        knapsack, values, fits = drawn(compiled, seed, scale)
        bound, choices = knapsack.best(values, -1, NODES, Deadline(AMPLE))
        assert bound == fits[choices[0]] == max(fits.values()), seed


def test_a_search_that_is_cut_short_gives_a_true_bound(compiled):
    gaps = []
    for seed in range(60):
        knapsack, values, fits = drawn(compiled, seed)
        gaps.append(knapsack.best(values, 0, 8, Deadline(AMPLE)).bound - max(fits.values()))
    assert min(gaps) == 0 < max(gaps)


def test_the_maximal_choices_from_a_value_on_are_all_listed(compiled):
    for seed in range(60):
        knapsack, values, fits = drawn(compiled, seed)
        least = max(fits.values()) // 2
        maximal = [c for c in fits if not any(set(c) < set(other) for other in fits)]
        expected = sorted(choice for choice in maximal if fits[choice] >= least)
        count, deadline = len(expected), Deadline(AMPLE)
        assert sorted(knapsack.maximal(values, least, count, NODES, deadline)) == expected, seed
        assert knapsack.maximal(values, least, count - 1, NODES, deadline) is None, seed
