"""The parent's side of the pipes to one child."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from typing import IO, Any, Literal

from retakt_solver import Problem
from retakt_worker.solver_process.sent_orders import SentOrders

Kind = Literal["ready", "progress", "done", "failed", "died", "hung", "was still starting"]

WARM_UP_SECONDS = 60.0


class Link:
    """A running child. Threads do the reading and writing, so a stuck child blocks no caller."""

    def __init__(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "retakt_worker.solver_process.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent to act on.
        )
        self.pid = self._child.pid
        self._warm_by: float | None = time.monotonic() + WARM_UP_SECONDS
        self._orders = SentOrders()
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[tuple[Kind, Any]] = queue.SimpleQueue()
        for work, pipe in ((self._write, self._child.stdin), (self._read, self._child.stdout)):
            threading.Thread(target=work, args=(pipe,), name="solver-link", daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def warm_up(self, deadline: float) -> Kind:
        """Wait until the child takes requests. It counts as hung only after its own time."""
        if self._warm_by is None:
            return "ready"
        kind, _ = self.receive(min(deadline, self._warm_by))
        if kind == "hung" and deadline < self._warm_by:
            return "was still starting"
        if kind == "ready":
            self._warm_by = None
        return kind

    def send(self, problem: Problem, request: object) -> None:
        self._requests.put(pickle.dumps((self._orders.pack(problem), request)))

    def receive(self, deadline: float) -> tuple[Kind, Any]:
        try:
            seconds = min(max(0, deadline - time.monotonic()), threading.TIMEOUT_MAX)
            return self._answers.get(timeout=seconds)
        except queue.Empty:
            return "hung", None

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()
        self._requests.put(b"")

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError), pipe:
            while True:
                self._answers.put(pickle.load(pipe))
        self._answers.put(("died", None))
