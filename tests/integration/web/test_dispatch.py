"""A day's work and one order, by the clock. The figures are those of docs/model.md."""

import asyncio

import pytest

from retakt_worker.web.backend import UnavailableError
from tests.integration.web.client import TINY_API
from tests.integration.web.plants import FIRST_ORDERS, Plants, order, routed_example, tiny

ROUTED_API = "/api/v1/plants/tiny-routing"


def work(answer, *fields):
    fields = fields or ("order_id", "operation", "stage", "quantity", "hours")
    return [tuple(row[name] for name in fields) for row in answer.json["dispatch"]]


def test_a_later_day_is_given_for_all_stages_or_for_one(host, solver):
    site = host(routed_example(solver))
    cutting, painting = ("F2", 1, "cut", 80, 8), ("F3", 2, "paint", 30, 2.4)
    assert work(site.get(f"{ROUTED_API}/dispatch?date=2027-01-07")) == [cutting, painting]
    assert work(site.get(f"{ROUTED_API}/dispatch?date=2027-01-07&stage=paint")) == [painting]
    for day in ("2027-01-09", "9999-12-31"):
        assert work(site.get(f"{ROUTED_API}/dispatch?date={day}")) == []


def test_the_list_follows_the_clock_on_days_without_a_revision(host, solver):
    plants = routed_example(solver)
    site, path = host(plants), f"{ROUTED_API}/dispatch?date=&stage="
    assert work(site.get(path)) == [("F1", 1, "cut", 70, 8)]
    plants.running(8)
    assert site.get(path).json["date"] == "2027-01-08"
    assert work(site.get(path)) == [("F2", 2, "paint", 70, 5.6), ("X", 1, "cut", 1, 6.6667)]
    assert plants.reads == 1


def test_nothing_is_running_before_the_first_period(host, plants):
    site = host(plants.plan(FIRST_ORDERS))
    assert site.get(f"{TINY_API}/dispatch").json["date"] is None
    assert work(site.get(f"{TINY_API}/dispatch?date=2027-01-04"), "order_id") == [("A1",), ("A3",)]


def test_just_after_a_cut_off_the_list_is_that_of_the_period_about_to_begin(host, plants):
    site = host(plants.worked_example().plan([order("B")], period=3).running(4))
    assert ("A2", "2027-01-05") in work(site.get(f"{TINY_API}/dispatch"), "order_id", "date")


def test_an_order_answers_until_the_period_of_its_last_work_is_over(host, plants):
    site = host(plants.worked_example().running(4))
    answer = site.get(f"{TINY_API}/orders/A1")
    assert (answer.json["scheduled"], work(answer)) == (None, [("A1", 1, "assemble", 40, 4)])
    plants.running(5)
    assert site.get(f"{TINY_API}/orders/A1").status == 404


def test_an_order_comes_with_the_operations_that_are_not_past(host, solver):
    answer = host(routed_example(solver).running(7)).get(f"{ROUTED_API}/orders/F2")
    assert work(answer, "date", "stage", "quantity") == [
        ("2027-01-07", "cut", 80),
        ("2027-01-08", "paint", 70),
        ("2027-01-11", "paint", 80),
    ]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("date=2027-01-05", "date: 2027-01-05 is before the running period, 2027-01-06"),
        ("date=7.1.2027", "date: '7.1.2027' is not a date like 2027-01-31"),
        ("stage=pant", "stage: the plant has no 'pant'; the nearest is 'paint'"),
    ],
)
def test_a_mistaken_question_is_not_answered_with_an_empty_list(host, solver, query, cause):
    answer = host(routed_example(solver).running(6)).get(f"{ROUTED_API}/dispatch?{query}")
    assert (answer.status, answer.json) == (400, {"error": cause})


def test_a_revision_of_the_first_release_is_not_taken_for_an_idle_plant(host, plants):
    site = host(plants.worked_example().running(5).alter(routings=(), dispatch=()))
    assert site.get(f"{TINY_API}/dispatch").status == 503
    assert site.get(f"{TINY_API}/orders/A5").json["scheduled"]["quantity"] == 150


def test_a_plant_is_served_while_the_stores_of_others_are_down_or_hang(host, solver, monkeypatch):
    class Sharded(Plants):
        async def status(self, plant_id):
            if plant_id == "down":
                raise UnavailableError("its shard is down")
            if plant_id == "hung":
                await asyncio.Event().wait()
            return await super().status(plant_id)

    monkeypatch.setattr("retakt_worker.web.latest.STATUS_SECONDS", 0.1)
    site = host(Sharded(solver, tiny(), tiny(id="down"), tiny(id="hung")).worked_example())
    answers = [site.get(f"/api/v1/plants/{plant}/dispatch") for plant in ("down", "hung", "tiny")]
    assert [answer.status for answer in answers] == [503, 503, 200]
