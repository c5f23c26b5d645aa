"""The demo's worker: an ordinary `retakt worker` process, watched from outside."""

import asyncio
import json
import sys
import time
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from typing import Any

from retakt_worker.demo.processes import LOOPBACK, Processes

_POLL_SECONDS = 0.01


async def pause(seconds: float) -> None:
    """Sleep, and raise a cancellation that a client swallowed because its reply came just then."""
    if (task := asyncio.current_task()) and task.cancelling():
        raise asyncio.CancelledError
    await asyncio.sleep(seconds)


class Worker:
    def __init__(
        self,
        processes: Processes,
        arguments: Sequence[object],
        environment: Mapping[str, str],
        warn: Callable[[str], None],
    ) -> None:
        # With -P, no module in the user's current folder can stand in for one of ours.
        command = [sys.executable, "-P", "-m", "retakt_worker", "worker", *arguments]
        command += ["--clock", "manual", "--http", f"{LOOPBACK}:0", "--log-level", "info"]
        # Joining a group on the embedded broker takes half of this.
        command += ["--lease-seconds", 6]
        self.child = processes.start("The worker", command, environment)
        self.page: str | None = None
        self._warn, self._read = warn, 0

    async def until(self, done: Callable[[], Awaitable[object]], what: str, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not await done():
            self.look()
            if time.monotonic() > deadline:
                raise self.child.failure(f"did not {what} within {seconds:g} s")
            await pause(_POLL_SECONDS)

    def look(self) -> None:
        """Pass on its warnings, and raise if it has ended."""
        for entry in self._news():
            self.page = entry.get("url", self.page)
            # The subscriber reports dead letters, which are the entries with an offset.
            if entry["level"] in ("warning", "error") and "offset" not in entry:
                self._warn(entry["message"])
        self.child.check_alive()

    def _news(self) -> Iterator[dict[str, Any]]:
        with self.child.log_file.open("rb") as log:
            log.seek(self._read)
            lines = [line for line in log if line.endswith(b"\n")]
        self._read += sum(map(len, lines))
        return (json.loads(line) for line in lines if line.startswith(b'{"time"'))
