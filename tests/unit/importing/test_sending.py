"""What `send` publishes, applied by the planner's own merge. The plant makes 100 boards a day."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from retakt_schemas import OrderCancelled, OrderCreated, OrderModified, ScheduleUpdated
from retakt_schemas.decoding import InputEvent, decode_event
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.operations.sending import send_report as report
from retakt_worker.operations.sending.differences import differences, respelt_ids
from retakt_worker.operations.sending.events import file_messages
from retakt_worker.operations.sending.known import KnownOrders
from retakt_worker.planning.book import Book
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.state import PlantState
from tests.unit.importing.samples import HEADER, TINY

PLANT = read_plant(TINY / "plant.toml")
SUNDAY = datetime(2027, 1, 3, 12, tzinfo=UTC)
HOUR, DAY = timedelta(hours=1), timedelta(days=1)
A1 = {"order_id": "A1", "product": "board", "quantity": 40, "due": "2027-01-04"}
A2 = {"order_id": "A2", "product": "board", "quantity": 70, "due": "2027-01-06"}
PIN = [{"date": "2027-01-05", "quantity": 70}]


def export(*orders):
    return HEADER + "".join("{order_id},{product},{quantity},{due}\n".format(**o) for o in orders)


def created(order, time=SUNDAY):
    return InputEvent(OrderCreated(**order), time)


def schedule(*orders):
    """Each order runs on its due date."""
    rest = {"version": None, "late": False, "change": "new"}
    return ScheduleUpdated(
        plant="tiny",
        epoch=1,
        revision=1,
        policy="REALL",
        max_earliness=2,
        effective_from="2027-01-04",
        horizon_end="2027-01-06",
        late=0,
        dates=(),
        removed=(),
        unplanned=(),
        load=(),
        solve={"status": "optimal", "objective": 0, "bound": 0, "earliness_bound": 2, "seconds": 1},
        orders=[rest | o | {"runs": [{"date": o["due"], "quantity": 1}]} for o in orders],
    )


def known(events=(), planned=None, published=SUNDAY + HOUR, now=SUNDAY + HOUR):
    orders = KnownOrders(PLANT)
    if planned is not None:
        orders.add_schedule(schedule(*planned), published, now)
    for event in events:
        orders.add_event(event, event.time)
    return orders


def book_of(events):
    book, gate = Book(PLANT, PlantState(), {}), Gate(PLANT)
    book.absorb([gate.admit(event, event.time, None) for event in events], 1)
    return book


@pytest.fixture
def send(read):
    """Returns the differences, and the live orders after `history` and the messages."""

    def send(content, orders, history=(), cancel_missing=False, now=SUNDAY + 2 * HOUR):
        found = differences(PLANT, read(content), orders, cancel_missing)
        sent = [decode_event(message.value) for message in found.messages(orders, now)]
        return found, book_of([*history, *sent]).live_orders()

    return send


def test_a_newer_export_sends_only_what_is_new_or_differs(send):
    history = [created(A1), created(A2)]
    content = export(A1, A2 | {"quantity": 75}, A1 | {"order_id": "A3"})
    found, live = send(content, known(history, [A1, A2]), history)
    assert [event.order_id for event in found.events] == ["A2", "A3"]
    assert (found.unchanged, found.changed, found.new) == (["A1"], ["A2"], ["A3"])
    assert {name: terms.quantity for name, terms in live.items()} == {"A1": 40, "A2": 75, "A3": 40}


def test_the_schedule_is_enough_once_kafka_has_forgotten_the_events(send):
    history = [created(A1 | {"version": 7}), created(A2 | {"version": 7})]
    orders = known([], [A1 | {"version": 7}, A2 | {"version": 7}])
    found, live = send(export(A1, A2 | {"quantity": 75}), orders, history)
    assert (found.unchanged, live["A2"].quantity) == (["A1"], 75)


def test_a_change_that_the_worker_has_not_seen_yet_can_be_taken_back(send):
    history = [created(A1), InputEvent(OrderModified(order_id="A1", quantity=5), SUNDAY + HOUR)]
    for retained in (history, history[1:]):
        assert send(export(A1), known(retained, [A1]), history)[1]["A1"].quantity == 40


def test_an_order_that_no_plan_has_confirmed_is_sent_again(send):
    found, live = send(export(A1), known([created(A1)], []))
    assert (found.repeated, list(live)) == (["A1"], ["A1"])


def test_an_export_overrides_any_version_and_yields_to_the_next(send):
    history = [created(A1 | {"version": 7}, time=SUNDAY + 30 * DAY)]  # from a clock that is ahead
    orders, content = known(history, [A1]), export(A1 | {"quantity": 45})
    assert send(content, orders, history)[1]["A1"].quantity == 45
    later = InputEvent(OrderModified(order_id="A1", version=8, quantity=50), SUNDAY + 31 * DAY)
    assert send(content, orders, [*history, later])[1]["A1"].quantity == 50


@pytest.mark.parametrize("planned", [[A2], None])
def test_what_the_file_has_no_column_for_is_kept_and_a_blank_cell_resets(send, planned):
    history = [created(A2 | {"pin": PIN, "weight": 3, "available": "2027-01-05"})]
    content = "Order,Item,Qty,Due,Weight\nA2,board,70,2027-01-07,\nA9,board,1,2027-01-07,2\n"
    terms = send(content, known(history, planned), history)[1]["A2"]
    assert (terms.due.day, terms.available.day, len(terms.pin), terms.weight) == (7, 5, 1, None)


def test_a_missing_order_is_cancelled_only_on_request(send):
    history = [created(A1), created(A2)]
    found, live = send(export(A1), known(history, [A1, A2]), history)
    assert (found.kept, list(live)) == (["A2"], ["A1", "A2"])
    assert list(send(export(A1), known(history, [A1, A2]), history, True)[1]) == ["A1"]


def test_a_missing_order_that_is_not_planned_yet_is_cancelled_too(send):
    history = [created(A1), created(A2, SUNDAY + 1.5 * HOUR)]
    for planned in ([A1], None):
        assert send(export(A1), known(history, planned), history, True)[0].cancelled == ["A2"]


def test_a_finished_order_is_not_cancelled_for_leaving_the_export(send):
    history, content = [created(A1), created(A2)], export(A1 | {"order_id": "A3"})
    left_the_plan = known(history, [A2])
    made_since_the_plan = known(history, [A1, A2], now=SUNDAY + DAY)
    for orders in (left_the_plan, made_since_the_plan):
        assert send(content, orders, history, True)[0].cancelled == ["A2"]


def test_a_manual_clock_in_the_past_does_not_make_every_order_look_finished(send):
    years_later = SUNDAY + 1000 * DAY
    orders = known([], [A1, A2], published=years_later, now=years_later + HOUR)
    assert send(export(A2), orders, cancel_missing=True)[0].cancelled == ["A1"]


def test_the_store_says_what_is_open_when_kafka_has_nothing(send):
    history, orders = [created(A1), created(A2 | {"quantity": 0})], KnownOrders(PLANT)
    orders.add_book(book_of(history), SUNDAY)
    assert send(export(A1 | {"order_id": "A3"}), orders, history, True)[0].cancelled == ["A1"]


def test_a_row_marked_cancelled_cancels_but_one_marked_closed_needs_the_flag(send):
    history = [created(A1), created(A2)]
    content = "Order,Item,Qty,Due,Status\nA1,board,40,,Cancelled\nA2,board,70,,Done\nA9,x,1,,Void\n"
    found, _ = send(content, known(history, [A1, A2]), history)
    assert (found.cancelled, found.kept) == (["A1"], ["A2"])
    assert send(content, known(history, [A1, A2]), history, True)[1] == {}


def test_a_user_who_may_only_write_still_sends_the_files_cancellations(send):
    orders = known()
    orders.hidden = True
    content = "Order,Item,Qty,Due,Status\nA1,board,40,,Cancelled\nA2,board,70,,Done\n"
    assert list(send(content, orders, [created(A1), created(A2)])[1]) == ["A2"]


def test_a_cancelled_order_that_is_back_in_the_export_is_reopened(send):
    history = [created(A1), InputEvent(OrderCancelled(order_id="A1", version=2), SUNDAY + HOUR)]
    for planned in ([], [A1]):
        assert list(send(export(A1), known(history, planned), history)[1]) == ["A1"]


def test_another_plants_orders_are_never_cancelled(send):
    orders = known([created(A2 | {"plant": "other"})])
    assert send(export(A1), orders, cancel_missing=True)[0].cancelled == []


@pytest.mark.parametrize(
    ("old", "new", "alike"),
    [
        ("0050/0010", "50/10", True),
        ("so-1", "SO-1", True),
        ("S1", "S1/board", True),
        ("S1/board", "S1", True),
        ("S1/10", "S1/20", False),
        ("100", "10", False),
    ],
)
def test_ids_that_a_spreadsheet_respelt_are_noticed(read, old, new, alike):
    orders = known([created(A1 | {"order_id": old})])
    assert respelt_ids(read(export(A1 | {"order_id": new})), orders) == (
        {new: old} if alike else {}
    )


def test_delivered_units_are_sent_and_none_is_the_same_as_0(send):
    history, header = [created(A1), created(A2)], "Order,Item,Qty,Due,Delivered\n"
    content = header + "A1,board,40,2027-01-04,0\nA2,board,70,2027-01-06,30\n"
    found, live = send(content, known(history, [A1, A2]), history)
    assert (found.unchanged, live["A2"].quantity, live["A2"].delivered) == (["A1"], 70, 30)
    assert send(content, known([], [A1, A2 | {"delivered": 30}]))[0].events == []


def test_an_order_that_is_delivered_in_full_is_neither_repeated_nor_cancelled(send):
    orders = known([created(A1 | {"delivered": 40}, SUNDAY + 1.5 * HOUR)], [])
    content = "Order,Item,Qty,Due,Delivered\nA1,board,40,2027-01-04,40\n"
    assert send(content, orders)[0].events == []
    assert send(export(A2), orders, cancel_missing=True)[0].cancelled == []


@pytest.mark.parametrize(
    ("before", "left", "after"),
    [
        ((70, None), 70, (70, None)),
        ((70, None), 45, (70, 25)),
        ((70, 25), 10, (70, 60)),
        ((70, 25), 50, (75, 25)),
    ],
)
def test_open_units_alone_never_shrink_the_quantity_under_what_was_made(send, before, left, after):
    order = A2 | dict(zip(("quantity", "delivered"), before, strict=True))
    content = f"Order,Item,Open Qty,Due\nA2,board,{left},2027-01-06\n"
    terms = send(content, known([], [order]), [created(order)])[1]["A2"]
    assert (terms.quantity, terms.delivered) == after


SCHEDULE_LINES = "Sales Document,Item,Schedule Line,Material,Qty,Due\n"


def test_an_order_keeps_its_id_when_its_delivery_is_split(send):
    order = A1 | {"order_id": "7/10"}
    content = SCHEDULE_LINES + "7,10,1,board,40,2027-01-04\n7,10,2,board,60,2027-01-06\n"
    found, _ = send(content, known([], [order]), cancel_missing=True)
    assert (found.unchanged, found.new, found.cancelled) == (["7/10"], ["7/10/2"], [])


def test_a_later_schedule_line_that_was_sent_without_its_number_keeps_that_id(read, send):
    orders = known([], [A2 | {"order_id": "7/10"}])
    content = SCHEDULE_LINES + "7,10,2,board,75,2027-01-06\n"
    found, _ = send(content, orders, cancel_missing=True)
    assert (found.changed, found.new, found.cancelled) == (["7/10"], [], [])
    assert respelt_ids(read(content), orders) == {}
    # On another date it may be the next delivery, or the same one moved.
    assert respelt_ids(read(content.replace("01-06", "01-08")), orders) == {"7/10/2": "7/10"}


def test_a_file_that_would_cancel_or_double_orders_by_accident_is_refused(read):
    assert "cancel every order" in report.refusal(read(HEADER), cancel_missing=True)
    bad = read(export(A1, A2 | {"quantity": "x"}), skip_bad_rows=True)
    assert "bad rows" in report.refusal(bad, cancel_missing=True)
    assert report.refusal(bad, cancel_missing=False) is None
    assert "--column order_id" in report.refusal(read("Item,Qty,Due\np,1,2027-01-04\n"), False)


def test_complete_events_are_sent_byte_for_byte():
    messages, faults = file_messages(TINY / "events.jsonl", PLANT)
    assert [m.value for m in messages] == (TINY / "events.jsonl").read_bytes().splitlines()
    assert faults == []


def test_events_without_a_time_or_plant_get_both_and_keep_the_files_order(tmp_path):
    lines = [{"type": "retakt.order.created.v1", "id": "e1", "data": A1 | {"weight": 3}}]
    for change in ({"quantity": 9}, {"quantity": 1, "weight": None}, {"quantity": -1}):
        lines.append({"type": "retakt.order.modified.v1", "data": {"order_id": "A1"} | change})
    (tmp_path / "e.jsonl").write_text("\n".join(map(json.dumps, lines)))
    messages, faults = file_messages(tmp_path / "e.jsonl", PLANT)
    events = [decode_event(message.value) for message in messages]
    terms = book_of(reversed(events)).live_orders()["A1"]
    assert (terms.quantity, terms.weight) == (1, None)
    assert ({e.data.plant for e in events}, json.loads(messages[0].value)["id"]) == ({"tiny"}, "e1")
    assert [fault[:19] for fault in faults] == ["  line 4: quantity:"]
