"""The commands of a module share one solver process, since starting it takes most of their time."""

from contextlib import nullcontext

import pytest

from retakt_worker.operations import waiting
from retakt_worker.solver_process import SolverProcess


@pytest.fixture(scope="module")
def shared_solver():
    with SolverProcess() as solver, pytest.MonkeyPatch.context() as patch:
        patch.setattr(waiting, "SolverProcess", lambda: nullcontext(solver))
        yield
