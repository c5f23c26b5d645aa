from datetime import timedelta

import pytest

from retakt_schemas import InvalidEventError
from tests.unit.planning.shop import MONDAY, Shop, line, removed, runs, stock, tiny


def test_a_short_day_reopens_a_finished_order_and_nothing_else_moves():
    shop = tiny(policy="RENON")
    revision = shop.report("A3", 1, 35).plan()
    expected = runs(shop.first) | {"A3": {1: 35, 2: 25}}
    del expected["A1"]
    assert runs(revision) == expected
    changes = {order.order_id: order.change for order in revision.schedule.orders}
    assert changes == dict.fromkeys(expected, "same") | {"A3": "changed"}
    assert stock(revision).output[0] == 130
    assert stock(revision).material_adjustment == 0


def test_a_good_day_shrinks_what_is_left():
    shop = tiny(policy="RENON").during(4)
    assert runs(shop.report("A5", 4, 120).plan())["A5"] == {4: 120, 5: 30}
    revision = shop.report("A5", 4, 160).plan()
    assert (removed(revision), stock(revision).surplus) == ({"A5": "finished"}, 10)


def test_a_report_that_confirms_the_plan_makes_no_revision():
    assert tiny().report("A3", 1, 60).plan() is None


def test_a_report_reopens_an_order_that_has_left_the_book():
    shop = tiny().during(12)
    shop.plan()
    assert "A1" in shop.closed
    revision = shop.report("A1", 1, 0).plan()
    assert (runs(revision), line(revision, "A1").late) == ({"A1": {13: 40}}, True)


def test_the_latest_report_of_a_day_counts_whenever_it_comes():
    shop = tiny().report("A3", 1, 50, version=2).report("A3", 1, 35, version=1)
    shop.report("A1", 1, 30).report("A1", 1, 5, time=MONDAY + timedelta(hours=1))
    found = runs(shop.plan())
    assert (found["A3"][1], found["A1"][1]) == (50, 30)


def test_a_report_for_an_unknown_order_is_kept_until_the_order_comes():
    shop = Shop().during(1).report("A", 1, 30)
    assert shop.plan() is None
    assert shop.during(3).plan() is None
    assert runs(shop.create("A", 50, due=6).plan()) == {"A": {1: 30, 4: 20}}


def test_a_day_off_counts_toward_the_period_before_it():
    shop = Shop().create("A", 250, due=10, available=5)
    shop.plan()
    revision = shop.during(6).report("A", "2027-01-09", 20).plan()
    assert runs(revision) == {"A": {5: 120, 6: 100, 7: 30}}


def test_units_of_another_product_are_surplus():
    revision = tiny().report("A3", 1, 7, product="case").create("B", 1, 20).plan()
    assert (stock(revision, "case").surplus, removed(revision)["A3"]) == (7, "finished")


def test_a_report_for_a_period_not_yet_begun_is_refused():
    with pytest.raises(InvalidEventError, match="the period of 2027-01-05 has not begun"):
        tiny().report("A2", 2, 70)
