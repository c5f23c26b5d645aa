"""Sorting records into each plant's changes and the refusals."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from retakt_schemas import InvalidEventError, ProductionReported
from retakt_schemas.decoding import InputEvent, decode_event
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.planning.changes import Change, Gate
from retakt_worker.service.health import OUTAGES
from retakt_worker.service.member import Member
from retakt_worker.store.status import Offsets, Status
from retakt_worker.stream.clients import name_of, timestamp_of
from retakt_worker.stream.kafka_connection import Topics

log = logging.getLogger(__name__)


class Refusal(NamedTuple):
    record: Any
    cause: str


class Lane:
    """One plant's share of a reading."""

    def __init__(self, member: Member, basis: Status, unsettled: Offsets) -> None:
        self.member, self.basis = member, basis
        self.gate = Gate(member.plant)
        self.starts = {n: min(at, basis.offsets.get(n, 0)) for n, at in unsettled.items()}
        """Records before these offsets are read only for another plant's sake."""


class Sorter:
    """Records before the offsets in `unsettled` have been stored or dead-lettered once before."""

    def __init__(self, topics: Topics, lanes: Sequence[Lane], unsettled: Offsets) -> None:
        self.lanes = lanes
        self._by_plant: dict[str | None, Lane] = {lane.member.id: lane for lane in lanes}
        if len(lanes) == 1:
            self._by_plant[None] = lanes[0]
        self._implied = {topic: topics.implied_type(topic) for topic in topics.inputs}
        self._unsettled = unsettled

    async def sort(self, records: Sequence[Any]) -> tuple[dict[str, list[Change]], list[Refusal]]:
        changes: defaultdict[str, list[Change]] = defaultdict(list)
        refusals = []
        clocks: dict[Lane, datetime | None] = {}
        for record in records:
            event, lane, partition = None, None, name_of(record)
            try:
                event = decode_event(record.value, record.headers, self._implied[record.topic])
                lane = self._lane(event)
                if lane.basis.halted or record.offset < lane.starts[partition]:
                    continue
                time, clock = timestamp_of(record), None
                if isinstance(event.data, ProductionReported):
                    if lane not in clocks:
                        clocks[lane] = (await lane.member.store.status()).clock
                    clock = clocks[lane]
                changes[lane.member.id].append(lane.gate.admit(event, time, clock))
            except InvalidEventError as error:
                # What may have been stored once must not now be dropped in silence.
                if (
                    lane
                    or (event and not event.data.plant)
                    or record.offset >= self._unsettled[partition]
                ):
                    refusals.append(Refusal(record, str(error)))
            except OUTAGES:
                raise
            except Exception as error:  # No record may block those behind it.
                log.exception("Record %s/%d could not be read", partition, record.offset)
                refusals.append(Refusal(record, f"the record could not be read: {error!r}"))
        return dict(changes), refusals

    def _lane(self, event: InputEvent) -> Lane:
        plant_id = event.data.plant
        if lane := self._by_plant.get(plant_id):
            return lane
        if plant_id is None:
            raise InvalidEventError("plant is missing, and the worker serves more than one")
        hint = nearest(plant_id, [lane.member.id for lane in self.lanes])
        raise InvalidEventError(f"unknown plant {shown(plant_id)}{hint}")
