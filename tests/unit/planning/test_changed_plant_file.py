from tests.unit.planning.shop import SETTINGS, Shop, day, line, runs, tiny

SAME = {"policy": "RENON", "max_earliness": "auto"}


def test_settings_that_cannot_change_the_plan_make_no_revision():
    shop = tiny(**SAME).restart(**SAME, time_limit=5, debounce={"quiet_seconds": 9})
    assert shop.plan() is None


def test_an_order_that_waited_for_its_product_is_planned():
    shop = Shop().create("A", 10, due=5, product="case")
    shop.plan()
    shop.during(1).restart(products=[{"id": "case", "seconds": {"assemble": 1}}])
    revision = shop.plan()
    assert (runs(revision), revision.schedule.unplanned) == ({"A": {2: 10}}, ())
    assert revision.schedule.revision == 2


def test_a_new_holiday_frees_its_own_work_and_shifts_no_other():
    shop = tiny(**SAME)
    revision = shop.restart(**SAME, calendar={"holidays": [day(3)]}).plan()
    found, before = runs(revision), runs(shop.first)
    assert (found.pop("A4"), line(revision, "A4").freed.code) == ({5: 50}, "calendar")
    assert found.items() <= before.items()


def test_a_holiday_in_the_past_unmakes_nothing():
    revision = tiny(**SAME).during(4).restart(**SAME, calendar={"holidays": [day(4)]}).plan()
    assert runs(revision) == {"A5": {4: 100, 5: 50}, "A6": {6: 40}, "A7": {7: 80}}


def test_a_later_start_unmakes_nothing():
    revision = tiny(**SAME).during(4).restart(**SAME, calendar={"start": day(5)}).plan()
    assert runs(revision) == {"A5": {4: 100, 5: 50}, "A6": {6: 40}, "A7": {7: 80}}


def test_a_start_put_off_makes_nothing_of_the_days_that_had_not_begun():
    revision = tiny(**SAME).during(3).restart(**SAME, calendar={"start": day(5)}).plan()
    assert runs(revision)["A5"] == {5: 100, 6: 50}


def test_a_slower_routing_frees_only_what_no_longer_fits():
    slower = [SETTINGS["products"][0] | {"seconds": {"assemble": 450}}]  # 80 a day
    revision = tiny(**SAME).restart(**SAME, products=slower).plan()
    assert [order.order_id for order in revision.schedule.orders if order.freed] == ["A5"]
    assert runs(revision)["A5"] == {4: 80, 5: 70}


def test_a_new_policy_rescues_a_late_order():
    shop = tiny(**SAME).create("R1", 90, due=4)
    assert shop.plan().schedule.late == 1
    assert shop.during(2).restart(max_earliness="auto").plan().schedule.late == 0


def test_a_number_replaces_the_chosen_earliness():
    revision = tiny().restart(max_earliness=7).create("B", 10, due=9).plan()
    assert (revision.schedule.max_earliness, runs(revision)["B"]) == (7, {2: 10})
