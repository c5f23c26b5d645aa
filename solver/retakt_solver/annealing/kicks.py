"""Which job to banish from its period.

The walk hardly ever moves a large job, since the overload would be too dear. Yet one such move
can spare many small ones.
"""

import random

import numpy as np

from retakt_solver.annealing.state import HOME, NONE, NOW, State


def draw_kick(state: State, draw: random.Random) -> tuple[int, int]:
    """A job and its first period: rather a large job, where many have left or entered."""
    jobs, upset = state.jobs, state.scores[:-1, NOW]["upset"] > 0
    has_home = state.counts[:, HOME] > 0
    homes, starts = (state.runs[jobs["at"], version]["period"] for version in (HOME, NOW))
    traffic = np.bincount([*homes[upset & has_home], *starts[upset]], minlength=len(state.periods))
    size = jobs["size"].clip(max=1)
    free = (jobs["first"] < jobs["last"]) & (state.scores[:-1, NOW]["late"] == 0)
    weights = free * size * size * traffic[starts]
    if not weights.any():
        return NONE, NONE
    [number] = draw.choices(range(len(jobs)), weights.tolist())
    return number, int(starts[number])
