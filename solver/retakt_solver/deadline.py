"""The one place where the clock enters the search."""

import time


class Deadline:
    """It only ever cuts the search short; it never steers it."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def seconds(self) -> float:
        return max(0.0, self._end - time.monotonic())

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def end(self) -> None:
        """Bring it forward to now, since the work is no longer needed."""
        self._end = time.monotonic()

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, which leaves time for the work that follows."""
        return Deadline(self.seconds * fraction)
