"""Decoding the records of the input topics, in whatever encoding each one comes."""

from collections.abc import Sequence
from typing import Any

from retakt_schemas.decoding import MAX_RECORD_BYTES, InputEvent, decode_event, event_of
from retakt_schemas.record_formats import is_avro
from retakt_worker.planning.sources.rows import RowChange
from retakt_worker.stream.debezium.change_records import row_changes
from retakt_worker.stream.debezium.row_codec import RowCodec
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.stream.schema_registry import SchemaRegistry, avro_value


class Decoder:
    """Raises `InvalidEventError` for a faulty record, and `RegistryUnavailable` for none."""

    def __init__(self, registry: RegistrySettings | None) -> None:
        self._registry = SchemaRegistry(registry) if registry else None
        self._codec = RowCodec(self._registry)

    async def event(self, record: Any, implied_type: str | None) -> InputEvent:
        raw = record.value
        if not (raw and is_avro(raw) and len(raw) <= MAX_RECORD_BYTES):
            return decode_event(raw, record.headers, implied_type)
        value = await avro_value(self._registry, raw, of_rows=False)
        return event_of(_without_nulls(value), record.headers, implied_type)

    async def rows(self, record: Any, stand_in_key: Sequence[str]) -> list[RowChange]:
        return await row_changes(record, self._codec, stand_in_key)


def _without_nulls(value: Any) -> Any:
    """Avro cannot leave a field out, so null must mean that, and not a reset."""
    if isinstance(value, dict):
        return {name: _without_nulls(each) for name, each in value.items() if each is not None}
    return [_without_nulls(each) for each in value] if isinstance(value, list) else value
