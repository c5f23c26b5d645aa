"""A Confluent-compatible schema registry, and the Avro records that refer to it."""

import json
import time
from http import HTTPStatus
from ssl import SSLError
from typing import Any
from urllib.parse import quote

import aiohttp

from retakt_schemas import InvalidEventError
from retakt_schemas.record_formats import NEEDS_CONFLUENT_FRAME, NEEDS_REGISTRY, REGISTRY_FRAME
from retakt_worker.errors import UserError
from retakt_worker.stream.avro_schemas import AvroSchema
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.tls import explain_tls

MAX_REFERENCES = 200
_REQUEST_SECONDS = 10
_REFUSAL_SECONDS = 30
_KEPT_SCHEMAS = 1_000


class RegistryUnavailable(UserError):
    """It gave no answer about the schema. That is no fault of the record, which must wait."""


class SchemaRegistry:
    def __init__(self, settings: RegistrySettings) -> None:
        self._settings = settings
        self._schemas: dict[int, AvroSchema] = {}
        self._refusals: dict[int, tuple[float, str]] = {}

    async def schema(self, schema_id: int) -> AvroSchema:
        """Raises `InvalidEventError` if the registry says that it has no such Avro schema."""
        if schema := self._schemas.get(schema_id):
            return schema
        until, cause = self._refusals.get(schema_id, (0, ""))
        if time.monotonic() < until:
            raise InvalidEventError(cause)
        for kept in (self._schemas, self._refusals):
            if len(kept) >= _KEPT_SCHEMAS:
                del kept[next(iter(kept))]
        try:
            self._schemas[schema_id] = schema = await self._load(schema_id)
        except InvalidEventError as error:
            cause = f"schema {schema_id} of the registry at {self._settings}: {error}"
            self._refusals[schema_id] = time.monotonic() + _REFUSAL_SECONDS, cause
            raise InvalidEventError(cause) from None
        return schema

    async def _load(self, schema_id: int) -> AvroSchema:
        timeout = aiohttp.ClientTimeout(_REQUEST_SECONDS)
        async with aiohttp.ClientSession(timeout=timeout) as session:
            texts = await self._texts(session, f"/schemas/ids/{schema_id}", set())
        try:
            *references, schema = map(json.loads, texts)
            return AvroSchema(schema, references)
        except Exception as error:  # fastavro has no one class for a faulty schema
            raise InvalidEventError(f"it is not valid Avro ({error!r:.200})") from None

    async def _texts(self, session: aiohttp.ClientSession, path: str, seen: set[str]) -> list[str]:
        """A schema, after those that it refers to."""
        if path in seen:
            return []
        seen.add(path)
        if len(seen) > MAX_REFERENCES:
            raise InvalidEventError(f"it has more than {MAX_REFERENCES} references")
        body = await self._get(session, path)
        if (kind := body.get("schemaType") or "AVRO") != "AVRO":
            raise InvalidEventError(f"it is {kind}; use the Avro or the JSON converter")
        texts = []
        for reference in body.get("references") or ():
            subject, version = (quote(str(reference[k]), safe="") for k in ("subject", "version"))
            texts += await self._texts(session, f"/subjects/{subject}/versions/{version}", seen)
        return [*texts, body["schema"]]

    async def _get(self, session: aiohttp.ClientSession, path: str) -> dict[str, Any]:
        status, body = await self._ask(session, path)
        if status == HTTPStatus.OK and "schema" in body:
            return body
        if status == HTTPStatus.NOT_FOUND and (
            _is_registry_code(body) or await self._is_up(session)
        ):
            raise InvalidEventError(f"{path} is not found")
        if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            raise self._unavailable(
                f"it answers {status}; check --schema-registry-username and "
                "RETAKT_SCHEMA_REGISTRY_PASSWORD"
            )
        hint = "; is that the URL of a Confluent-compatible API?" if status < 429 else ""
        raise self._unavailable(f"it answers {status} with no schema for {path}{hint}")

    async def _is_up(self, session: aiohttp.ClientSession) -> bool:
        """A wrong URL answers 404 too, and so may a proxy whose registry is down."""
        known = next((f"/schemas/ids/{number}" for number in self._schemas), "/subjects")
        return (await self._ask(session, known))[0] == HTTPStatus.OK

    async def _ask(self, session: aiohttp.ClientSession, path: str) -> tuple[int, dict[str, Any]]:
        settings = self._settings
        try:
            async with session.get(
                f"{settings}{path}", headers=settings.authorization, ssl=settings.ssl_context
            ) as response:
                return response.status, _object(await response.read())
        except (aiohttp.ClientError, OSError) as error:
            raise self._unavailable(_explain(error)) from None

    def _unavailable(self, cause: str) -> RegistryUnavailable:
        return RegistryUnavailable(f"the schema registry at {self._settings}: {cause}")


async def avro_value(registry: SchemaRegistry | None, raw: bytes, *, of_rows: bool) -> Any:
    """`raw` is a zero byte, the schema's id and the data."""
    if registry is None:
        raise InvalidEventError(NEEDS_REGISTRY)
    schema_id = int.from_bytes(raw[1:REGISTRY_FRAME])
    try:
        schema = await registry.schema(schema_id)
    except InvalidEventError:
        if schema_id == 0:  # the first half of an id of eight bytes
            raise InvalidEventError(NEEDS_CONFLUENT_FRAME) from None
        raise
    try:
        return schema.read(raw[REGISTRY_FRAME:], of_rows=of_rows)
    except Exception as error:  # fastavro has no one class for faulty data
        cause = f"the record does not fit Avro schema {schema_id} ({error!r:.100})"
        raise InvalidEventError(cause) from None


def _object(raw: bytes) -> dict[str, Any]:
    try:
        body = json.loads(raw)
    except (RecursionError, ValueError):
        return {}
    return body if isinstance(body, dict) else {}


def _is_registry_code(body: dict[str, Any]) -> bool:
    """Such as Confluent's 40403."""
    code = str(body.get("error_code"))
    return code.startswith("404") and code != "404"


def _explain(error: Exception) -> str:
    cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
    if isinstance(cause, SSLError):
        return explain_tls(cause, "schema-registry")
    return str(error) or "no answer in time"
