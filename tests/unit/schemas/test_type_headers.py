"""A type that bare data names is never taken for the topic's."""

import json

import pytest

from retakt_schemas import InvalidEventError, OrderCancelled, OrderModified
from retakt_schemas.decoding import decode_event

CANCELLED, MODIFIED = "retakt.order.cancelled.v1", "retakt.order.modified.v1"


def on_modified_topic(headers, **fields):
    value = json.dumps({"order_id": "A", **fields}).encode()
    return decode_event(value, [(name, text.encode()) for name, text in headers.items()], MODIFIED)


@pytest.mark.parametrize("name", ["type", "eventType", "event_type", "ce-type", "ce_type"])
@pytest.mark.parametrize(
    "text",
    [
        CANCELLED,
        f'"{CANCELLED}"',
        f" {CANCELLED}\n",
        json.dumps({"schema": {"type": "string"}, "payload": CANCELLED}),
    ],
)
def test_a_type_header_is_read_however_it_is_wrapped(name, text):
    assert isinstance(on_modified_topic({name: text}).data, OrderCancelled)


def test_a_type_field_in_bare_data_is_read():
    assert isinstance(on_modified_topic({}, type=CANCELLED).data, OrderCancelled)


def test_the_other_cloudevents_headers_may_be_in_quotes_too():
    headers = {"ce_type": CANCELLED, "ce_specversion": '"1.0"', "ce_time": '"2027-01-03T12:00Z"'}
    assert on_modified_topic(headers).time.isoformat() == "2027-01-03T12:00:00+00:00"


@pytest.mark.parametrize(
    "text",
    [
        "retakt.order.canceled.v1",
        "retakt.order.cancelled",
        "RETAKT.ORDER.CANCELLED.V1",
        "retkat.order.cancelled.v1",
        f"'{CANCELLED}'",
        f"\x00\x19{CANCELLED}",
    ],
)
def test_a_misspelt_type_is_refused_with_the_nearest(text):
    with pytest.raises(InvalidEventError, match=f"unknown type .*nearest is '{CANCELLED}'"):
        on_modified_topic({"type": text})


def test_two_types_that_differ_are_refused():
    with pytest.raises(InvalidEventError, match="the type is both"):
        on_modified_topic({"type": MODIFIED, "eventType": CANCELLED})


@pytest.mark.parametrize("text", ["OrderChanged", "retail.order.changed.v1", "retake", '"', "{"])
def test_a_senders_own_type_leaves_the_topics(text):
    assert isinstance(on_modified_topic({"type": text}, type=text).data, OrderModified)
