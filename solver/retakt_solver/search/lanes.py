"""Ticks of several stages in one integer, so that one subtraction tests them all."""

from collections.abc import Iterable


class Lanes:
    """Each stage has a lane of bits, topped by a guard bit.

    A *load* has its guard bits clear and a *room* has them set. Taking a load from a room clears
    the guard of each stage that runs short, so it fits if `(room - load) & guard == guard`.
    """

    def __init__(self, stages: int, most: int) -> None:
        """No room or load may have more than `most` ticks in a stage."""
        bits = self._bits = most.bit_length()
        self.mask = (1 << bits) - 1
        self.shifts = tuple(lane * (bits + 1) for lane in range(stages))
        self.guard = sum(1 << (shift + bits) for shift in self.shifts)

    def load(self, ticks: Iterable[int]) -> int:
        return sum(n << shift for n, shift in zip(ticks, self.shifts, strict=True))

    def room(self, ticks: Iterable[int]) -> int:
        return self.guard + self.load(ticks)

    def ticks(self, packed: int) -> list[int]:
        return [packed >> shift & self.mask for shift in self.shifts]

    def short(self, room: int) -> int:
        """A mask of the lanes in which a room is overdrawn."""
        cleared = ~room & self.guard
        return cleared - (cleared >> self._bits)
