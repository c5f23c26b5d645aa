"""Runs that have begun. In `frames`, 70 are cut in period 1, painted in 3 and packed in 4."""

import pytest

from tests.unit.planning.shop import FRAMES, Shop, frames, line, removed, runs, stock, tiny, work


def test_a_run_in_process_goes_on_although_the_quantity_is_cut():
    shop = frames()
    revision = shop.modify("F", quantity=40).plan()
    assert (runs(revision), stock(revision, "frame").surplus) == ({"F": {4: 70}}, 0)
    later = shop.during(4).create("G", 1, 20, product="frame").plan()
    assert (removed(later), stock(later, "frame").surplus) == ({"F": "finished"}, 30)


@pytest.mark.parametrize("fields", [{"delivered": 70}, {"product": "other"}, None])
def test_a_run_in_process_is_dropped_with_its_order(fields):
    shop = frames()
    revision = (shop.modify("F", **fields) if fields else shop.cancel("F")).plan()
    assert work(revision, "F") == [(1, 1, 70)]
    assert not any(any(load.hours) for load in revision.schedule.load)


def test_a_dropped_run_is_back_if_the_order_is_back_that_day_and_not_if_later():
    soon, late = frames(), frames()
    for shop in (soon, late):
        shop.cancel("F").plan()
    assert runs(soon.create("F", 70, 6, product="frame").plan()) == {"F": {4: 70}}
    assert runs(late.during(2).create("F", 70, 6, product="frame").plan()) == {"F": {6: 70}}


def test_a_breakdown_delays_the_remaining_operations_together():
    shop = frames(due=4)
    revision = shop.capacity(3, 4, "paint", machines=0).plan()
    assert work(revision, "F") == [(1, 1, 70), (5, 2, 70), (6, 3, 70)]
    order = line(revision, "F")
    assert (order.change, order.late_reason.code) == ("moved", "in_process")
    assert "run in process is delayed" in order.freed.text
    assert work(shop.during(5).modify("F", weight=2).plan(), "F") == [(5, 2, 70), (6, 3, 70)]


def test_a_breakdown_that_is_withdrawn_that_day_delays_nothing():
    shop = frames()
    shop.capacity(3, 4, "paint", machines=0).plan()
    assert runs(shop.capacity(3, 4, "paint", withdrawn=True).plan()) == {"F": {4: 70}}


def test_a_breakdown_interrupts_a_long_operation():
    shop = Shop(**FRAMES).create("X", 1, 5, operations=[{"stage": "cut", "seconds": 72_000}])
    shop.plan()
    revision = shop.during(1).capacity(2, 2, "cut", machines=0).plan()
    assert work(revision, "X") == [(1, 1, 1), (3, 1, 1), (4, 1, 1)]
    assert revision.schedule.routings[-1].operations[0].lags == (3, 1, 0)


def test_units_that_fall_short_resume_at_that_operation():
    shop = frames().during(3)
    revision = shop.report("F", 3, 50, operation=2).plan()
    assert work(revision, "F") == [(3, 2, 70), (4, 2, 20), (4, 3, 50), (5, 3, 20)]
    assert line(revision, "F").change == "changed"
    assert shop.during(4).plan() is None


def test_units_that_fall_short_of_the_first_operation_begin_again():
    revision = frames().report("F", 1, 40, operation=1).plan()
    assert work(revision, "F")[1:] == [(2, 1, 30), (3, 2, 40), (4, 2, 30), (4, 3, 40), (5, 3, 30)]


def test_a_report_with_no_operation_is_about_the_last():
    revision = frames().during(4).report("F", 4, 60).plan()
    assert (work(revision, "F"), runs(revision)) == (
        [(4, 3, 70), (5, 3, 10)],
        {"F": {4: 60, 5: 10}},
    )


def test_each_report_replaces_the_figure_of_its_own_operation_only():
    shop = frames(150).during(4).report("F", 4, 10, operation=2).report("F", 4, 10, operation=3)
    shop.report("F", 4, 75, operation=2).report("F", 4, 70)
    assert work(shop.plan(), "F")[2:] == [(5, 2, 5), (5, 3, 75), (6, 3, 5)]


def test_a_late_report_takes_back_what_its_units_were_thought_to_have_done_since():
    shop = frames().during(8)
    shop.plan()
    assert "F" in shop.closed
    revision = shop.report("F", 3, 50, operation=2).plan()
    assert (work(revision, "F"), runs(revision)) == (
        [(9, 2, 20), (10, 3, 20)],
        {"F": {4: 50, 10: 20}},
    )


def test_units_reported_further_on_have_passed_the_operations_before():
    shop = frames().during(4).report("F", 3, 50, operation=2).report("F", 4, 70)
    assert shop.create("G", 1, 20, product="frame").plan().schedule.removed[0].order_id == "F"


def test_units_that_are_ahead_of_their_run_do_not_pass_an_operation_twice():
    revision = frames().during(2).report("F", 2, 70, operation=2).plan()
    assert work(revision, "F") == [(4, 3, 70)]


def test_work_that_no_plan_began_goes_on_after_its_wait():
    shop = Shop(**FRAMES).create("F", 70, 20, product="frame")
    shop.plan()
    revision = shop.during(1).report("F", 1, 70, operation=1).plan()
    assert work(revision, "F") == [(3, 2, 70), (4, 3, 70)]
    assert runs(shop.during(2).modify("F", weight=2).plan()) == {"F": {4: 70}}


def test_short_units_that_the_order_no_longer_wants_wait_until_it_does():
    shop = frames().modify("F", quantity=50).during(3).report("F", 3, 50, operation=2)
    assert runs(shop.plan()) == {"F": {4: 50}}
    assert work(shop.during(4).modify("F", quantity=60).plan(), "F")[1:] == [(5, 2, 10), (6, 3, 10)]


def test_reports_that_confirm_the_plan_make_no_revision():
    shop = frames().report("F", 1, 70, operation=1)
    assert shop.plan() is None
    assert shop.during(3).report("F", 3, 70, operation=2).report("F", 3, 0).plan() is None


def test_a_report_on_an_operation_that_the_routing_lacks_is_passed_over_with_the_reason():
    shop = frames()
    revision = shop.report("F", 1, 40, operation=10).plan()
    assert runs(revision) == {"F": {4: 70}}
    assert "operation 10" in line(revision, "F").report_ignored.text
    assert line(shop.report("F", 1, 0, operation=10).plan(), "F").report_ignored is None


def test_a_flow_line_s_reports_are_all_about_finished_units():
    assert runs(tiny().report("A3", 1, 35, operation=7).plan())["A3"] == {1: 35, 2: 25}
