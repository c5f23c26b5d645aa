"""Sorting records into each plant's events and the refusals."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from retakt_schemas import InvalidEventError
from retakt_schemas.decoding import InputEvent, decode_event
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.service.lane import Decoded, refusal_for
from retakt_worker.store.status import Offsets
from retakt_worker.stream.clients import name_of
from retakt_worker.stream.dead_letters import Refusal
from retakt_worker.stream.kafka_connection import Topics
from retakt_worker.stream.record_batches import Unreadable


class Sorter:
    """Records before the offsets in `unsettled` have been stored or dead-lettered once before."""

    def __init__(self, topics: Topics, plant_ids: Sequence[str], unsettled: Offsets) -> None:
        self._plant_ids = dict.fromkeys(plant_ids)
        self._implied = {topic: topics.implied_type(topic) for topic in topics.inputs}
        self._unsettled = unsettled

    async def sort(
        self, records: Sequence[Any]
    ) -> tuple[Mapping[str, list[Decoded]], list[Refusal]]:
        events: defaultdict[str, list[Decoded]] = defaultdict(list)
        refusals = []
        for record in records:
            event = None
            try:
                if isinstance(record, Unreadable):
                    raise InvalidEventError(record.cause)
                event = decode_event(record.value, record.headers, self._implied[record.topic])
                events[self._plant_of(event)].append(Decoded(record, event))
            except Exception as error:
                # With no plant, it may have been stored when there was only one.
                plantless = event and not event.data.plant
                if plantless or record.offset >= self._unsettled[name_of(record)]:
                    refusals.append(refusal_for(record, error))
        return events, refusals

    def _plant_of(self, event: InputEvent) -> str:
        plant_id, known = event.data.plant, self._plant_ids
        if plant_id is None:
            if len(known) > 1:
                raise InvalidEventError("plant is missing, and the worker serves more than one")
            [plant_id] = known
        if plant_id not in known:
            raise InvalidEventError(f"unknown plant {shown(plant_id)}{nearest(plant_id, known)}")
        return plant_id
