"""From a Kafka record of a table's topic to what it says of a row.

The record is Debezium's envelope, the envelope as a CloudEvent, or the row alone.
"""

import base64
import contextlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from retakt_schemas import InvalidEventError, Plant
from retakt_schemas.fields import shown
from retakt_schemas.record_formats import header_text, unwrapped
from retakt_schemas.sources import split_column
from retakt_worker.planning.sources.rows import UNAVAILABLE, Columns, Kind, RowChange, row_id
from retakt_worker.stream.clients import sent_ms
from retakt_worker.stream.debezium.positions import SOURCE_FIELDS, committed_ms, position
from retakt_worker.stream.debezium.row_codec import RowCodec

MAX_VALUE_CHARACTERS = 65_536
TOO_LONG = f"(a value of over {MAX_VALUE_CHARACTERS:,} characters)"
NOT_JSON = "(a value that is binary or nested too deep)"

_CONTAINERS = (list, dict, bytes)
_STORED_DEPTH = 10  # at most, that the store adds to a value's own
_KINDS: dict[str, Kind] = {"r": "snapshot", "c": "upsert", "u": "upsert", "d": "delete"}
_UNAVAILABLE_FORMS = ([UNAVAILABLE], base64.b64encode(UNAVAILABLE.encode()).decode())
_FLAT_NAMES = {
    **{f"__{name}": name for name in (*SOURCE_FIELDS, "op", "deleted") if name != "ts_ms"},
    # A bare `__ts_ms` is when the connector saw the change, which a restart makes later.
    **{f"__source_{name}": name for name in SOURCE_FIELDS},
}
_CLOUD_NAMES = {f"iodebezium{name.replace('_', '')}": name for name in SOURCE_FIELDS}


class _Envelope(NamedTuple):
    op: Any
    before: Any
    after: Any
    source: Mapping[str, Any]


def stand_in_keys(plant: Plant) -> dict[str, Sequence[str]]:
    """By topic, the columns that tell its rows apart if the table has no primary key."""
    keys: dict[str, Sequence[str]] = {}
    for source in plant.sources:
        keys |= {join.topic: list(join.on.values()) for join in source.joins}
    for source in plant.sources:
        ids = source.columns["order_id"]
        keys[source.topic] = () if any(split_column(column)[0] for column in ids) else ids
    return keys


async def row_changes(record: Any, codec: RowCodec, stand_in: Sequence[str]) -> list[RowChange]:
    """Raises `InvalidEventError` with the cause. A change of `stand_in` columns gives two."""
    key = await _key(record.key, codec)
    value = await codec.decode(record.value, record.headers) if record.value else None
    place = record.partition, record.offset, sent_ms(record)
    if value is None:
        return [_deletion(record, key, "tombstone", [], 0, *place)] if key else []
    op, before, after, source = await _envelope(value, record.headers, codec)
    kind, stamp = _kind(op), (position(source), committed_ms(source), *place)
    if kind == "delete":
        return [_deletion(record, key or _stand_in_key(before, stand_in), kind, *stamp)]
    if not isinstance(after, dict):
        raise InvalidEventError(f"after should be the row's columns, not {shown(after)}")
    _mark_unusable(after, may_be_long=len(record.value) > MAX_VALUE_CHARACTERS)
    changes = []
    if not key:
        key = _stand_in_key(after, stand_in)
        if before and (old := _stand_in_key(before, stand_in)) != key:
            changes.append(_deletion(record, old, "delete", *stamp))
    return [*changes, RowChange(_id(record, key), kind, after, *stamp)]


def _deletion(record: Any, key: Columns, kind: Kind, *stamp: Any) -> RowChange:
    row = _id(record, key)
    _mark_unusable(key, may_be_long=False)
    return RowChange(row, kind, key, *stamp)


