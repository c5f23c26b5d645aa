"""What an empty plant offers in each period."""

from collections.abc import Sequence

from retakt_solver.model.problem import Plant, Stage


class Capacity:
    """A plant's capacity by period, worked out only for the periods that are asked for.

    It counts a stage's ticks `scale` times finer than the plant does, so that an operation spread
    over several periods takes a whole number in each.
    """

    def __init__(self, plant: Plant, scale: Sequence[int] = ()) -> None:
        self.scale = tuple(scale) or (1,) * len(plant.stages)
        self._stages = plant.stages
        self.stages = tuple(stage.id for stage in plant.stages)
        self.nominal = tuple(s.capacity * n for s, n in zip(plant.stages, self.scale, strict=True))
        self._last_exception = max((e.last for s in plant.stages for e in s.exceptions), default=0)
        self._ticks: dict[int | None, tuple[int, ...]] = {None: self.nominal}

    def ticks(self, period: int | None) -> tuple[int, ...]:
        """Ticks by stage index in a period; the nominal ones for None."""
        if period is not None and period not in self._ticks:
            stages = zip(self._stages, self.scale, strict=True)
            self._ticks[period] = tuple(_ticks(stage, period) * n for stage, n in stages)
        return self._ticks[period]

    def of(self, cell: tuple[int, int]) -> int:
        """The ticks of a (period, stage index)."""
        return self.ticks(cell[0])[cell[1]]

    def is_nominal(self, first: int) -> bool:
        """Whether no stage has an exception from this period on."""
        return first > self._last_exception

    def profiles(self, first: int, last: int) -> list[int]:
        """One period for each distinct set of capacities from `first` to `last`."""
        edges = {t for s in self._stages for e in s.exceptions for t in (e.first, e.last + 1)}
        periods = sorted(t for t in {first, *edges} if first <= t <= last)
        return list({self.ticks(period): period for period in periods}.values())


def _ticks(stage: Stage, period: int) -> int:
    for exception in reversed(stage.exceptions):
        if exception.first <= period <= exception.last:
            return exception.capacity
    return stage.capacity
