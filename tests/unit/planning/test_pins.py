import pytest

from tests.unit.planning.shop import line, pin, runs, tiny


@pytest.mark.parametrize("policy", ["REALL", "REMAT", "RENON"])
def test_a_pin_holds_under_every_policy_even_if_it_is_late(policy):
    revision = tiny(policy=policy).modify("A4", pin=pin({10: 50})).plan()
    assert (runs(revision)["A4"], line(revision, "A4").late_reason.code) == ({10: 50}, "pin")


def test_a_pin_frees_the_fixed_work_in_its_way():
    revision = tiny(policy="RENON").modify("A6", pin=pin({7: 40})).plan()
    assert (runs(revision)["A6"], runs(revision)["A7"]) == ({7: 40}, {8: 80})
    assert line(revision, "A7").freed.code == "pin"


def test_a_pin_whose_first_run_is_made_still_holds():
    shop = tiny().modify("A5", pin=pin({4: 60, 5: 90}))
    shop.plan()
    revision = shop.during(4).create("B", 50, due=5).plan()
    assert (runs(revision)["A5"], line(revision, "A5").pin_ignored) == ({4: 60, 5: 90}, None)


@pytest.mark.parametrize(
    ("wanted", "code"),
    [
        (pin({6: 100, 7: 40}), "quantity"),
        (pin({2: 50, 3: 100}), "material"),
        (pin({8: 100, 10: 50}), "shape"),
        (pin({8: 110, 9: 40}), "capacity"),
        (pin({1: 150}), "past"),
        ([{"date": "2027-01-09", "quantity": 150}], "calendar"),
        ([{"date": "9999-12-31", "quantity": 150}], "beyond_horizon"),
    ],
)
def test_a_pin_that_is_no_valid_placement_is_passed_over_with_the_reason(wanted, code):
    revision = tiny().modify("A5", pin=wanted).plan()
    assert runs(revision)["A5"] == {4: 100, 5: 50}
    assert line(revision, "A5").pin_ignored.code == code


def test_a_pin_is_passed_over_while_its_stage_is_down():
    shop = tiny().modify("A6", pin=pin({8: 40}))
    shop.plan()
    revision = shop.during(2).capacity(8, 8, machines=0).plan()
    assert (runs(revision)["A6"], line(revision, "A6").pin_ignored.code) == ({6: 40}, "capacity")


def test_removing_a_pin_lets_the_order_move_again():
    shop = tiny().modify("A6", pin=pin({12: 40}))
    shop.plan()
    assert runs(shop.during(2).modify("A6", pin=None).plan())["A6"] == {6: 40}
