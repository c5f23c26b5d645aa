"""The flat dispatch rows, in the JSON that Kafka Connect's JsonConverter reads with schemas."""

from collections.abc import Iterable
from datetime import date

from pydantic_core import from_json, to_json

from retakt_worker.planning.dispatch import Work

Rows = dict[bytes, bytes]
"""The payload of each row's value, by that of its key."""

_DAY_ZERO = date(1970, 1, 1)
_KEY_FIELDS = [
    {"field": "plant", "type": "string"},
    {"field": "order_id", "type": "string"},
    {"field": "operation", "type": "int32"},
    {"field": "date", "type": "int32", "name": "org.apache.kafka.connect.data.Date", "version": 1},
]
_OTHER_FIELDS = [
    {"field": "product", "type": "string"},
    {"field": "stage", "type": "string"},
    {"field": "quantity", "type": "int64"},
    {"field": "hours", "type": "double"},
]


def _head(fields: object) -> bytes:
    return b'{"schema":%b,"payload":' % to_json({"type": "struct", "fields": fields})


# Compaction compares keys byte for byte, so no release may write a key differently.
_KEY_HEAD = _head(_KEY_FIELDS)
_VALUE_HEAD = _head([*_KEY_FIELDS, *_OTHER_FIELDS])


def rows_of(plant_id: str, work: Iterable[Work]) -> Rows:
    rows = {}
    for each in work:
        key = {
            "plant": plant_id,
            "order_id": _storable(each.order_id),
            "operation": each.operation,
            "date": (each.date - _DAY_ZERO).days,
        }
        others = {
            "product": _storable(each.product),
            "stage": each.stage,
            "quantity": each.quantity,
            "hours": each.hours,
        }
        rows[to_json(key)] = to_json(key | others)
    return rows


def _storable(text: str) -> str:
    """PostgreSQL refuses a NUL, and one such row would stop a sink for all the others."""
    return text.replace("\0", "\N{SYMBOL FOR NULL}")


def key_of(payload: bytes) -> bytes:
    return _KEY_HEAD + payload + b"}"


def value_of(payload: bytes) -> bytes:
    return _VALUE_HEAD + payload + b"}"


def row_key(key: bytes | None) -> tuple[str, bytes] | None:
    """The plant and the payload of a record's key. None if retakt did not write it."""
    if not (key and key.startswith(_KEY_HEAD)):
        return None
    payload = key[len(_KEY_HEAD) : -1]
    try:
        return str(from_json(payload)["plant"]), payload
    except (KeyError, TypeError, ValueError):
        return None
