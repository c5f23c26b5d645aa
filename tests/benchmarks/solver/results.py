"""What is measured, in the same terms for every contender."""

from dataclasses import dataclass


@dataclass
class Result:
    """One revision by one contender. A figure that it does not give is None."""

    seconds: float
    late_weight: int | None
    bound: int | None
    proven: bool
    moved: int | None = None
    cost: float | None = None
    """The steady cost, at the default prices."""
    earliness: tuple[int, int] | None = None
    """Where `max_earliness` was chosen: its bound and its value."""
    seconds_around: float = 0.0
    """What the revision took beyond the solve."""
    mebibytes: float = 0.0
    """The peak of the contender's process."""


def contradict(one, other):
    """Whether one contender has a schedule below the other's bound, for the same problem."""
    pairs = (one.late_weight, other.bound), (other.late_weight, one.bound)
    return any(found < bound for found, bound in pairs if None not in (found, bound))
