"""From the bytes of a Kafka record to an input event."""

import base64
import difflib
import functools
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pydantic import ValidationError

from retakt_schemas.faults import describe, nearest
from retakt_schemas.fields import Remarks, check_year, shown
from retakt_schemas.inputs import INPUT_MODELS, InputData
from retakt_schemas.record_formats import (
    NEEDS_REGISTRY,
    Headers,
    header_text,
    is_avro,
    parse_json,
    unwrapped,
)
from retakt_schemas.record_formats import InvalidEventError as InvalidEventError

MAX_RECORD_BYTES = 512 * 1024
_TYPE_HEADERS = ("type", "eventtype", "event_type", "event-type", "ce-type")
_ALIKE = 0.8  # "retkat" is like "retakt", and "retail" is not
_USE_A_SOURCE = "To read a table, name its topic in the plant file's [[sources]]"
_DEBEZIUM_CLOUD_EVENT = (
    f"the CloudEvent has Debezium's own type. {_USE_A_SOURCE}; for an outbox, set "
    "value.converter to JsonConverter, or value.converter.metadata.source=header"
)
_OUTBOX_WITHOUT_TYPE = (
    "type is missing: if the record is from Debezium's outbox router, set "
    "transforms.outbox.table.fields.additional.placement=type:header, and write types such as "
    "'retakt.order.created.v1' in the table's type column"
)


@dataclass(frozen=True, slots=True)
class InputEvent:
    data: InputData
    time: datetime | None = None
    """The CloudEvent's own. One without an offset is in plant time."""
    id: str | None = None
    """The CloudEvent's `source` and `id`, which a repeat shares."""
    remarks: Remarks = field(default_factory=Remarks)


def decode_event(
    value: bytes | None, headers: Headers = (), implied_type: str | None = None
) -> InputEvent:
    """Read a structured or binary CloudEvent, or bare data on a topic that implies a type."""
    if value is None:
        raise InvalidEventError("the record is a tombstone: it has no value")
    if len(value) > MAX_RECORD_BYTES:
        raise InvalidEventError(
            f"the record has {len(value):,} bytes; the limit is {MAX_RECORD_BYTES:,}"
        )
    if is_avro(value):
        raise InvalidEventError(NEEDS_REGISTRY)
    headers = list(headers)
    return event_of(unwrapped(parse_json(value, headers)), headers, implied_type)


def event_of(value: Any, headers: Headers, implied_type: str | None) -> InputEvent:
    """As `decode_event`, of a value that is already parsed."""
    body = _object(value, "the record")
    meta = {key.lower(): header_text(text) for key, text in headers if text}
    if "ce_type" in meta and "specversion" not in body:
        _check_spec(meta.get("ce_specversion", "1.0"))
        return _event(meta["ce_type"], body, meta.get("ce_time"), _id(meta, "ce_"))
    if "specversion" in body or ("type" in body and "data" in body and "order_id" not in body):
        _check_spec(body.get("specversion", "1.0"))
        if str(body.get("type")).startswith("io.debezium."):
            raise InvalidEventError(_DEBEZIUM_CLOUD_EVENT)
        return _event(body.get("type"), _structured_data(body), body.get("time"), _id(body))
    if "order_id" not in body:
        body = _routed(body)
    event_type = _named_type(meta, body) or implied_type
    if event_type is None and "id" in meta:
        raise InvalidEventError(_OUTBOX_WITHOUT_TYPE)
    return _event(event_type, body, None, None)


def _routed(body: dict[str, Any]) -> dict[str, Any]:
    """The outbox router may put the type beside the payload. Without it, Debezium sends rows."""
    if "op" in body and ("before" in body or "after" in body):
        raise InvalidEventError(f"the record is a change to a table's row. {_USE_A_SOURCE}")
    if "payload" not in body:
        return body
    payload = _object(body["payload"], "payload")
    named = body.get("type") or body.get("eventType")
    return {"type": named} | payload


def _id(attributes: dict[str, Any], prefix: str = "") -> str | None:
    source, event_id = attributes.get(f"{prefix}source"), attributes.get(f"{prefix}id")
    return None if event_id in (None, "") else repr((str(source), str(event_id)))


def _named_type(meta: dict[str, str], body: dict[str, Any]) -> str | None:
    """The type that bare data names. A sender's own, such as "OrderPlaced", is passed over."""
    names = [*map(meta.get, _TYPE_HEADERS), body.get("type")]
    ours = sorted({name for name in names if isinstance(name, str) and _is_ours(name[:100])})
    if len(ours) > 1:
        raise InvalidEventError(f"the type is both {shown(ours[0])} and {shown(ours[1])}")
    return ours[0] if ours else None


@functools.lru_cache(256)
def _is_ours(name: str) -> bool:
    """True of a misspelt type too, which must be refused and not taken for the topic's."""
    prefix, dot, _ = name.casefold().partition(".")
    alike = difflib.SequenceMatcher(None, prefix, "retakt").ratio() >= _ALIKE
    return "retakt." in name.casefold() or (alike and bool(dot))


def _object(value: Any, what: str) -> dict[str, Any]:
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = parse_json(value)  # Debezium's outbox router sends JSON inside a JSON string.
    if not isinstance(value, dict):
        raise InvalidEventError(f"{what} should be a JSON object, not {shown(value)}")
    return value


def _check_spec(version: object) -> None:
    if str(version) != "1.0":
        raise InvalidEventError(f"specversion should be '1.0', not {shown(version)}")


def _structured_data(body: dict[str, Any]) -> dict[str, Any]:
    if body.get("data") is not None:
        return _object(unwrapped(body["data"]), "data")
    if "data_base64" not in body:
        raise InvalidEventError("data is missing")
    try:
        raw = base64.b64decode(body["data_base64"], validate=True)
    except (TypeError, ValueError):
        raise InvalidEventError("data_base64 is not base64") from None
    return _object(parse_json(raw), "data_base64")


def _event(
    event_type: object, data: dict[str, Any], time: object, event_id: str | None
) -> InputEvent:
    if event_type is None:
        raise InvalidEventError("type is missing: send a CloudEvent, or use a topic of one type")
    model = INPUT_MODELS.get(event_type) if isinstance(event_type, str) else None
    if model is None:
        hint = nearest(str(event_type)[:100], INPUT_MODELS)
        raise InvalidEventError(f"unknown type {shown(event_type)}{hint}")
    remarks = Remarks()
    try:
        return InputEvent(
            model.model_validate(data, context=remarks), _time(time), event_id, remarks
        )
    except ValidationError as error:
        raise InvalidEventError("; ".join(map(describe, error.errors()[:5]))) from None


def _time(value: Any) -> datetime | None:
    if value is None:
        return None
    try:
        time = datetime.fromisoformat(value.strip().upper())
    except (AttributeError, ValueError):
        raise InvalidEventError(
            f"time: {shown(value)} is not a timestamp like 2027-01-31T12:00:00Z"
        ) from None
    try:
        check_year(time, value)
    except ValueError as error:
        raise InvalidEventError(f"time: {error}") from None
    return time
