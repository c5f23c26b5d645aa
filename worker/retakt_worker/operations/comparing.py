"""One file of events, replayed under each policy and each objective."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from retakt_schemas import Plant
from retakt_worker.operations.overrides import with_options
from retakt_worker.operations.replaying import play, read_changes
from retakt_worker.operations.waiting import Console, started_solver
from retakt_worker.planning.plants import with_objective
from retakt_worker.planning.revising import Solve
from retakt_worker.planning.revision import Revision
from retakt_worker.reports.outcome import ObjectiveOutcome, Outcome, objective_name

POLICIES = ("REALL", "REMAT", "RENON")
PLOTTED_LATE_COSTS = (1, 3, 10, 30, 100)


class Comparison:
    """Each policy under the plant's objective, then each objective under the plant's policy."""

    def __init__(self, plant: Plant, events_file: Path, console: Console) -> None:
        self._plant, self._console = plant, console
        self._changes = read_changes(events_file, plant, console.warn)
        self.policies: dict[str, list[Revision]] = {policy: [] for policy in POLICIES}
        self.objectives: list[ObjectiveOutcome] = []

    def run(self, late_costs: Sequence[float] = ()) -> Iterator[Revision]:
        """Yields the policies' revisions as they are solved. `late_costs` join the plant's own."""
        with started_solver(self._console) as solver:
            for policy, revisions in self.policies.items():
                plant = with_options(self._plant, policy, None)
                for revision in play(plant, self._changes, solver.solve, self._console, policy):
                    revisions.append(revision)
                    yield revision
            self.objectives = [self._objective(solver.solve, None)]
            for late_cost in sorted({*late_costs, self._plant.late_cost}):
                self.objectives.append(self._objective(solver.solve, late_cost))

    def _objective(self, solve: Solve, late_cost: float | None) -> ObjectiveOutcome:
        """Steady at this price, or `fewest_late` with none."""
        plant, objective = self._plant, "fewest_late" if late_cost is None else "steady"
        current = plant.objective == objective and late_cost in (None, plant.late_cost)
        revisions: Iterable[Revision] = self.policies[plant.policy]
        if not current:
            plant = with_objective(plant, objective, late_cost)
            label = objective_name(late_cost)
            revisions = play(plant, self._changes, solve, self._console, label)
        return ObjectiveOutcome(late_cost, current, Outcome.of(revisions))
