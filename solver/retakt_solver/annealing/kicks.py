"""Which job to banish from its baseline.

The walk hardly ever moves a large job, since the overload would be too dear. Yet one such move
can spare many small ones.
"""

import random

import numpy as np

from retakt_solver.annealing.state import HOME, NONE, NOW, State


def draw_banished(state: State, draw: random.Random) -> int:
    """An unmoved job, rather a large one in a period that many jobs have left or entered."""
    jobs, upset = state.jobs, state.scores[:-1, NOW]["upset"] > 0
    has_home = state.counts[:, HOME] > 0
    homes, starts = (state.runs[jobs["at"], version]["period"] for version in (HOME, NOW))
    traffic = np.bincount([*homes[upset & has_home], *starts[upset]], minlength=len(state.periods))
    size = jobs["size"].clip(max=1)
    weights = (has_home & ~upset & (jobs["first"] < jobs["last"])) * size * size * traffic[homes]
    return draw.choices(range(len(jobs)), weights.tolist())[0] if weights.any() else NONE
