"""The totals that `compare` prints."""

from collections.abc import Mapping, Sequence

from retakt_worker.planning.revision import Revision
from retakt_worker.reports.outcome import ObjectiveOutcome, Outcome, objective_name
from retakt_worker.terminal import table


def policy_totals(policies: Mapping[str, Sequence[Revision]]) -> str:
    outcomes = {policy: Outcome.of(revisions) for policy, revisions in policies.items()}
    rows = [
        (policy, total.late, total.moves, total.peak_inventory, f"{total.seconds:.2f}")
        for policy, total in outcomes.items()
    ]
    return table(("total", "orders ending late", "moves", "peak inventory", "seconds"), rows, (4,))


def objective_totals(policy: str, objectives: Sequence[ObjectiveOutcome]) -> str:
    header = (
        f"objective, under {policy}",
        "orders ending late",
        "late weight",
        "days late",
        "moves",
        "seconds",
    )
    return table(header, map(_objective_row, objectives), right=(5,))


def _objective_row(row: ObjectiveOutcome) -> tuple[str | int, ...]:
    name, total = objective_name(row.late_cost), row.outcome
    return name, total.late, total.late_weight, total.days_late, total.moves, f"{total.seconds:.2f}"
