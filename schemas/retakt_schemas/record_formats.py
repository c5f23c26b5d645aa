"""The wrappings in which Kafka Connect and schema registries send a JSON value."""

import codecs
import contextlib
from collections.abc import Iterable
from typing import Any

from pydantic_core import from_json

from retakt_schemas.logical_types import connect_converter, converted

MAX_NESTING = 200  # the JSON parser's own limit
REGISTRY_FRAME = 5  # Confluent's: a zero byte, then the schema's id in four
NEEDS_REGISTRY = "the record is Avro: name its registry with the worker's --schema-registry"
NEEDS_CONFLUENT_FRAME = (
    "the record is Avro in Apicurio's own framing: on the converter, set "
    "apicurio.registry.as-confluent=true, apicurio.registry.use-id=contentId and "
    "apicurio.registry.headers.enabled=false"
)

Headers = Iterable[tuple[str, bytes | None]]


class InvalidEventError(ValueError):
    """A record that is no usable event. The message is the cause."""


def is_avro(raw: bytes) -> bool:
    """A registry frames JSON too, which needs no schema to be read."""
    if raw[:1] != b"\0" or len(raw) <= REGISTRY_FRAME:
        return False
    if raw[REGISTRY_FRAME:].lstrip()[:1] not in (b"{", b'"'):
        return True
    try:
        from_json(raw[REGISTRY_FRAME:])
    except ValueError:
        return True
    return False


def parse_json(raw: bytes | str, headers: Headers = ()) -> Any:
    """`headers` only serve to say what else it is."""
    text = raw
    if isinstance(raw, bytes):
        text = raw[REGISTRY_FRAME:] if raw[:1] == b"\0" else raw.removeprefix(codecs.BOM_UTF8)
    try:
        return from_json(text, allow_inf_nan=False)
    except ValueError as error:
        if "recursion" in str(error):
            raise InvalidEventError(f"the JSON is nested over {MAX_NESTING} deep") from None
        if any(name.startswith("apicurio.") for name, _ in headers):
            raise InvalidEventError(NEEDS_CONFLUENT_FRAME) from None
        raise InvalidEventError(f"not JSON: {error}") from None


def unwrapped(body: Any, *, of_rows: bool = False) -> Any:
    """Connect's converter puts a value beside its schema, which says what its numbers mean."""
    if not (isinstance(body, dict) and body.keys() == {"schema", "payload"}):
        return body
    return converted(connect_converter(body["schema"], of_rows=of_rows), body["payload"])


def header_text(raw: bytes) -> str:
    """Kafka Connect and Spring write a header's text as JSON, in quotes or beside a schema."""
    text = raw.decode("utf-8-sig", errors="replace").strip()
    if text.startswith(('"', "{")):
        with contextlib.suppress(ValueError):
            if isinstance(value := unwrapped(from_json(text)), str | int):
                return str(value).strip()
    return text
