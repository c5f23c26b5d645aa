"""The solver processes that a worker's plants share."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from retakt_worker.solver_process import SolverProcess


class Solvers:
    """Plants are served in the order in which they ask. A process starts when first used."""

    def __init__(self, count: int) -> None:
        self._all = [SolverProcess() for _ in range(count)]
        self._idle = list(self._all)
        self._turns = asyncio.Semaphore(count)

    async def warm_up(self) -> None:
        await asyncio.gather(*(asyncio.to_thread(solver.start) for solver in self._all))

    @contextlib.asynccontextmanager
    async def borrow(self) -> AsyncIterator[SolverProcess]:
        async with self._turns:
            solver = self._idle.pop()
            try:
                yield solver
            finally:
                self._idle.append(solver)

    def close(self) -> None:
        for solver in self._all:
            solver.close()
