"""What an operation needs when somebody waits for it: a way to speak, and a started solver."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from retakt_worker.solver_process import SolverProcess

NOTICE_SECONDS = 4.0
NOTICE = "Starting the solver. The first time, it compiles its search: please wait."


class Console(Protocol):
    def warn(self, text: str) -> None: ...

    def progress(self, text: str) -> None:
        """Replaces the text before it. An empty one clears it."""


@contextmanager
def started_solver(console: Console) -> Iterator[SolverProcess]:
    notice = threading.Timer(NOTICE_SECONDS, console.progress, [NOTICE])
    notice.start()
    try:
        with SolverProcess() as solver:
            notice.cancel()
            notice.join()
            console.progress("")
            yield solver
    finally:
        notice.cancel()
