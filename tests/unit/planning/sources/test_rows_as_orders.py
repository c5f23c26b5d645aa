"""Which rows are orders, and what happens to an order when its rows change."""

from datetime import UTC, datetime

import pytest

from retakt_schemas import OrderModified
from retakt_schemas.decoding import InputEvent
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.sources.rows import UNAVAILABLE
from tests.captures import plant_text
from tests.captures.erp import START_MS
from tests.unit.planning.sources.follower import Follower


def mapped(erp, old, new):
    follower = Follower(plant_text().replace(old, new))
    follower.read(erp.sale(1))
    return follower


def test_a_row_that_never_was_open_leaves_nothing_in_the_book(erp, plant):
    headers = [erp.sale(2, "done"), erp.sale(3, "draft")]
    comment = {"line_type": "comment", "product_code": None}
    lines = [erp.line(1, sale_id=2), erp.line(2, sale_id=3), erp.line(3, None, columns=comment)]
    assert plant.read(*headers, *lines, erp.line(4, columns={"delivered": 10})) == []
    assert plant.faults == []


def test_a_finished_rows_order_is_delivered_in_full_even_if_it_cannot_be_read(erp, plant):
    plant.read(erp.line(1, 40), erp.sale(1, "done", delivery_date=None))
    assert plant.orders["1"] == {
        "product": "board", "quantity": 40, "delivered": 40, "due": "2027-01-20"
    }  # fmt: skip
    assert plant.faults == []


def test_a_line_waits_for_its_header_and_keeps_its_order_meanwhile(erp, plant):
    plant.read(erp.line(1, 10), erp.line(1, 20, sale_id=2), erp.line(2, 5, sale_id=2))
    assert (plant.quantities, plant.joined.counts["waiting"]) == ({"1": 10}, 2)
    plant.read(erp.sale(2))
    assert (plant.quantities, plant.joined.counts["waiting"]) == ({"1": 20, "2": 5}, 0)


def test_a_deleted_header_cancels_its_lines(erp, plant):
    assert plant.read(erp.line(1), erp.delete("sale", 1)) == ["created", "cancelled"]
    assert plant.joined.counts["waiting"] == 0


def test_a_column_that_is_not_mapped_makes_no_change(erp, plant):
    plant.read(erp.line(1))
    assert plant.read(erp.line(1, columns={"note": "rush"}), erp.sale(1, "processing")) == []


@pytest.mark.parametrize("line_first", [True, False])
def test_a_planners_pin_survives_a_later_change_of_the_header(erp, plant, line_first):
    line, header = erp.line(1), erp.sale(1, delivery_date="2027-01-25", ts_ms=START_MS + 2000)
    pin = [{"date": "2027-01-05", "quantity": 10}]
    event = InputEvent(OrderModified(order_id="1", pin=pin))
    time = datetime.fromtimestamp(START_MS / 1000 + 1, UTC)
    plant.book.absorb([Gate(plant.book.plant).admit(event, time, None)], 1)
    plant.read(*((line, header) if line_first else (header, line)))
    assert (plant.orders["1"]["pin"], plant.orders["1"]["due"]) == (pin, "2027-01-25")


@pytest.mark.parametrize("insert_first", [True, False])
def test_a_line_that_is_saved_under_a_new_key_keeps_its_order(erp, insert_first):
    plant = mapped(erp, 'order_id = "id"', 'order_id = ["sale_id", "number"]')
    plant.read(erp.line(1, 10, columns={"number": 20}))
    moved = [erp.delete("sale_line", 1), erp.line(2, 15, columns={"number": 20})]
    plant.read(*(reversed(moved) if insert_first else moved))
    assert (plant.quantities, plant.joined.counts["duplicate"]) == ({"1/20": 15}, 0)


def test_rows_that_give_one_order_id_are_counted(erp):
    plant = mapped(erp, 'order_id = "id"', 'order_id = "sale_id"')
    plant.read(erp.line(1, 10), erp.line(2, 15))
    assert (plant.quantities, plant.joined.counts["duplicate"]) == ({"1": 15}, 1)
    plant.read(erp.delete("sale_line", 2))
    assert (plant.quantities, plant.joined.counts["duplicate"]) == ({"1": 10}, 0)


def test_a_version_column_that_starts_again_does_not_hide_the_row(erp):
    plant = mapped(erp, 'due = "', 'version = "revision"\ndue = "')
    plant.read(erp.line(1, 10, columns={"revision": 7}), erp.delete("sale_line", 1))
    plant.read(erp.line(1, 20, columns={"revision": "1.000"}))
    assert plant.quantities == {"1": 20}


