"""Standard error, as the commands that solve use it."""

import sys
from contextlib import AbstractContextManager

import click

from retakt_worker.operations import waiting
from retakt_worker.solver_process import SolverProcess
from retakt_worker.terminal import safe


class StandardError:
    """Progress is for a person, and never goes to a pipe."""

    def warn(self, text: str) -> None:
        click.echo(safe(text), err=True)

    def progress(self, text: str) -> None:
        if sys.stderr.isatty():
            click.echo(f"\r\x1b[K{text}", err=True, nl=False)


CONSOLE = StandardError()


def started_solver() -> AbstractContextManager[SolverProcess]:
    return waiting.started_solver(CONSOLE)
