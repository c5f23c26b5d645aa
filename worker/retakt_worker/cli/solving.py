"""The solver of a command that somebody is waiting for."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import click

from retakt_worker.solver_process import SolverProcess

NOTICE_SECONDS = 4.0
NOTICE = "Starting the solver. The first time, it compiles its search, which takes a little while."


@contextmanager
def started_solver() -> Iterator[SolverProcess]:
    notice = threading.Timer(NOTICE_SECONDS, click.echo, [NOTICE], {"err": True})
    if sys.stderr.isatty():
        notice.start()
    try:
        with SolverProcess() as solver:
            notice.cancel()
            yield solver
    finally:
        notice.cancel()
