"""One plant's share of a reading: admitting its events, and storing them and its rows."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from retakt_schemas import InvalidEventError, ProductionReported
from retakt_schemas.decoding import InputEvent
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.sources.rows import RowChange
from retakt_worker.service.member import Member
from retakt_worker.store.plant_store import AppendReply
from retakt_worker.store.status import Offsets, Status
from retakt_worker.stream.clients import name_of, partition_of, timestamp_of
from retakt_worker.stream.dead_letters import Refusal
from retakt_worker.stream.debezium.change_records import stand_in_keys

log = logging.getLogger(__name__)


class Decoded(NamedTuple):
    record: Any
    event: InputEvent


@dataclass
class Share:
    """What a batch has for one plant."""

    events: list[Decoded] = field(default_factory=list)
    rows: list[RowChange] = field(default_factory=list)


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
    def __init__(
        self, member: Member, basis: Status, inputs: Sequence[str], unsettled: Offsets
    ) -> None:
        """`inputs` are the topics of events, which every plant reads."""
        self.member, self.basis = member, basis
        self.gate, self._sources = Gate(member.plant), member.plant.sources
        self.stand_in_keys = stand_in_keys(member.plant)
        """For each topic of its sources."""
        self.starts = {
            name: min(offset, basis.offsets.get(name, 0))
            for name, offset in unsettled.items()
            if partition_of(name).topic in (*inputs, *self.stand_in_keys)
        }
        """Of the partitions that it reads. Earlier records are read for another plant's sake."""
        self._warned: set[str] = set()

    def wants(self, record: Any) -> bool:
        return not self.basis.halted and record.offset >= self.starts[name_of(record)]

    async def store(self, share: Share, spans: Mapping[str, tuple[int, int]]) -> Stored:
        """Admit or refuse each event, and append the changes and the rows with the offsets."""
        if self.member.plant.sources != self._sources:
            return Stored("stale", [])
        events = [each for each in share.events if self.wants(each.record)]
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
        own = {name: span for name, span in spans.items() if name in self.starts}
        reply = await store.append(self.basis, own, changes, share.rows)
        if share.rows:
            self.member.rows_stored.set()
        if changes:
            self.member.stirred.set()
        return Stored(reply, refusals)

    def _warn_of_ignored(self, record: Any, event: InputEvent) -> None:
        """Once for each field: a sender that uses its name for something else always does."""
        for warning in event.remarks.ignored:
            if (name := warning.partition(" ")[0]) not in self._warned:
                self._warned.add(name)
                log.warning("%s", warning, extra={"plant": self.member.id} | place_of(record))
