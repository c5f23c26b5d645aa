"""A slow start of the solver is explained to a person, and never to a pipe."""

import sys

import pytest

from retakt_worker.cli import solving


@pytest.mark.parametrize(("terminal", "expected"), [(True, solving.NOTICE + "\n"), (False, "")])
def test_only_a_terminal_is_told_of_a_slow_start(monkeypatch, capsys, terminal, expected):
    monkeypatch.setattr(solving, "NOTICE_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with solving.started_solver() as solver:
        assert solver.pid
    assert capsys.readouterr().err == expected
