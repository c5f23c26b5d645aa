"""Whether ingest moves on. A consumer that starts again and again is busy, and does not."""

import time

from retakt_worker.store.status import Offsets


class IngestProgress:
    def __init__(self) -> None:
        self.lag: Offsets = {}
        """By partition, the records that are not yet stored."""
        self._last_step = time.monotonic()
        self._behind: dict[str, tuple[int, float]] = {}

    def advanced(self) -> None:
        """A batch was finished, be it an empty one."""
        self._last_step = time.monotonic()

    def begins_anew(self) -> None:
        """An audit that reads the schedule topic may keep the partitions waiting for long."""
        self.advanced()
        self._behind.clear()

    def measured(self, positions: Offsets, ends: Offsets) -> None:
        """One partition can be stuck while empty batches, or the others' records, keep coming."""
        self.lag = {name: max(0, end - positions[name]) for name, end in ends.items()}
        earlier, now = self._behind, time.monotonic()
        self._behind = {name: (positions[name], now) for name, lag in self.lag.items() if lag}
        for name, (position, since) in earlier.items():
            if name in self._behind and position == positions[name]:
                self._behind[name] = position, since

    @property
    def stalled_seconds(self) -> float:
        oldest = min([self._last_step, *(since for _, since in self._behind.values())])
        return time.monotonic() - oldest