def test_an_optional_column_may_be_added_later_and_be_emptied(erp):
    plant = mapped(erp, 'due = "', 'weight = "priority"\ndue = "')
    weights = []
    for columns in ({}, {"priority": 5}, {"priority": None}):
        plant.read(erp.line(1, columns=columns))
        weights.append(plant.orders["1"].get("weight"))
    assert (weights, plant.faults) == ([None, 5, None], [])


def test_an_unavailable_value_is_the_one_before(erp):
    plant = mapped(erp, 'due = "', 'operations = "routing"\ndue = "')
    plant.read(erp.line(1, 10, columns={"routing": '[{"stage": "assemble", "seconds": 7}]'}))
    plant.read(erp.line(1, 20, columns={"routing": UNAVAILABLE}))
    assert plant.quantities == {"1": 20}
    assert plant.orders["1"]["operations"][0]["seconds"] == 7


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"quantity": "12.500"}, ["'quantity'", "12.5", "fractions"]),
        ({"quantity": "many"}, ["'quantity'", "'many'"]),
        ({"quantity": "AJxA"}, ["'AJxA'", "decimal.handling.mode=string"]),
        ({"product_code": None}, ["'product_code'", "null"]),
        ({"product_code": UNAVAILABLE}, ["'product_code'", "REPLICA IDENTITY FULL"]),
    ],
)
def test_a_fault_names_the_row_the_column_and_the_value(erp, plant, columns, words):
    assert plant.read(erp.line(7, columns=columns)) == []
    [fault] = plant.faults
    assert all(word in fault for word in ['["7"]', *words]), fault


@pytest.mark.parametrize("at_once", [1, 10])
@pytest.mark.parametrize("header_first", [True, False])
def test_an_order_keeps_its_last_good_state_and_later_rows_go_on(erp, header_first, at_once):
    plant, header = Follower(), [erp.sale(1)]
    lines = [erp.line(1, 10), erp.line(1, 20), bad := erp.line(1, "many"), erp.line(2, 5)]
    plant.read(*(header + lines if header_first else lines + header), at_once=at_once)
    assert plant.quantities == {"1": 20, "2": 5}
    assert [origin.offset for origin in plant.joined.faults] == [bad.offset]
    assert plant.joined.counts["unreadable"] == 1
    plant.read(erp.line(1, 30))
    assert (plant.quantities["1"], plant.joined.counts["unreadable"]) == (30, 0)


@pytest.mark.parametrize("header_first", [True, False])
def test_a_faulty_header_is_blamed_and_its_lines_keep_its_last_good_date(erp, header_first):
    plant, lines = Follower(), [erp.line(1), erp.line(2)]
    headers = [erp.sale(1), bad := erp.sale(1, delivery_date="soon")]
    plant.read(*(headers + lines if header_first else lines + headers))
    assert [fields["due"] for fields in plant.orders.values()] == ["2027-01-20"] * 2
    [(origin, fault)] = plant.joined.faults.items()
    assert origin.offset == bad.offset
    assert "'sale.delivery_date'" in fault
    assert "'soon'" in fault


def test_a_status_column_that_is_dropped_cancels_nothing(erp, plant):
    plant.read(erp.line(1), erp.change("sale", 1, {"delivery_date": "2027-01-20"}))
    assert plant.quantities == {"1": 10}
    assert plant.faults == ["row [\"1\"]: it has no column 'sale.state'"]


@pytest.mark.parametrize(
    "written",
    [
        20838,
        20270120,
        "20270120",
        "2027-01-20Z",
        1800403200,
        1800403200000,
        1800403200000000,
        1800403200000000000,
        "2027-01-19T23:30:00.000000Z",
    ],
)
def test_a_date_without_a_schema_is_known_by_its_size(erp, plant, written):
    plant.read(erp.sale(1, delivery_date=written), erp.line(1))
    assert (plant.orders["1"]["due"], plant.faults) == ("2027-01-20", [])


@pytest.mark.parametrize(("zone", "due"), [("", "2027-01-19"), ('timezone = "UTC"', "2027-01-20")])
def test_a_timestamp_with_no_zone_is_in_plant_time_or_in_the_sources(erp, zone, due):
    plant = mapped(erp, "[[sources]]", f"[[sources]]\n{zone}")
    plant.read(erp.sale(1, delivery_date=1800401400000000), erp.line(1))  # 23:30 on the 19th
    assert plant.orders["1"]["due"] == due
