"""Avro records, read through a registry on a local port."""

import asyncio
import contextlib
import io
import json
from datetime import UTC, date, datetime
from decimal import Decimal

import fastavro
import pytest

from retakt_schemas import InvalidEventError
from retakt_worker.errors import UserError
from retakt_worker.stream.input_records import Decoder
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.stream.schema_registry import RegistryUnavailable
from tests.captures import Record
from tests.servers.certificates import Certificates
from tests.servers.schema_registry import Registry

MODIFIED = "retakt.order.modified.v1"
DECIMAL = {"type": "bytes", "logicalType": "decimal", "precision": 12, "scale": 3}
TYPES = {
    "order_id": "string",
    "product": "string",
    "quantity": DECIMAL,
    "due": {"type": "int", "logicalType": "date"},
    "available": {"type": "long", "logicalType": "timestamp-micros"},
}
ORDER = {
    "type": "record",
    "name": "Order",
    "fields": [{"name": n, "type": ["null", t], "default": None} for n, t in TYPES.items()],
}
SCHEMAS = {
    1: {"schema": json.dumps(ORDER)},
    2: {"schema": 'syntax = "proto3";', "schemaType": "PROTOBUF"},
    3: {"schema": '{"type": "wrong"}'},
}


def framed(schema_id=1, **fields):
    data = io.BytesIO()
    fastavro.schemaless_writer(data, ORDER, {"order_id": "A"} | fields)
    return Record("t", b"1", b"\0" + schema_id.to_bytes(4) + data.getvalue())


def event(decoder, record):
    return asyncio.run(decoder.event(record, MODIFIED)).data


@pytest.fixture
def registry():
    with contextlib.closing(Registry(SCHEMAS)) as registry:
        yield registry


@pytest.fixture
def decoder(registry):
    return Decoder(RegistrySettings(registry.url))


def test_an_event_may_be_avro_and_its_nulls_are_fields_left_out(decoder, registry):
    noon = datetime(2027, 1, 5, 12, tzinfo=UTC)
    fields = {"quantity": Decimal("40.000"), "due": date(2027, 1, 20), "available": noon}
    for _ in range(2):
        data = event(decoder, framed(**fields))
    assert data.model_dump(exclude_unset=True) == fields | {"order_id": "A"}
    assert len(registry.requests) == 1


def test_a_date_past_any_calendar_does_not_cost_a_row_its_other_columns(decoder):
    [change] = asyncio.run(decoder.rows(framed(due=2**31 - 1, quantity=Decimal("-0.250")), ()))
    assert (change.columns["due"], change.columns["quantity"]) == (2**31 - 1, "-0.25")


@pytest.mark.parametrize("status", [200, 401, 404, 429, 500, 503])
def test_a_registry_that_fails_is_no_fault_of_the_record(decoder, registry, status):
    registry.status = status
    with pytest.raises(RegistryUnavailable, match=str(status)):
        event(decoder, framed())
    registry.status = None
    assert event(decoder, framed()).order_id == "A"


def test_a_bare_404_refuses_a_record_only_while_the_registry_has_other_schemas(decoder, registry):
    event(decoder, framed())
    registry.status = 404
    with pytest.raises(RegistryUnavailable):
        event(decoder, framed(9))
    registry.status, registry.not_found = None, {}
    with pytest.raises(InvalidEventError, match="not found"):
        event(decoder, framed(9))


def test_a_registry_that_is_down_or_a_wrong_url_is_no_fault_of_the_record(decoder, registry):
    with pytest.raises(RegistryUnavailable, match="is that the URL"):
        event(Decoder(RegistrySettings(f"{registry.url}/v2")), framed())
    registry.close()
    with pytest.raises(RegistryUnavailable):
        event(decoder, framed())


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (framed(9), "schema 9 .* not found"),
        (framed(2), "PROTOBUF"),
        (framed(3), "not valid Avro"),
        (framed(0), "as-confluent"),
        (Record("t", None, framed().value[:-2]), "does not fit Avro schema 1"),
        (Record("t", None, framed().value + b"\0"), "does not fit Avro schema 1"),
    ],
)
def test_a_record_that_no_wait_can_mend_is_refused(decoder, registry, record, words):
    for _ in range(2):
        with pytest.raises(InvalidEventError, match=words):
            event(decoder, record)
    assert len(registry.requests) == 1


def test_tls_a_client_certificate_and_a_password(tmp_path):
    files = Certificates(tmp_path)
    tls = {"ca_file": files.ca, "cert_file": files.client, "key_file": files.client_key}
    with contextlib.closing(Registry(SCHEMAS, "erp:s3c/ret", files)) as registry:
        for settings in [
            RegistrySettings(registry.url, "erp", "s3c/ret", **tls),
            RegistrySettings(registry.url.replace("//", "//erp:s3c%2Fret@"), **tls),
        ]:
            assert event(Decoder(settings), framed()).order_id == "A"
            assert "s3c" not in f"{settings} {settings!r}"
        for settings, words in [
            (RegistrySettings(registry.url, "erp", "s3c/ret"), "--schema-registry-ca-file"),
            (RegistrySettings(registry.url, "erp", "other", **tls), "REGISTRY_PASSWORD"),
        ]:
            with pytest.raises(RegistryUnavailable, match=words):
                event(Decoder(settings), framed())


@pytest.mark.parametrize("url", ["registry:8081", "ftp://registry", "http://", "http://a:port"])
def test_a_url_is_checked_at_once(url):
    with pytest.raises(UserError, match="should be a URL"):
        RegistrySettings(url)
