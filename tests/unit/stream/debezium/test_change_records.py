"""The shapes in which a row's change comes."""

import asyncio
import base64
import json

import pytest

from retakt_schemas import InvalidEventError
from retakt_worker.planning.sources.rows import UNAVAILABLE
from retakt_worker.stream.debezium.change_records import NOT_JSON, TOO_LONG
from retakt_worker.stream.input_records import Decoder
from tests.captures import Record

ROW = {"id": 7, "units": 5}
DAY = {"type": "int32", "name": "io.debezium.time.Date", "field": "day"}


def read(value, key=b'{"id": 7}', headers=(), stand_in=()):
    raw = value if isinstance(value, bytes | None) else json.dumps(value).encode()
    return asyncio.run(Decoder(None).rows(Record("t", key, raw, headers), stand_in))


def cloud_event(data, **attributes):
    kind = "io.debezium.connector.postgresql.DataChangeEvent"
    return {"specversion": "1.0", "type": kind, "data": data, **attributes}


@pytest.mark.parametrize(
    ("value", "headers"),
    [
        ({"op": "u", "after": ROW, "source": {"lsn": 90}}, ()),
        (ROW | {"__op": "u", "__source_lsn": 90, "__deleted": "false"}, ()),
        (ROW | {"__lsn": 90}, ()),
        (ROW, [("__op", b"u"), ("__source_lsn", b"90")]),
        (cloud_event({"after": ROW}, iodebeziumop="u", iodebeziumlsn="90"), ()),
    ],
)
def test_every_shape_gives_the_row_and_its_position(value, headers):
    [change] = read(value, headers=headers)
    assert change[:4] == ('t ["7"]', "upsert", ROW, ["lsn", 90])


@pytest.mark.parametrize(
    ("value", "headers"),
    [
        ({"op": "d", "before": ROW, "after": None}, ()),
        (ROW | {"__deleted": True}, ()),
        (ROW, [("__op", b"d")]),
        (cloud_event({"before": ROW, "after": None}), ()),
        (None, ()),
        (b"null", ()),
        (b'{"schema":null,"payload":null}', ()),
    ],
)
def test_every_shape_of_a_delete_trusts_only_the_key(value, headers):
    [change] = read(value, headers=headers)
    assert (change.deletes, change.columns) == (True, {"id": 7})


def test_a_cloud_events_data_is_read_by_its_schema():
    schema = {"type": "struct", "fields": [{"type": "struct", "field": "after", "fields": [DAY]}]}
    [change] = read(cloud_event({"schema": schema, "payload": {"after": {"day": 20838}}}))
    assert change.columns == {"day": "2027-01-20"}


def test_a_row_may_have_columns_with_the_envelopes_names():
    row = {"op": 10, "source": "web shop"}
    assert read(row)[0].columns == row


def test_a_key_is_the_same_in_every_converter_and_in_any_order_of_columns():
    one = [b'{"id": 7}', b'{"schema": {}, "payload": {"id": 7}}', b"7", b'"7"', b'{"ID": 7.0}']
    two = [b'{"a": 1, "b": "x"}', b'{"b": "x  ", "a": "1"}']
    for keys in (one, two):
        assert len({read(ROW, key)[0].row_id for key in keys}) == 1
    assert read(ROW, b"Struct{id=7}")[0].row_id != read(ROW, b"Struct{id=8}")[0].row_id


def test_a_table_with_no_primary_key_is_told_apart_by_the_order_id():
    update = {"op": "u", "before": ROW, "after": ROW | {"id": 8}}
    changes = read(update, key=None, stand_in=["id"])
    assert [change[:2] for change in changes] == [('t ["7"]', "delete"), ('t ["8"]', "upsert")]


def test_unavailable_and_huge_values_are_marked():
    encoded = base64.b64encode(UNAVAILABLE.encode()).decode()
    [change] = read({"list": [UNAVAILABLE], "bytes": encoded, "drawing": "x" * 70_000})
    assert list(change.columns.values()) == [UNAVAILABLE, UNAVAILABLE, TOO_LONG]


def test_whatever_is_read_can_be_stored_and_read_back():
    deep = json.loads("[" * 198 + "]" * 198)
    [flat] = read({"id": 7, "deep": deep, "__commit_lsn": "f" * 9000})
    [tombstone] = read(None, key=json.dumps({"id": deep}).encode())
    assert (flat.columns["deep"], flat.position) == (NOT_JSON, [])
    assert tombstone.columns == {"id": NOT_JSON}


@pytest.mark.parametrize(
    ("value", "options", "words"),
    [
        (ROW, {"key": None}, "message.key.columns"),
        ({"op": "t", "source": {}}, {"key": None}, "truncated"),
        ({"op": "x", "after": ROW}, {}, "op should be"),
        ({"op": "u", "after": None}, {}, "after should be"),
        ([1], {}, "should be a row's change"),
        (b"<xml/>", {}, "not JSON"),
        (b'{"schema":{},"payload":{"id":', {}, "not JSON"),
        (b"\0\0\0\0\5\2\16", {}, "--schema-registry"),
        (b"\2\16", {"headers": [("apicurio.value.globalId", b"\1")]}, "as-confluent=true"),
        (cloud_event({"order_id": "A"}), {}, "neither before nor after"),
    ],
)
def test_a_record_that_is_no_change_is_refused_with_the_cause(value, options, words):
    with pytest.raises(InvalidEventError, match=words):
        read(value, **options)
