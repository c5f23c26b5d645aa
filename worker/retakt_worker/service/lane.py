"""One plant's share of a reading: admitting its events, and storing them."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from retakt_schemas import InvalidEventError, ProductionReported
from retakt_schemas.decoding import InputEvent
from retakt_worker.planning.changes import Gate
from retakt_worker.service.member import Member
from retakt_worker.store.plant_store import AppendReply
from retakt_worker.store.status import Offsets, Status
from retakt_worker.stream.clients import name_of, timestamp_of
from retakt_worker.stream.dead_letters import Refusal

log = logging.getLogger(__name__)


class Decoded(NamedTuple):
    record: Any
    event: InputEvent


class Stored(NamedTuple):
    reply: AppendReply
    refusals: list[Refusal]


def place_of(record: Any) -> dict[str, Any]:
    """For the log."""
    return {"topic": record.topic, "partition": record.partition, "offset": record.offset}


def refusal_for(record: Any, error: Exception) -> Refusal:
    """Of any error, even one of ours: no record may block those behind it."""
    if isinstance(error, InvalidEventError):
        return Refusal(record, str(error))
    log.error("Record %s/%d could not be read", name_of(record), record.offset, exc_info=error)
    return Refusal(record, f"the record could not be read: {error!r}")


class Lane:
    def __init__(self, member: Member, basis: Status, unsettled: Offsets) -> None:
        self.member, self.basis = member, basis
        self.gate = Gate(member.plant)
        self.starts = {n: min(at, basis.offsets.get(n, 0)) for n, at in unsettled.items()}
        """Records before these offsets are read only for another plant's sake."""
        self._warned: set[str] = set()

    def wants(self, record: Any) -> bool:
        return not self.basis.halted and record.offset >= self.starts[name_of(record)]

    async def store(
        self, events: Sequence[Decoded], spans: Mapping[str, tuple[int, int]]
    ) -> Stored:
        """Admit or refuse each event, and append the changes to the inbox with the offsets."""
        store, clock = self.member.store, None
        if any(isinstance(event.data, ProductionReported) for _, event in events):
            clock = (await store.status()).clock
        changes, refusals = [], []
        for record, event in events:
            place = record.partition, record.offset
            self._warn_of_ignored(record, event)
            try:
                changes.append(self.gate.admit(event, timestamp_of(record), clock, place=place))
            except Exception as error:
                refusals.append(refusal_for(record, error))
        reply = await store.append(self.basis, spans, changes)
        if changes:
            self.member.stirred.set()
        return Stored(reply, refusals)

    def _warn_of_ignored(self, record: Any, event: InputEvent) -> None:
        """Once for each field: a sender that uses its name for something else always does."""
        for warning in event.remarks.ignored:
            if (field := warning.partition(" ")[0]) not in self._warned:
                self._warned.add(field)
                log.warning("%s", warning, extra={"plant": self.member.id} | place_of(record))
