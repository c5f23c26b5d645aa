"""Kafka Connect's logical types, and what Debezium sends to a topic of events."""

import json
from datetime import date

import pytest

from retakt_schemas import InvalidEventError
from retakt_schemas.decoding import decode_event
from retakt_schemas.record_formats import unwrapped

CREATED, CANCELLED = "retakt.order.created.v1", "retakt.order.cancelled.v1"
CONNECT, DEBEZIUM = "org.apache.kafka.connect.data.", "io.debezium.time."
DECIMAL = {"name": f"{CONNECT}Decimal", "parameters": {"scale": "3"}}
ORDER = {"order_id": "A", "product": "board", "quantity": 40, "due": "2027-01-20"}
PARTS = {"year": 2027, "month": 1, "day": 20, "hour": 0, "minute": 30, "second": 0}


def struct(**fields):
    return {"type": "struct", "fields": [{"field": name, **kind} for name, kind in fields.items()]}


def decode(body, headers=(), implied=None):
    return decode_event(json.dumps(body).encode(), headers, implied).data


@pytest.mark.parametrize(
    ("schema", "written", "plain"),
    [
        (DECIMAL, "AJxA", 40),  # 0x009C40 thousandths
        (DECIMAL, "MNQ=", "12.5"),
        (DECIMAL, "/w==", "-0.001"),
        (DECIMAL, 12.5, 12.5),
        (DECIMAL, "not base64", "not base64"),
        (DECIMAL | {"parameters": {"scale": "-2"}}, "Bw==", 700),
        ({"name": "io.debezium.data.VariableScaleDecimal"}, {"scale": 1, "value": "fQ=="}, "12.5"),
        ({"name": f"{CONNECT}Date"}, 20838, "2027-01-20"),
        ({"name": f"{DEBEZIUM}Date"}, -1, "1969-12-31"),
        ({"name": f"{CONNECT}Timestamp"}, 1800405000000, "2027-01-20T00:30:00"),
        ({"name": f"{DEBEZIUM}Timestamp"}, 1800405000000, "2027-01-20T00:30:00"),
        ({"name": f"{DEBEZIUM}MicroTimestamp"}, 1800405000000000, "2027-01-20T00:30:00"),
        ({"name": f"{DEBEZIUM}MicroTimestamp"}, 9223372036825200000, "9999-12-31"),
        ({"name": f"{DEBEZIUM}NanoTimestamp"}, 1800405000000000000, "2027-01-20T00:30:00"),
        ({"name": f"{DEBEZIUM}IsoDate"}, "2027-01-20Z", "2027-01-20"),
        ({"name": f"{DEBEZIUM}IsoTimestamp"}, "2027-01-20T00:30:00Z", "2027-01-20T00:30:00"),
        ({"name": f"{DEBEZIUM}ZonedTimestamp"}, "2027-01-20T00:30:00Z", "2027-01-20T00:30:00Z"),
        ({"name": f"{DEBEZIUM}StructuredTimestamp"}, PARTS, "2027-01-20T00:30:00"),
        (
            {"name": f"{DEBEZIUM}StructuredZonedTimestamp"},
            PARTS | {"offsetSeconds": 3600},
            "2027-01-19T23:30:00+00:00",
        ),
        ({"type": "array", "items": {"name": f"{DEBEZIUM}Date"}}, [0, None], ["1970-01-01", None]),
    ],
)
def test_a_columns_logical_type(schema, written, plain):
    body = {"schema": struct(column=schema), "payload": {"column": written}}
    assert unwrapped(body, of_rows=True) == {"column": plain}


def test_an_event_may_have_connects_dates_and_decimals():
    schema = struct(quantity=DECIMAL, due={"name": f"{CONNECT}Date"})
    payload = ORDER | {"quantity": "AJxA", "due": 20838}
    data = decode({"schema": schema, "payload": payload}, implied=CREATED)
    assert (data.quantity, data.due) == (40, date(2027, 1, 20))


def test_the_outbox_routers_record_needs_a_type_and_says_how_to_get_one():
    routed, headers = {"schema": {"type": "string"}, "payload": json.dumps(ORDER)}, [("id", b"7")]
    assert decode(routed, headers, CREATED).quantity == 40
    assert decode(routed, [*headers, ("type", CREATED.encode())]).quantity == 40
    beside = {"payload": json.dumps(ORDER), "eventType": CANCELLED}
    assert decode(beside, headers, CREATED).event_type == CANCELLED
    with pytest.raises(InvalidEventError, match=r"additional\.placement=type:header"):
        decode(routed, headers)


def test_the_cloud_events_converter_may_carry_an_outboxs_event():
    event = {"specversion": "1.0", "type": CREATED, "data": {"schema": {}, "payload": ORDER}}
    assert decode(event).quantity == 40


@pytest.mark.parametrize(
    "body",
    [
        {"op": "c", "before": None, "after": ORDER},
        {"specversion": "1.0", "type": "io.debezium.connector.mysql.DataChangeEvent", "data": {}},
    ],
)
def test_a_tables_change_on_a_topic_of_events_points_to_sources(body):
    with pytest.raises(InvalidEventError, match=r"\[\[sources\]\]"):
        decode(body, implied=CREATED)
