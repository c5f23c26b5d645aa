"""Reading Avro into the plain values that the same record would have as JSON."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import fastavro

from retakt_schemas.logical_types import (
    Converter,
    array_converter,
    converted,
    logical_converter,
    struct_converter,
)


class AvroSchema:
    """`references` are the schemas that it names, each after those that it names in turn."""

    def __init__(self, schema: Any, references: Sequence[Any] = ()) -> None:
        named: dict[str, Any] = {}
        *_, self._schema = [
            fastavro.parse_schema(_physical(each), named, _ignore_default_error=True)
            for each in (*references, schema)
        ]
        self._converters = {
            of_rows: _Converters(named, of_rows).of(self._schema) for of_rows in (False, True)
        }

    def read(self, data: bytes, *, of_rows: bool) -> Any:
        stream = io.BytesIO(data)
        value = fastavro.schemaless_reader(stream, self._schema, None)
        if stream.tell() < len(data):
            raise ValueError("bytes are left over")
        return converted(self._converters[of_rows], value)


def _physical(schema: Any) -> Any:
    """With its logical types hidden, since fastavro fails a whole record for one odd date."""
    if isinstance(schema, list):
        return [_physical(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    return {"logical" if k == "logicalType" else k: _physical(v) for k, v in schema.items()}


def _base64(value: bytes) -> str:
    return base64.b64encode(value).decode()


class _Converters:
    def __init__(self, named: dict[str, Any], of_rows: bool) -> None:
        self._named, self._of_rows = named, of_rows
        self._made: dict[str, Converter | None] = {}

    def of(self, schema: Any) -> Converter | None:
        if isinstance(schema, list):
            # The value does not say which branch of a union it took.
            branches = [each for each in schema if each != "null"]
            return self.of(branches[0]) if len(branches) == 1 else None
        if isinstance(schema, str):
            return self._of_name(schema)
        for name in (schema.get("connect.name"), schema.get("logical")):
            scale = schema.get("scale") or schema.get("connect.parameters", {}).get("scale")
            if converter := logical_converter(name, scale, of_rows=self._of_rows):
                return converter
        if schema["type"] == "record":
            return struct_converter({f["name"]: self.of(f["type"]) for f in schema["fields"]})
        if schema["type"] == "array":
            return array_converter(self.of(schema["items"]))
        return self.of(schema["type"])

    def _of_name(self, name: str) -> Converter | None:
        if name in ("bytes", "fixed"):
            return _base64
        if name in self._named and name not in self._made:
            self._made[name] = None  # A record may hold itself.
            self._made[name] = self.of(self._named[name])
        return self._made.get(name)
