"""The bytes of a key or a value, in any of Connect's encodings, as plain values."""

from collections import deque
from typing import Any

from pydantic_core import from_json

from retakt_schemas.logical_types import Converter, connect_converter, converted
from retakt_schemas.record_formats import Headers, is_avro, parse_json, unwrapped
from retakt_worker.stream.schema_registry import SchemaRegistry, avro_value

_SCHEMA, _PAYLOAD = b'{"schema":', b',"payload":'
_KEPT_SCHEMAS = 32


class RowCodec:
    def __init__(self, registry: SchemaRegistry | None) -> None:
        self._registry = registry
        self._prefixes: deque[tuple[bytes, Converter | None]] = deque(maxlen=_KEPT_SCHEMAS)
        """Each record of Connect's JSON repeats its schema, which is nine tenths of it."""

    async def decode(self, raw: bytes, headers: Headers = ()) -> Any:
        if raw.startswith(_SCHEMA):
            try:
                return self._after_schema(raw)
            except ValueError:
                pass  # It is not laid out as Connect writes it.
        elif is_avro(raw):
            return await avro_value(self._registry, raw, of_rows=True)
        return unwrapped(parse_json(raw, headers), of_rows=True)

    def _after_schema(self, raw: bytes) -> Any:
        for prefix, converter in self._prefixes:
            if raw.startswith(prefix):
                return converted(converter, from_json(raw[len(prefix) : -1], allow_inf_nan=False))
        end = raw.index(_PAYLOAD)
        converter = connect_converter(from_json(raw[len(_SCHEMA) : end]), of_rows=True)
        self._prefixes.appendleft((raw[: end + len(_PAYLOAD)], converter))
        return self._after_schema(raw)
