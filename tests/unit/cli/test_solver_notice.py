"""A slow start of the solver is explained to a person, and never to a pipe."""

import sys

import pytest

from retakt_worker.cli.solving import CONSOLE
from retakt_worker.operations import waiting


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_is_told_of_a_slow_start(monkeypatch, capsys, terminal):
    monkeypatch.setattr(waiting, "NOTICE_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with waiting.started_solver(CONSOLE) as solver:
        assert solver.pid
    assert (waiting.NOTICE in capsys.readouterr().err) == terminal
