"""Reserving capacity for fixed work, and choosing what gives way where there is too little."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from retakt_solver.deadline import Deadline
from retakt_solver.model.problem import Problem
from retakt_solver.model.runs import Runs
from retakt_solver.policies.freeing import Claim, Prover, fewest_to_free
from retakt_solver.rules.load import Cell, Load
from retakt_solver.rules.spare import Spare
from retakt_solver.rules.window import OpenOrder

Wanted = Sequence[tuple[OpenOrder, Runs]]


@dataclass(frozen=True, slots=True)
class Reservations:
    """What is reserved first never gives way to what is reserved later."""

    problem: Problem
    spare: Spare
    prove: Prover | None
    deadline: Deadline

    def reserve(self, wanted: Wanted) -> tuple[dict[str, Runs], dict[str, Cell]]:
        """Take as many of the wanted runs as fit. For each of the others, name a full cell."""
        self.spare.take_all(wanted)
        loads = (order.load(runs) for order, runs in wanted)
        displaced = self.relieve(loads, lambda key: self._harm(*wanted[key]))
        reserved = {
            order.id: runs for key, (order, runs) in enumerate(wanted) if key not in displaced
        }
        return reserved, {wanted[key][0].id: cell for key, cell in displaced.items()}

    def relieve(
        self, loads: Iterable[Load], harm: Callable[[int], tuple[int, ...]]
    ) -> Mapping[int, Cell]:
        """Give back the fewest loads that end the overload. Returns a full cell by their index."""
        spare = self.spare
        if not (excess := spare.excess()):
            return {}
        involved = {
            key: load for key, load in enumerate(loads) if not excess.keys().isdisjoint(load)
        }
        claims = [
            Claim(key, {cell: ticks for cell, ticks in load.items() if cell in excess}, harm(key))
            for key, load in involved.items()
        ]
        dropped = fewest_to_free(claims, excess, self.prove, self.deadline)
        for claim in dropped:
            spare.add(involved[claim.key], -1)
        return {
            claim.key: min(cell for cell, ticks in claim.ticks.items() if ticks > spare.ticks(cell))
            for claim in sorted(dropped, key=lambda claim: claim.key)
        }

    def _harm(self, order: OpenOrder, runs: Runs) -> tuple[int, ...]:
        """How much is lost by freeing an order, to choose among equally few."""
        release = order.release(self.problem.max_earliness)
        at_risk = max(runs) <= order.due and not self.spare.earliest(order, release, order.due)
        begun = bool(order.order.made or order.in_process)
        return runs == order.order.baseline, order.weight * at_risk, begun, -order.due
