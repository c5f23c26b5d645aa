"""Acting on what an audit has found about one plant."""

import json
import logging
from dataclasses import dataclass
from typing import Any

from retakt_worker.planning.sources.source_index import expired_start, source_topics
from retakt_worker.service.audit_findings import Findings
from retakt_worker.service.health import OUTAGES
from retakt_worker.service.member import Member
from retakt_worker.service.store_recovery import WAY_OUT, RevisionsExpired, recover
from retakt_worker.store.status import Offsets, Status
from retakt_worker.stream.clients import partition_of
from retakt_worker.stream.schedule_index import ScheduleIndex

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Scan:
    """Of the schedule topic, from where the store's knowledge ends."""

    starts: Offsets
    ends: Offsets
    index: ScheduleIndex
    cut_short: bool
    """Some of that span has expired."""


async def mend(member: Member, status: Status, findings: Findings, scan: Scan | None) -> bool:
    """Record the audit, with the recovered book or the halt. False if the store has moved on."""
    store = member.store
    values: list[bytes | str] = []
    args: dict[str, Any] = {"commit": status.commit, "epoch": max(1, status.epoch)}
    if findings.rolled_back:
        if scan is None:
            await store.note(status, suspect=1)  # The next pass scans the schedule topic.
            return False
        published, _ = scan.index.greatest(member.id)
        args["epoch"] = max(status.epoch, published, store.seen_revision[0]) + 1
    if findings.expired:
        lost = ", ".join(findings.expired)
        args["halted"] = f"Kafka no longer has events of {lost} that the store lacks. {WAY_OUT}"
    elif findings.rolled_back and scan:
        values, recovery = await _recovery(member, status, scan)
        args |= recovery
    reply = await store.run(
        "audit",
        values,
        **args,
        server=status.server,
        old_epoch=status.epoch,
        suspect=status.suspect,
        skip_to=findings.skip_to,
        replaced=findings.replaced,
        scanned=scan and json.dumps({name: str(at) for name, at in scan.ends.items()}),
        target=findings.target and json.dumps(findings.target),
    )
    if reply != "ok":
        return False
    about = {"plant": member.id}
    if halted := (await store.status()).halted:
        log.error("The plant is halted. %s", halted, extra=about)
    elif findings.rolled_back:
        why = "Redis has failed over" if status.failed_over else "The store was rolled back"
        log.warning("%s; epoch %d begins", why, args["epoch"], extra=about)
    for name in findings.replaced:
        log.warning("Partition %s has shrunk, and is read from its start", name, extra=about)
    cut = {partition_of(name).topic for name, first in findings.skip_to.items() if first}
    for topic in cut.intersection(source_topics(member.plant)):
        log.warning("%s", expired_start(topic), extra=about)
    member.stirred.set()
    return True


async def _recovery(
    member: Member, status: Status, scan: Scan
) -> tuple[list[bytes | str], dict[str, Any]]:
    try:
        return await recover(member, status, scan.index, scan.cut_short)
    except RevisionsExpired as error:
        why = f"Kafka no longer has {error}, so what has been made is not known"
    except OUTAGES:
        raise
    except Exception as error:  # One plant's damage must not stop the others.
        log.exception("The order book could not be recovered", extra={"plant": member.id})
        why = f"Its order book could not be recovered ({error!r:.200})"
    return [], {"halted": f"{why}. {WAY_OUT}"}
