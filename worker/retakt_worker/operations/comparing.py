"""One file of events, replayed under each policy."""

from collections.abc import Iterator
from pathlib import Path

from retakt_schemas import Plant
from retakt_worker.operations.overrides import with_options
from retakt_worker.operations.replaying import play, read_changes
from retakt_worker.operations.waiting import Console, started_solver
from retakt_worker.planning.revision import Revision

POLICIES = ("REALL", "REMAT", "RENON")


class Comparison:
    def __init__(self, plant: Plant, events_file: Path, console: Console) -> None:
        self._plant, self._console = plant, console
        self._changes = read_changes(events_file, plant, console.warn)
        self.policies: dict[str, list[Revision]] = {policy: [] for policy in POLICIES}

    def run(self) -> Iterator[Revision]:
        """Yields each policy's revisions as they are solved."""
        with started_solver(self._console) as solver:
            for policy, revisions in self.policies.items():
                plant = with_options(self._plant, policy, None)
                for revision in play(plant, self._changes, solver.solve, self._console, policy):
                    revisions.append(revision)
                    yield revision
