"""The page as one file that needs no server and no network."""

import base64
import gzip
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from pydantic_core import to_json

from retakt_schemas import Plant
from retakt_worker.planning.revision import Revision, moved
from retakt_worker.reports.documents import report_document
from retakt_worker.reports.outcome import ObjectiveOutcome, Outcome
from retakt_worker.reports.proof_text import is_weighted

DETAIL_BYTES = 4 * 1024 * 1024
"""Once this much is packed, further revisions keep only their row in the table."""

Runs = Mapping[str, Sequence[Revision]]


def render_report(plant: Plant, runs: Runs, objectives: Sequence[ObjectiveOutcome] = ()) -> str:
    """`runs` has each policy's revisions in order."""
    details = _details(runs)
    policies = [
        {
            "policy": policy,
            "revisions": [
                _summary(revision) | {"detail": details.get((policy, index))}
                for index, revision in enumerate(revisions)
            ],
            "ending_late": Outcome.of(revisions).late,
            "inventory": _inventory_as_it_went(revisions),
        }
        for policy, revisions in runs.items()
    ]
    data = {"plant": plant.id, "policy": plant.policy, "runs": policies, "objectives": objectives}
    return report_document(f"{plant.id} · retakt", data).html


def _summary(revision: Revision) -> dict[str, Any]:
    schedule = revision.schedule
    return {
        "revision": schedule.revision,
        "from": schedule.effective_from,
        "open": len(schedule.orders),
        "late": schedule.late,
        "moved": moved(schedule),
        "solve": schedule.solve,
        "weighted": is_weighted(schedule),
    }


def _details(runs: Runs) -> dict[tuple[str, int], str]:
    """Each policy's last and first revision, then the others from the newest while they fit."""
    details = {
        (policy, index): _packed(revisions[index])
        for policy, revisions in runs.items()
        if revisions
        for index in {0, len(revisions) - 1}
    }
    size = sum(map(len, details.values()))
    between = [(policy, index) for policy in runs for index in range(1, len(runs[policy]) - 1)]
    for policy, index in sorted(between, key=lambda place: -place[1]):
        if size >= DETAIL_BYTES:
            break
        details[policy, index] = _packed(runs[policy][index])
        size += len(details[policy, index])
    return details


def _packed(revision: Revision) -> str:
    whole = to_json(
        {
            "schedule": revision.schedule,
            "inventory": revision.inventory,
            "warnings": revision.warnings,
        }
    )
    return base64.b64encode(gzip.compress(whole, 6, mtime=0)).decode()


def _inventory_as_it_went(revisions: Sequence[Revision]) -> dict[date, int]:
    """Each day's total under the revision that was in effect on it: Sawik's figure 2."""
    totals: dict[date, int] = {}
    replaced = date.max
    for revision in reversed(revisions):
        snapshot = revision.inventory
        for index, day in enumerate(snapshot.dates):
            if day >= replaced:
                break
            totals[day] = sum(product.total[index] for product in snapshot.products)
        replaced = snapshot.effective_from
    return dict(sorted(totals.items()))
