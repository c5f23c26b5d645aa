"""Child processes and a scratch folder that cannot outlive us, even if we are killed."""

import contextlib
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from retakt_worker.errors import UserError

LOOPBACK = "127.0.0.1"

# Its input is a pipe from us, which the kernel closes however we end. It then kills its process
# group, which every child has joined.
_KEEPER = 'trap "" HUP INT TERM; read -r _; rm -rf -- "$1"; kill -KILL 0'


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        port: int = probe.getsockname()[1]
        return port


def listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1)
        return probe.connect_ex((LOOPBACK, port)) == 0


@dataclass(frozen=True)
class Child:
    name: str
    process: subprocess.Popen[bytes]
    log_file: Path

    @property
    def log(self) -> str:
        """Its standard output and standard error so far."""
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def check_alive(self) -> None:
        if (status := self.process.poll()) is not None:
            raise self.failure(f"ended with status {status}")

    def wait_until(self, ready: Callable[[], bool], timeout: float = 60) -> None:
        deadline = time.monotonic() + timeout
        while not ready():
            self.check_alive()
            if time.monotonic() > deadline:
                raise self.failure(f"was not ready after {timeout:g} s")
            time.sleep(0.02)

    def stop(self, grace: float = 10) -> int:
        """SIGTERM, and SIGKILL if that is not enough. Returns the exit status."""
        self.process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(grace)
        return self.kill()

    def kill(self) -> int:
        self.process.kill()
        return self.process.wait()

    def failure(self, what: str) -> UserError:
        last_lines = "\n".join(self.log.splitlines()[-10:])
        return UserError(f"{self.name} {what}. Its last output:\n{last_lines}")


class Processes:
    """A context whose children are killed, and whose `folder` is removed, when it ends."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="retakt-"))
        self.children: list[Child] = []
        # A group of their own also keeps Ctrl-C from reaching the servers before the worker.
        self._keeper = subprocess.Popen(
            ["/bin/sh", "-c", _KEEPER, "retakt-keeper", self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )

    def start(
        self, name: str, command: Sequence[object], environment: Mapping[str, str] | None = None
    ) -> Child:
        log_file = self.folder / f"{len(self.children)}.log"
        with log_file.open("wb") as log:
            process = subprocess.Popen(
                [str(word) for word in command],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                process_group=self._keeper.pid,
            )
        self.children.append(Child(name, process, log_file))
        return self.children[-1]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            for child in reversed(self.children):
                child.kill()
        finally:
            self._keeper.communicate()
