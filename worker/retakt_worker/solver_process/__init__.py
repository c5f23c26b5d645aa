"""The solver in a child process, under a deadline that is kept from outside."""

from retakt_worker.solver_process.process import SolverClosed, SolverProcess

__all__ = ["SolverClosed", "SolverProcess"]
