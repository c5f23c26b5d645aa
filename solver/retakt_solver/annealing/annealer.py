"""A layout under annealing, driven from Python one episode at a time."""

import copy
import random
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from retakt_solver.annealing.loading import Walk, load_walk
from retakt_solver.deadline import Deadline
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import Job

_MOST_NUMBER = 2**40
"""Of a job's units or weight, so that sums of them are exact as floats."""

_LATE_PRICE = 30
"""At first, for a unit of late weight above the allowance."""
_DEAREST = 250
"""The ceiling of an overload's price, in the most that one move or period of delay can cost."""

_SLICES = 8
_MOST_SLICE = 200_000
"""The work between two looks at the deadline."""


@dataclass(frozen=True, slots=True)
class Mood:
    """How an episode walks. Costs are in moves, or in periods of delay if those are cheaper."""

    price: float | None
    """At first, for an overload the size of a typical job. A low one lets the layout melt.

    With None the prices stay as the last episode left them.
    """
    heat: tuple[float, float]
    """At the start and at the end."""
    rise: float
    """The share by which an overload's price rises in each round."""
    toll: float
    """What any overload costs on top of its size, in typical jobs."""
    hold: int
    """The rounds without a valid layout after which the walk goes back to the best."""
    swap: float = 1.0
    """A factor on the chance that a large job passes the allowance of late weight."""
    upset: float = 1.0
    timing: float = 0.0
    """The weights of objectives 3 and 4. Timing is in periods of a typical job."""


class Annealer:
    """Each episode starts from the best layout so far, which never gets worse."""

    @classmethod
    def of(
        cls, layout: Layout, deadline: Deadline, parked: Sequence[Job] = (), seed: int = 0
    ) -> "Annealer | None":
        """With `parked` jobs, late jobs have no runs. None if there is no time, or no use."""
        jobs = [*layout.runs, *parked]
        if not layout.part.stages or any(max(j.left, j.weight) > _MOST_NUMBER for j in jobs):
            return None
        walk = load_walk(deadline)
        return walk and cls(walk, layout, parked, seed)

    def __init__(self, walk: Walk, layout: Layout, parked: Sequence[Job], seed: int) -> None:
        # NumPy is slow to import, and a re-solve with nothing to improve does without it.
        from retakt_solver.annealing.encoding import Encoding
        from retakt_solver.annealing.state import BEST, NONE, NOW

        self._walk, self._encoding = walk, Encoding(layout, parked)
        state = self._state = self._encoding.state
        control = self._control = state.control[0]
        control["seed"], control["aim"], control["banished"] = seed, -1, NONE
        self._draw = random.Random(seed)
        control["direction"] = 1 if layout.part.problem.timing == "early" else -1
        move, delay = control["move"], control["delay"]
        self._unit = min(move, delay or move) or delay / 4 or 1
        self._units = state.jobs["left"].sum(dtype=float) / len(state.jobs)
        stake = max(move, state.jobs["weight"].max() * delay) / self._unit
        control["dearest"] = _DEAREST * max(4, stake)
        self._go_back()
        state.scores[-1, BEST] = state.scores[-1, NOW]

    @property
    def score(self) -> tuple[float, float]:
        """Objectives 1 and 3 of the best layout."""
        from retakt_solver.annealing.state import BEST

        best = self._state.scores[-1, BEST]
        return best["late"], best["upset"]

    def best(self) -> Layout | None:
        return self._encoding.best()

    def stop_at(self, late_weight: int) -> None:
        self._control["aim"] = late_weight

    def freeze(self) -> None:
        """From here on, no job may end later than it is due or does in the best layout."""
        jobs = self._state.jobs
        jobs["last"] = self._encoding.spans()[1].clip(min=jobs["due"])

    def confine(self, size: float) -> None:
        """From here on, on-time jobs of this size and up stay within the periods that they have."""
        jobs, (starts, ends) = self._state.jobs, self._encoding.spans()
        large = (jobs["size"] >= size) & (ends <= jobs["due"])
        jobs["first"][large], jobs["last"][large] = starts[large], ends[large]

    def run(self, mood: Mood, work: int, deadline: Deadline) -> None:
        state, control = self._state, self._control
        self._go_back()
        if mood.price is not None:
            state.prices[:] = mood.price / state.typical
        control["late_price"], control["swap"] = _LATE_PRICE, mood.swap
        control["rise"], control["toll"], control["hold"] = mood.rise, mood.toll, mood.hold
        control["per_upset"] = mood.upset / self._unit
        control["per_timing"] = mood.timing / self._units
        (hot, cold), began = mood.heat, int(control["work"])
        slices = max(_SLICES, work // _MOST_SLICE)
        for number in range(slices):
            if not deadline.passed:
                control["heat"] = hot + (cold - hot) * number / (slices - 1)
                self._walk(state, began + work * (number + 1) // slices)

    def kick(self, mood: Mood, work: int, deadline: Deadline) -> None:
        """An episode in which one job must leave the period in which it starts."""
        from retakt_solver.annealing.kicks import draw_kick
        from retakt_solver.annealing.state import NONE

        self._go_back()
        self._control["banished"], self._control["forbidden"] = draw_kick(self._state, self._draw)
        self.run(mood, work, deadline)
        self._control["banished"] = NONE

    def fork(self, own: "Episodes", other: "Episodes") -> None:
        """Take `other` on a copy, in a second thread, and go on from the better of the two.

        They share nothing while they walk, so the result is the same on any number of cores.
        """
        twin = self._twin()
        with ThreadPoolExecutor(1, "retakt-annealer") as pool:
            taken = pool.submit(other, twin)
            own(self)
            taken.result()
        if twin.score < self.score:
            for table, better in zip(self._state, twin._state, strict=True):
                table[...] = better

    def _twin(self) -> "Annealer":
        from retakt_solver.annealing.state import State

        twin, seed = copy.copy(self), self._draw.getrandbits(63)
        twin._state = State(*(table.copy() for table in self._state))
        twin._control, twin._draw = twin._state.control[0], random.Random(seed)
        twin._control["seed"] = seed
        return twin

    def _go_back(self) -> None:
        self._control["stalled"] = self._control["hold"] + 1
        self._walk(self._state, 0)


Episodes = Callable[[Annealer], None]
