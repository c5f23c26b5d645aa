import base64
import json
import random
from datetime import UTC, date, datetime

import pytest

from retakt_schemas import InvalidEventError, OrderCreated, OrderModified, encode_input
from retakt_schemas.decoding import MAX_RECORD_BYTES, decode_event
from retakt_worker.planning.changes import Change, Gate
from tests.unit.planning.shop import plant

CREATED, MODIFIED = "retakt.order.created.v1", "retakt.order.modified.v1"
DATA = {"order_id": "A1", "product": "board", "quantity": 12, "due": "2027-01-08"}
ORDER = OrderCreated(order_id="A1", product="board", quantity=12, due=date(2027, 1, 8))
NOON = datetime(2027, 1, 3, 12, tzinfo=UTC)
ENVELOPE = {"specversion": "1.0", "id": "1", "source": "/oms", "type": CREATED}


def raw(value):
    return json.dumps(value).encode()


def bare(**fields):
    return decode_event(raw(DATA | fields), implied_type=CREATED).data


@pytest.mark.parametrize(
    ("value", "headers", "implied"),
    [
        (raw(ENVELOPE | {"data": DATA}), [], None),
        (raw(ENVELOPE | {"data": DATA}), [], MODIFIED),
        (raw(ENVELOPE | {"data": json.dumps(DATA)}), [], None),
        (raw(ENVELOPE | {"data_base64": base64.b64encode(raw(DATA)).decode()}), [], None),
        (raw(DATA), [("ce_specversion", b"1.0"), ("ce_type", CREATED.encode())], MODIFIED),
        (raw(DATA), [], CREATED),
        (raw(DATA | {"colour": "red"}), [("trace", None)], CREATED),
        (b"\xef\xbb\xbf" + raw(DATA) + b"\r\n", [], CREATED),
        (b"\0\0\0\0\x07" + raw(DATA), [], CREATED),
        (raw(json.dumps(DATA)), [("eventType", CREATED.encode())], None),
        (raw({"schema": {"type": "string"}, "payload": json.dumps(DATA)}), [], CREATED),
    ],
)
def test_every_form_of_an_event_gives_the_same_order(value, headers, implied):
    assert decode_event(value, headers, implied).data == ORDER


def test_the_time_comes_from_the_envelope_or_the_header():
    structured = raw(ENVELOPE | {"data": DATA, "time": "2027-01-03T13:00:00.000000001+01:00"})
    headers = [("ce_type", CREATED.encode()), ("ce_time", b"2027-01-03t12:00:00z")]
    assert decode_event(structured).time == decode_event(raw(DATA), headers).time == NOON


@pytest.mark.parametrize("quantity", [12, 12.0, "12", "12.0", " 12 "])
def test_a_whole_quantity_may_be_written_in_several_ways(quantity):
    assert bare(quantity=quantity).quantity == 12


