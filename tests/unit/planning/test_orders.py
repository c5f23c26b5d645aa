import pytest

from retakt_schemas import InvalidEventError
from tests.unit.planning.shop import SETTINGS, Shop, day, line, removed, runs, stock, tiny


def started(quantity=250, **settings):
    """Monday noon: the order's first 100 units are made."""
    shop = Shop(**settings).create("A", quantity, due=5, version=1)
    shop.plan()
    return shop.during(1)


def test_an_order_due_yesterday_is_planned_from_now_and_late():
    revision = Shop().during(3).create("A", 50, due=2).plan()
    assert runs(revision) == {"A": {4: 50}}
    assert (revision.schedule.late, line(revision, "A").late_reason.code) == (1, "overdue")


def test_an_order_of_two_and_a_half_days_runs_in_three_consecutive_periods():
    assert runs(Shop().create("A", 250, due=5).plan()) == {"A": {1: 100, 2: 100, 3: 50}}


def test_a_weekend_due_date_means_friday_and_weekend_material_means_monday():
    shop = Shop(timing="late").create("A", 10, "2027-01-10")
    revision = shop.create("B", 10, "2027-01-10", available="2027-01-09").plan()
    assert runs(revision) == {"A": {5: 10}, "B": {6: 10}}
    assert line(revision, "B").late_reason.code == "material"


def test_orders_that_can_never_be_made_are_listed_and_block_nothing():
    shop = Shop(
        stages=[*SETTINGS["stages"], {"id": "paint", "machines": 0, "hours": 8}],
        products=[*SETTINGS["products"], {"id": "case", "seconds": {"paint": 1}}],
    )
    shop.create("far", 10, "9999-12-31T23:59:59Z").create("idle", 10, 3, product="case")
    shop.create("odd", 10, 3, product="bored").create("huge", 10**12, 3).create("A", 10, 3)
    revision = shop.create("waits", 10, 3, available="9999-12-31").plan()
    assert {entry.order_id: entry.code for entry in revision.schedule.unplanned} == {
        **dict.fromkeys(("far", "huge", "waits"), "beyond_horizon"),
        "idle": "no_capacity",
        "odd": "unknown_product",
    }
    assert (runs(revision), revision.schedule.late) == ({"A": {1: 10}}, 0)
    assert [row.total for row in revision.inventory.products] == [(10, 10, 0)]


def test_the_last_order_cancelled_gives_an_empty_revision_and_its_units_are_surplus():
    revision = started().cancel("A").plan()
    assert (runs(revision), removed(revision)) == ({}, {"A": "cancelled"})
    assert (revision.schedule.horizon_end, revision.schedule.solve.status) == (day(2), "optimal")
    assert (stock(revision).surplus, stock(revision).material_adjustment) == (100, -150)


def test_a_quantity_cut_below_what_is_made_ends_the_order_and_leaves_a_surplus():
    revision = started().modify("A", quantity=70).plan()
    assert (runs(revision), removed(revision)) == ({}, {"A": "finished"})
    assert (stock(revision).surplus, stock(revision).output) == (30, (70,))


def test_a_new_product_starts_the_order_afresh():
    products = [*SETTINGS["products"], {"id": "case", "seconds": {"assemble": 36}}]
    revision = started(products=products).modify("A", product="case").plan()
    assert (runs(revision), line(revision, "A").change) == ({"A": {2: 250}}, "changed")
    assert stock(revision).surplus == 100


def test_a_larger_order_needs_material_now():
    assert stock(started().modify("A", quantity=280).plan()).material_adjustment == 30


def test_a_closed_order_leaves_the_book_and_an_old_event_cannot_bring_it_back():
    shop = started(100).during(7)
    assert shop.plan() is None
    assert (shop.book().state.orders, set(shop.closed)) == ({}, {"A"})
    assert shop.create("A", 900, due=20, version=0).plan() is None


def test_a_new_event_reopens_a_closed_order_for_what_is_left():
    shop = started(100).during(7)
    shop.plan()
    revision = shop.modify("A", quantity=130, due=9, version=2).plan()
    assert runs(revision) == {"A": {1: 100, 8: 30}}


def test_a_cancelled_order_that_is_created_again_gets_its_units_back():
    shop = started()
    shop.cancel("A").plan()
    shop.during(3).plan()
    revision = shop.create("A", 120, due=5).plan()
    assert (runs(revision), stock(revision).surplus) == ({"A": {1: 100, 4: 20}}, 0)


def test_a_modification_waits_for_its_order():
    shop = Shop().modify("A", quantity=30, version=2)
    assert shop.plan() is None
    assert shop.during(1).plan() is None
    assert runs(shop.create("A", 10, due=4, version=1).plan()) == {"A": {2: 30}}


def test_null_resets_an_optional_field():
    shop = Shop().create("A", 10, due=5, available=3)
    assert runs(shop.plan()) == {"A": {3: 10}}
    assert runs(shop.modify("A", available=None).plan()) == {"A": {1: 10}}


def test_events_that_change_nothing_make_no_revision():
    shop = tiny().create("A7", 80, due=9).modify("A6", quantity=40, version=5).cancel("never")
    assert shop.plan() is None


def test_a_change_undone_within_the_period_gives_the_baseline_back():
    shop = tiny()
    shop.create("R1", 90, due=4).plan()
    revision = shop.cancel("R1").plan()
    assert runs(revision).items() <= runs(shop.first).items()
    assert (revision.schedule.revision, line(revision, "A5").change) == (3, "moved")


def test_earliness_is_chosen_until_a_plan_takes_effect_and_then_holds():
    shop = Shop(max_earliness="auto")
    thin = shop.create("A", 100, due=4).plan()
    assert (thin.schedule.max_earliness, len(thin.warnings)) == (1, 1)
    assert shop.create("B", 200, due=4).plan().schedule.max_earliness == 2
    schedule = shop.during(1).create("C", 200, due=12).create("D", 200, due=12).plan().schedule
    assert (schedule.max_earliness, schedule.late) == (2, 1)


def test_an_order_keeps_its_reason_once_its_due_date_is_past():
    shop = tiny(policy="RENON").create("R1", 90, due=4)
    shop.plan()
    assert line(shop.during(5).create("B", 1, 20).plan(), "R1").late_reason.code == "capacity"


def test_an_order_is_not_called_too_large_because_it_had_to_wait():
    shop = Shop().create("A", 200, due=3, weight=2).create("B", 200, due=3)
    assert line(shop.plan(), "B").late_reason.code == "capacity"
    assert line(shop.during(2).create("C", 1, 20).plan(), "B").late_reason.code == "capacity"
    assert line(shop.modify("B", quantity=400).plan(), "B").late_reason.code == "too_large"


def test_an_event_for_another_plant_is_refused():
    with pytest.raises(InvalidEventError, match="unknown plant 'gdansk'"):
        Shop().cancel("A", plant="gdansk")