def _kind(op: Any) -> Kind:
    if op == "t":
        raise InvalidEventError(
            "the table was truncated, which is not applied: its rows stay until each is deleted"
        )
    if not isinstance(op, str) or op not in _KINDS:
        raise InvalidEventError(f"op should be one of {', '.join(_KINDS)}, not {shown(op)}")
    return _KINDS[op]


async def _key(raw: bytes | None, codec: RowCodec) -> Columns:
    if not raw:
        return {}
    try:
        key = await codec.decode(raw)
    except InvalidEventError:
        if raw[0] == 0:
            raise
        key = raw.decode(errors="backslashreplace")  # Connect's StringConverter
    return key if isinstance(key, dict) else {} if key is None else {"": key}


def _stand_in_key(columns: Any, names: Sequence[str]) -> Columns:
    if not (names and isinstance(columns, dict) and all(name in columns for name in names)):
        raise InvalidEventError(
            "the record has no key: give the table a primary key, or name columns that tell its "
            "rows apart in the connector's message.key.columns"
        )
    return {name: columns[name] for name in names}


def _id(record: Any, key: Columns) -> str:
    return row_id(record.topic, [key[name] for name in sorted(key)])


async def _envelope(value: Any, headers: Iterable[Any], codec: RowCodec) -> _Envelope:
    if not isinstance(value, dict):
        raise InvalidEventError(f"the record should be a row's change, not {shown(value)}")
    if "op" in value and ("after" in value or "before" in value or "source" in value):
        source = value.get("source")
        if source is None or isinstance(source, dict):
            return _Envelope(value["op"], value.get("before"), value.get("after"), source or {})
    if "specversion" in value and "data" in value:
        return await _cloud_event(value, codec)
    return _flattened(value, headers)


async def _cloud_event(event: dict[str, Any], codec: RowCodec) -> _Envelope:
    data = event["data"]
    if isinstance(data, str):  # Avro
        with contextlib.suppress(ValueError):
            data = base64.b64decode(data, validate=True)
    data = await codec.decode(data) if isinstance(data, bytes) else unwrapped(data, of_rows=True)
    if not (isinstance(data, dict) and ("before" in data or "after" in data)):
        raise InvalidEventError(
            f"the CloudEvent of type {shown(event.get('type'))} holds no row's change: "
            "its data has neither before nor after"
        )
    op = event.get("iodebeziumop") or ("u" if data.get("after") else "d")
    source = {name: event.get(attribute) for attribute, name in _CLOUD_NAMES.items()}
    return _Envelope(op, data.get("before"), data.get("after"), source)


def _flattened(row: dict[str, Any], headers: Iterable[Any]) -> _Envelope:
    """ExtractNewRecordState adds what it is asked to as fields or as headers."""
    facts = {
        _FLAT_NAMES[name]: header_text(text)
        for name, text in headers
        if name in _FLAT_NAMES and text
    }
    facts |= {_FLAT_NAMES[name]: row.pop(name) for name in _FLAT_NAMES.keys() & row.keys()}
    if str(facts.get("deleted")).lower() == "true" or facts.get("op") == "d":
        return _Envelope("d", row, None, facts)
    in_snapshot = facts.get("snapshot") not in (None, False, "false")
    return _Envelope(facts.get("op") or ("r" if in_snapshot else "u"), None, row, facts)


def _mark_unusable(columns: Columns, *, may_be_long: bool) -> None:
    """Long values are documents and pictures, which would only fill the store."""
    for name, value in columns.items():
        if value in _UNAVAILABLE_FORMS:
            columns[name] = UNAVAILABLE
        elif type(value) in _CONTAINERS and not _can_be_stored(value):
            columns[name] = NOT_JSON
        elif may_be_long and len(str(value)) > MAX_VALUE_CHARACTERS:
            columns[name] = TOO_LONG


def _can_be_stored(value: Any) -> bool:
    """One value that could not be read back would block every row behind it."""
    try:
        from_json(b"[" * _STORED_DEPTH + to_json(value) + b"]" * _STORED_DEPTH)
    except ValueError:
        return False
    return True