def test_a_numeric_id_is_text_and_a_text_id_keeps_its_zeros():
    assert [bare(order_id=name).order_id for name in (7, "007")] == ["7", "007"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"quantity": True}, "quantity: True is not a whole number"),
        ({"quantity": "1.000"}, "quantity: '1.000' is ambiguous"),
        ({"quantity": -1}, "quantity: should be greater than or equal to 0, not -1"),
        ({"quantity": 10**12 + 1}, "quantity: should be less than or equal to 1000000000000"),
        ({"due": "08.01.2027"}, "due: '08.01.2027' is not a date"),
        ({"due": 1799366400}, "due: 1799366400 is not a date"),
        ({"due": "2027-02-30"}, "due: '2027-02-30' is not a date"),
        ({"order_id": " "}, "order_id: it is empty"),
        ({"order_id": "x" * 257}, "order_id: .* at most 256"),
        ({"weight": 0}, "weight: should be greater than or equal to 1"),
        ({"pin": [{"date": "2027-01-05"}]}, r"pin\[1\].quantity is missing"),
    ],
)
def test_a_bad_field_is_named_with_the_cause(fields, cause):
    with pytest.raises(InvalidEventError, match=cause):
        bare(**fields)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (None, "tombstone"),
        (b"", "not JSON"),
        (b"order A1", "not JSON"),
        (b"\xff\xfe{}", "not JSON"),
        (b"[]", "should be a JSON object"),
        (b"[" * 100_000, "nested over 200 deep"),
        (b" " * (MAX_RECORD_BYTES + 1), "the limit is 524,288"),
        (raw(DATA), "type is missing"),
        (raw(ENVELOPE), "data is missing"),
        (raw(ENVELOPE | {"data": {"order_id": "A1"}}), "product is missing; quantity is missing"),
        (raw(ENVELOPE | {"data": DATA, "specversion": "0.3"}), "specversion should be '1.0'"),
        (raw(ENVELOPE | {"data": DATA, "time": "noon"}), "time: 'noon' is not a timestamp"),
        (raw(ENVELOPE | {"data": DATA, "type": "order.created"}), f"the nearest is '{CREATED}'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_record_that_is_no_event_is_refused_with_the_cause(value, cause):
    with pytest.raises(InvalidEventError, match=cause):
        decode_event(value)


def test_a_modification_tells_null_from_absent():
    sent = encode_input(OrderModified(order_id="A1", weight=None), "1", "/oms", NOON)
    assert decode_event(sent).data.model_fields_set == {"order_id", "weight"}
    with pytest.raises(InvalidEventError, match="due: it cannot be reset to null"):
        decode_event(raw({"order_id": "A1", "due": None}), implied_type=MODIFIED)


SAMPLES = {
    CREATED: DATA | {"version": 1, "available": "2027-01-05", "pin": [], "weight": 2},
    MODIFIED: {"order_id": "A1", "due": "2027-01-08T10:00:00Z", "max_periods": 2, "plant": "shop"},
    "retakt.production.reported.v1": {"order_id": "A1", "date": "2027-01-01", "quantity": 3},
    "retakt.capacity.changed.v1": {
        "stage": "assemble",
        "from": "2027-01-05",
        "to": "2027-01-06",
        "hours": 1.5,
        "machines": 1,
        "id": "x",
        "withdrawn": False,
    },
}
ODD_VALUES = [
    *(None, True, 0, -1, 1e308, 10**400, 0.1, [], {}, [[]], [{"date": "0001-01-01"}]),
    *("", "\0", "\ud800", "NaN", "1e999999999", "1e-999999999", "9" * 5000, "٣", "{", "{}"),
    *("0001-01-01", "9999-12-31", "9999-12-31T23:59:59-23:59", "0001-01-01T00:00:00+23:59"),
    *("2027-03-28T02:30:00", "2027-W01-1", "2027-01-08T24:00:00", "2999-12-31T23:59:59-23:59"),
]


def mutated(rng):
    event_type = rng.choice(list(SAMPLES))
    data = dict(SAMPLES[event_type])
    event = ENVELOPE | {"type": event_type, "time": NOON.isoformat(), "data": data}
    if rng.random() < 0.7:
        target = rng.choice([data, data, data, event])
        target[rng.choice(list(target))] = rng.choice(ODD_VALUES)
        return raw(event)
    value = bytearray(raw(event))
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(value))
        value[at : at + rng.randint(0, 3)] = rng.randbytes(rng.randint(0, 2))
    return bytes(value)


def test_any_bytes_give_a_storable_change_or_a_cause():
    rng, gate, admitted = random.Random(1), Gate(plant()), 0
    for _ in range(8000):
        try:
            change = gate.admit(decode_event(mutated(rng)), NOON, NOON)
        except InvalidEventError as error:
            assert 0 < len(str(error).encode()) < 2000
        else:
            assert Change.model_validate_json(change.model_dump_json()) == change
            admitted += 1
    assert 1000 < admitted < 7000
