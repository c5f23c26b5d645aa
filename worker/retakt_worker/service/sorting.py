"""Sorting records into each plant's share and the refusals."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from retakt_schemas import InvalidEventError
from retakt_schemas.decoding import InputEvent
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_worker.service.lane import Decoded, Lane, Share, refusal_for
from retakt_worker.store.status import Offsets
from retakt_worker.stream.clients import name_of
from retakt_worker.stream.dead_letters import Refusal
from retakt_worker.stream.input_records import Decoder
from retakt_worker.stream.kafka_connection import Topics
from retakt_worker.stream.record_batches import Unreadable
from retakt_worker.stream.schema_registry import RegistryUnavailable

Shares = Mapping[str, Share]
"""By the plant's id. One that got nothing has an empty share."""


class Sorter:
    """Records before the offsets in `unsettled` have been stored or dead-lettered once before."""

    def __init__(
        self,
        topics: Topics,
        plant_ids: Sequence[str],
        unsettled: Offsets,
        lanes: Sequence[Lane],
        decoder: Decoder,
    ) -> None:
        self._plant_ids = dict.fromkeys(plant_ids)
        self._implied = {topic: topics.implied_type(topic) for topic in topics.inputs}
        self._unsettled, self._decoder = unsettled, decoder
        self._followers: defaultdict[str, list[Lane]] = defaultdict(list)
        for lane in lanes:
            for topic in lane.stand_in_keys:
                self._followers[topic].append(lane)

    async def sort(self, records: Sequence[Any]) -> tuple[Shares, list[Refusal]]:
        shares: Shares = defaultdict(Share)
        refusals = []
        for record in records:
            add = self._add_event if record.topic in self._implied else self._add_row
            if refusal := await add(record, shares):
                refusals.append(refusal)
        return shares, refusals

    async def _add_event(self, record: Any, shares: Shares) -> Refusal | None:
        event = None
        try:
            event = await self._decoder.event(_readable(record), self._implied[record.topic])
            shares[self._plant_of(event)].events.append(Decoded(record, event))
        except RegistryUnavailable:
            raise
        except Exception as error:
            # With no plant, it may have been stored when there was only one.
            plantless = event and not event.data.plant
            if plantless or record.offset >= self._unsettled[name_of(record)]:
                return refusal_for(record, error)
        return None

    async def _add_row(self, record: Any, shares: Shares) -> Refusal | None:
        """A table's record goes to every plant that follows the table."""
        refusal = None
        for lane in self._followers[record.topic]:
            if lane.wants(record):
                try:
                    key = lane.stand_in_keys[record.topic]
                    shares[lane.member.id].rows += await self._decoder.rows(_readable(record), key)
                except RegistryUnavailable:
                    raise
                except Exception as error:
                    refusal = refusal_for(record, error)
        return refusal

    def _plant_of(self, event: InputEvent) -> str:
        plant_id, known = event.data.plant, self._plant_ids
        if plant_id is None:
            if len(known) > 1:
                raise InvalidEventError("plant is missing, and the worker serves more than one")
            [plant_id] = known
        if plant_id not in known:
            raise InvalidEventError(f"unknown plant {shown(plant_id)}{nearest(plant_id, known)}")
        return plant_id


def _readable(record: Any) -> Any:
    if isinstance(record, Unreadable):
        raise InvalidEventError(record.cause)
    return record
