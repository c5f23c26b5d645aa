"""Sequential value correction (Mukhacheva and Zalgaller, 1993), for jobs that only just fit."""

import random
from collections.abc import Collection

import numpy as np

from retakt_solver.deadline import Deadline
from retakt_solver.instance.bin_packing import BinPacking, Pattern, patterns_of
from retakt_solver.instance.jobs import Job
from retakt_solver.params import PackingParams

_UNIT = 2**32
"""The value of a period's work."""


def correct_values(
    packing: BinPacking,
    late: Collection[Job],
    exponent: float,
    passes: int,
    params: PackingParams,
    draw: random.Random,
    deadline: Deadline,
) -> list[Pattern]:
    """Patterns that hold as much as they can of all but the `late` jobs.

    At first a job is worth its size to the `exponent`.
    A pass fills one bin after another with the most valuable jobs left. Those that then lie in a
    bin with much waste, or in none, are worth more in the next pass.
    """
    peak, weights = packing.part.peak, [job.weight for job in packing.jobs]
    sizes = np.array([sum(map(int.__truediv__, own, peak)) for own in packing.sizes])
    wanted = np.array([job not in late for job in packing.jobs])
    values = plain = sizes**exponent
    order = sorted((bins for bins in packing.bins for _ in bins.periods), key=lambda b: b.room)
    best: tuple[int, list[Pattern]] = sum(weights) + 1, []
    for _ in range(passes):
        left, patterns, earned = wanted.copy(), list[Pattern](), params.penalty * values
        for bins in order:
            own = (values * left * _UNIT).astype(np.int64)[bins.numbers]
            choices = bins.knapsack.best(own, 0, params.nodes, deadline).choices
            for pattern in patterns_of(bins, choices[:1]):
                patterns.append(pattern)
                left[numbers := list(pattern[1])] = False
                room = sum(map(int.__truediv__, bins.room, peak))
                earned[numbers] = plain[numbers] * room / sizes[numbers].sum()
        if (weight := sum(weights[number] for number in left.nonzero()[0])) < best[0]:
            best = weight, patterns
        if not weight or deadline.passed:
            break
        share = draw.uniform(0, params.correction)
        values = np.minimum((1 - share) * values + share * earned, 2 * len(peak) * plain)
    return best[1]
