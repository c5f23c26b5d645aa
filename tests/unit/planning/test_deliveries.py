"""`delivered`: no unit is made twice, or subtracted twice. The line makes 100 a day."""

from tests.unit.planning.shop import Shop, frames, line, removed, runs, stock


def begun(**settings):
    """Monday noon: A is planned as 100, 100 and 50 from today on."""
    shop = Shop(**settings).create("A", 250, due=5)
    shop.plan()
    return shop.during(1)


def test_only_what_is_not_delivered_is_planned_and_needs_material():
    revision = Shop().create("A", 90, due=3, delivered=50).plan()
    order = line(revision, "A")
    assert (runs(revision), order.delivered, order.done_elsewhere) == ({"A": {1: 40}}, 50, 50)
    assert stock(revision).output == (40, 40, 0)


def test_an_order_that_comes_delivered_in_full_is_never_planned():
    assert Shop().create("A", 90, due=3, delivered=90).plan().schedule.orders == ()


def test_units_that_we_made_are_not_subtracted_again_when_they_are_delivered():
    revision = begun().modify("A", delivered=100).plan()
    order = line(revision, "A")
    assert (runs(revision)["A"], order.change) == ({1: 100, 2: 100, 3: 50}, "same")
    assert order.done_elsewhere is None


def test_units_done_elsewhere_stay_so_when_we_have_made_as_many():
    shop = begun()
    assert runs(shop.modify("A", delivered=130).plan())["A"] == {1: 100, 2: 100, 3: 20}
    revision = shop.during(2).modify("A", delivered=230).plan()
    assert (runs(revision)["A"], line(revision, "A").done_elsewhere) == (
        {1: 100, 2: 100, 3: 20},
        30,
    )


def test_a_delivery_that_is_taken_back_is_planned_again():
    shop = begun()
    shop.modify("A", delivered=130).plan()
    assert runs(shop.during(2).modify("A", delivered=10).plan())["A"] == {1: 100, 2: 100, 3: 40}


def test_a_late_report_of_the_same_units_is_taken_out_of_those_done_elsewhere():
    shop = begun()
    shop.modify("A", delivered=130).plan()
    revision = shop.during(2).report("A", 1, 120).plan()
    assert (runs(revision)["A"], line(revision, "A").done_elsewhere) == (
        {1: 120, 2: 100, 3: 20},
        10,
    )


def test_a_report_of_a_later_day_is_of_other_units():
    shop = begun()
    shop.modify("A", delivered=130).plan()
    assert runs(shop.during(2).report("A", 2, 110).plan())["A"] == {1: 100, 2: 110, 3: 10}


def test_units_done_elsewhere_are_remembered_after_the_order_has_left_the_book():
    shop = begun()
    shop.modify("A", delivered=130).plan()
    shop.during(9).plan()
    assert "A" in shop.closed
    assert runs(shop.modify("A", quantity=260).plan())["A"] == {1: 100, 2: 100, 3: 20, 10: 10}


def test_an_order_delivered_in_full_is_finished_with_no_surplus():
    revision = begun().modify("A", delivered=250).create("B", 1, 5).plan()
    assert (removed(revision), stock(revision).surplus) == ({"A": "finished"}, 0)


def test_units_in_process_count_as_begun():
    revision = frames(150).modify("F", delivered=100).plan()
    assert (runs(revision)["F"], line(revision, "F").done_elsewhere) == ({4: 70, 5: 50}, 30)


def test_it_is_what_is_left_of_a_fraction_that_is_rounded_up():
    shop = Shop(fractions="round_up").create("A", 12.5, 3).create("B", 12.5, 3, delivered=12.5)
    assert runs(shop.create("C", 12.5, 3, delivered=2.4).plan()) == {"A": {1: 13}, "C": {1: 11}}
