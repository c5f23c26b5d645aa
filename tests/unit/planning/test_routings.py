"""Routings in the order book. Each expected day is worked out from `FRAMES` on paper."""

import pytest

from retakt_worker.planning.answers import explain_orders, quote_order
from retakt_worker.planning.dispatch import one_row_a_key, work_by_day
from tests.unit.planning.shop import (
    FRAMES,
    SOLVER,
    Shop,
    day,
    frames,
    line,
    pin,
    removed,
    runs,
    tiny,
    work,
)

WELDED = [{"stage": "cut", "seconds": 0.5}, {"stage": "weld", "seconds": 60, "wait": 1}]


def rerouted(*operations):
    return FRAMES | {"products": [{"id": "frame", "operations": operations}]}


def test_each_run_says_when_it_begins_and_whether_it_sets_up():
    order = line(frames(150).first, "F")
    found = [(run.begins, run.date, run.quantity, run.setup) for run in order.runs]
    assert found == [(day(1), day(4), 70, True), (day(2), day(5), 80, None)]


def test_a_finished_run_still_says_when_it_began():
    revision = frames(150).during(4).modify("F", weight=2).plan()
    assert [run.begins for run in line(revision, "F").runs] == [day(1), day(2)]


def test_an_order_with_its_own_routing_needs_no_product():
    own = [{"stage": "cut", "seconds": 72_000}, {"periods": 2, "wait": 1}]
    revision = Shop(**FRAMES).create("X", 1, due=5, product="jig", operations=own).plan()
    assert work(revision, "X") == [(1, 1, 1), (2, 1, 1), (3, 1, 1), (4, 2, 1), (5, 2, 1)]
    assert revision.schedule.load[0].hours == (6.6667, 6.6667, 6.6667, 0, 0)


def test_an_order_with_an_unknown_stage_waits_until_the_stage_is_added():
    shop = Shop(**FRAMES).create("X", 2, due=6, product="jig", operations=WELDED)
    [entry] = shop.plan().schedule.unplanned
    assert entry.code == "unknown_stage"
    assert "operation 2 needs stage 'weld'" in entry.reason
    stages = [*FRAMES["stages"], {"id": "weld", "machines": 1, "hours": 8}]
    revision = shop.during(1).restart(**FRAMES | {"stages": stages}).plan()
    assert (work(revision, "X"), line(revision, "X").change) == ([(2, 1, 2), (3, 2, 2)], "new")


def test_a_routing_that_lasts_too_long_names_the_limit():
    own = [{"stage": "cut", "seconds": 1002 * 8 * 3600}]
    [entry] = Shop(**FRAMES).create("X", 1, 5, operations=own).plan().schedule.unplanned
    assert (entry.code, "1,000 periods" in entry.reason) == ("routing_too_long", True)


def test_a_flow_line_unit_that_fits_no_day_points_to_operations():
    shop = Shop(products=[{"id": "board", "seconds": {"assemble": 36_001}}]).create("A", 1, 5)
    [entry] = shop.plan().schedule.unplanned
    assert ("stage assemble" in entry.reason, "`operations`" in entry.reason) == (True, True)


def test_a_run_in_process_keeps_its_routing_when_the_plant_file_changes():
    shop = frames(150).restart(**rerouted({"stage": "pack", "seconds": 1}), policy="RENON")
    revision = shop.plan()
    assert work(revision, "F") == [(1, 1, 70), (3, 2, 70), (4, 3, 70), (5, 1, 80)]


def test_a_run_in_process_keeps_its_routing_when_the_order_gets_another():
    revision = frames(150).modify("F", operations=[{"stage": "pack", "seconds": 1}]).plan()
    assert work(revision, "F") == [(1, 1, 70), (2, 1, 80), (3, 2, 70), (4, 3, 70)]
    assert line(revision, "F").change == "changed"


def test_an_operation_with_two_stages_on_one_day_is_two_rows_but_one_key():
    own = [{"stage": "cut", "seconds": 36}, {"stage": "pack", "seconds": 36, "wait": 1}]
    schedule = frames(150).modify("F", operations=own).plan().schedule
    rows = [each for each in work_by_day(schedule) if each.date == day(3)]
    assert [each[2:] for each in rows] == [
        (2, "pack", day(3), 80, 0.8),
        (2, "paint", day(3), 70, 5.6),
    ]
    assert [each[2:] for each in one_row_a_key(rows)] == [(2, "pack + paint", day(3), 150, 6.4)]


def test_a_new_holiday_delays_the_rest_of_a_run_in_process():
    revision = frames().restart(**FRAMES, calendar={"holidays": [day(3)]}).plan()
    assert work(revision, "F") == [(1, 1, 70), (4, 2, 70), (5, 3, 70)]
    assert line(revision, "F").freed.code == "calendar"


def test_a_run_in_process_waits_for_a_stage_that_was_taken_out():
    without = rerouted({"stage": "cut", "seconds": 1}) | {"stages": FRAMES["stages"][:1]}
    shop = frames().restart(**without)
    assert "operation 2 needs stage 'paint'" in shop.plan().schedule.unplanned[0].reason
    revision = shop.during(5).restart(**FRAMES).plan()
    assert work(revision, "F") == [(6, 2, 70), (7, 3, 70)]


@pytest.mark.parametrize(("fields", "code"), [({"due": 4}, "lead"), ({"available": 4}, "material")])
def test_an_order_that_its_lead_makes_late_says_so(fields, code):
    revision = frames().create("G", 1, **{"due": 6} | fields, product="frame").plan()
    assert line(revision, "G").late_reason.code == code


def test_a_pin_names_the_day_on_which_a_run_is_finished():
    revision = frames().create("G", 10, 9, product="frame", pin=pin({8: 10})).plan()
    assert work(revision, "G") == [(5, 1, 10), (7, 2, 10), (8, 3, 10)]


def test_a_quote_counts_the_lead_and_the_work_in_process():
    shop = frames(150, policy="RENON")
    assert quote_order(shop.book(), "frame", 70, SOLVER).date == day(6)


def test_overtime_for_an_early_operation_is_on_that_operation_s_day():
    def late():
        return frames(150, policy="RENON").create("G", 10, due=5, product="frame")

    [answer] = explain_orders(late().book(), ["G"], SOLVER)
    [extra] = answer.remedies[0].overtime
    assert (extra.stage, extra.date, extra.hours) == ("cut", day(2), 10)
    assert not line(late().capacity(2, 2, "cut", hours=10).plan(), "G").late


def test_dispatch_has_the_running_day_s_work_of_finished_orders_too():
    revision = tiny().create("R1", 90, due=4).plan()
    found = [(row.order_id, row.quantity, row.hours) for row in revision.schedule.dispatch]
    assert (found, removed(revision)["A1"]) == ([("A1", 40, 4), ("A3", 60, 6)], "finished")


def test_dispatch_follows_the_days_that_pass_without_a_revision():
    revision = frames(150).during(4).create("G", 1, 20, product="frame").plan()
    found = [(row.stage, row.date, row.quantity, row.hours) for row in revision.schedule.dispatch]
    assert found == [("paint", day(4), 80, 6.4), ("pack", day(4), 70, 0.7)]
    assert runs(revision)["F"] == {4: 70, 5: 80}
