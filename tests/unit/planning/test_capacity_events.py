import pytest

from retakt_schemas import InvalidEventError
from tests.unit.planning.shop import MONDAY, Shop, day, line, runs, tiny


def capacity(revision):
    return revision.schedule.load[0].capacity[:4]


def booked(**settings):
    return Shop(**settings).create("A", 10, due=4)


@pytest.mark.parametrize("policy", ["REMAT", "RENON"])
def test_a_breakdown_frees_as_few_orders_as_it_must(policy):
    shop = Shop(policy=policy).create("A", 60, 2, available=2)
    shop.create("B", 20, 2, available=2).create("C", 20, 2, available=2).plan()
    revision = shop.during(1).capacity(2, 2, hours=6).plan()
    assert runs(revision) == {"A": {3: 60}, "B": {2: 20}, "C": {2: 20}}
    freed = line(revision, "A").freed
    assert (freed.code, freed.stage, freed.dates) == ("capacity", "assemble", (day(2),))


def test_with_everything_fixed_and_the_capacity_gone_all_is_planned_after_it():
    revision = tiny(policy="RENON").capacity(2, 30, machines=0).plan()
    assert min(min(each) for each in runs(revision).values()) == 31
    assert [order.freed.code for order in revision.schedule.orders] == ["capacity"] * 5


def test_capacity_gone_for_good_leaves_orders_unplanned_until_it_is_back():
    shop = tiny(policy="RENON")
    gone = shop.capacity(2, "9999-12-31", machines=0, id="fire").plan()
    assert (runs(gone), len(gone.schedule.unplanned)) == ({}, 5)
    back = shop.during(2).send("capacity.changed", id="fire", withdrawn=True).plan()
    assert (len(runs(back)), back.schedule.unplanned) == (5, ())


def test_overtime_rescues_a_late_order():
    shop = tiny(policy="RENON").create("R1", 90, due=4)
    assert shop.plan().schedule.late == 1
    assert runs(shop.capacity(3, 3, hours=14).plan())["R1"] == {3: 90}


def test_an_event_overrides_the_plant_file():
    shop = booked(capacity=[{"stage": "assemble", "from": day(1), "to": day(3), "hours": 4}])
    assert capacity(shop.capacity(2, 2, hours=7.5).plan()) == (4, 7.5, 4, 10)


def test_where_events_overlap_the_later_time_wins_whichever_came_first():
    shop = booked().capacity(2, 3, hours=1, time=MONDAY).capacity(1, 2, machines=2)
    assert capacity(shop.plan()) == (20, 1, 1, 10)


def test_an_event_replaces_the_one_with_its_id():
    shop = booked().capacity(3, 3, hours=2, id="x", version=2)
    assert capacity(shop.capacity(1, 2, hours=1, id="x", version=1).plan()) == (10, 10, 2, 10)


def test_one_without_an_id_is_withdrawn_by_its_stage_and_dates():
    shop = booked().capacity(1, 1, hours=1).capacity(2, 2, hours=2)
    assert capacity(shop.capacity(1, 1, withdrawn=True).plan()) == (10, 2, 10, 10)


def test_one_that_changes_no_capacity_ahead_makes_no_revision():
    assert tiny().capacity(1, 1, hours=0).capacity(2, 3, hours=10).plan() is None


def test_a_past_event_is_forgotten():
    shop = booked().capacity(1, 2, hours=1)
    shop.plan()
    assert shop.during(2).plan() is None
    assert shop.book().state.capacity == {}


def test_a_bad_event_is_refused_with_the_cause():
    with pytest.raises(InvalidEventError, match="unknown stage 'asemble'; the nearest is"):
        Shop().capacity(1, 1, stage="asemble", hours=1)
    with pytest.raises(InvalidEventError, match="is before 'from'"):
        Shop().capacity(2, 1, hours=1)
