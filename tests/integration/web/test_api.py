"""The JSON API. The figures are those of the example in docs/model.md."""

import gzip
from urllib.parse import quote

import openapi_spec_validator
import pytest

from retakt_worker.web.endpoint import Endpoint
from retakt_worker.web.server import application
from tests.integration.web.client import TINY_API
from tests.integration.web.plants import FIRST_ORDERS, MARKUP, RUSH_ORDER, Plants, order, tiny


def test_the_openapi_document_is_valid_and_lists_every_route(host, plants):
    document = host(plants).get("/openapi.json").json
    openapi_spec_validator.validate(document)
    resources = application(plants, Endpoint("127.0.0.1", 0)).router.resources()
    assert {resource.canonical for resource in resources} == {
        *document["paths"],
        "/",
        "/openapi.json",
    }


def test_a_late_subscriber_gets_the_current_schedule_and_inventory(host, plants):
    site = host(plants.worked_example())
    assert site.get("/api/v1/plants").json == {"plants": ["tiny"]}
    assert site.get(f"{TINY_API}/products").json == {"products": ["board"]}
    assert site.get(TINY_API).json["revision"] == 2
    schedule = site.get(f"{TINY_API}/schedule").json
    assert [o["order_id"] for o in schedule["orders"]] == ["A2", "A4", "A5", "A6", "A7", "R1"]
    [board] = site.get(f"{TINY_API}/inventory").json["products"]
    assert board["input"] == [140, 90, 150, 50, 0, 0, 0, 0]
    assert board["output"] == [130, 0, 0, 100, 40, 120, 80, 0]


def test_a_schedule_that_was_published_in_parts_comes_whole(host, plants, monkeypatch):
    monkeypatch.setattr("retakt_schemas.envelope.MAX_MESSAGE_BYTES", 1000)
    schedule = host(plants.plan(FIRST_ORDERS)).get(f"{TINY_API}/schedule").json
    assert (schedule["part"], schedule["parts"], len(schedule["orders"])) == (1, 1, 7)


def test_a_revision_is_read_once_and_sent_again_only_when_it_changes(host, plants):
    site, path = host(plants.plan(FIRST_ORDERS)), f"{TINY_API}/schedule"
    first = site.get(path)
    assert gzip.decompress(site.get(path, accept_encoding="gzip").body) == first.body
    assert site.get(path, if_none_match=first.headers["ETag"]).status == 304
    assert plants.reads == 1
    plants.plan([RUSH_ORDER], period=2)
    assert site.get(path, if_none_match=first.headers["ETag"]).json["revision"] == 2


def test_a_new_epoch_replaces_a_revision_of_the_same_number(host, plants, solver):
    site = host(plants.plan(FIRST_ORDERS))
    assert site.get(f"{TINY_API}/schedule").json["epoch"] == 1
    plants.revisions = Plants(solver, tiny()).plan([order("B1")], epoch=2).revisions
    schedule = site.get(f"{TINY_API}/schedule").json
    assert (schedule["epoch"], schedule["revision"], len(schedule["orders"])) == (2, 1, 1)


def test_one_order_comes_with_its_runs_or_with_why_it_cannot_be_made(host, plants):
    site = host(plants.worked_example().plan([order("U1", product="lid")], period=2))
    assert site.get(f"{TINY_API}/orders/A5").json["scheduled"]["runs"] == [
        {"date": "2027-01-08", "quantity": 100},
        {"date": "2027-01-11", "quantity": 50},
    ]
    unplanned = site.get(f"{TINY_API}/orders/U1").json
    assert (unplanned["scheduled"], unplanned["unplanned"]["code"]) == (None, "unknown_product")


def test_any_text_can_name_a_plant_or_an_order(host, solver):
    ids = ["SO/2027/001", "007", "50% #1?", "a%2Fb", "{x}", "Łódź 1", "a\nb", "a+b", "..", MARKUP]
    site = host(Plants(solver, tiny(id="Kraków {1}/a")).plan(map(order, ids)))
    plant = "/api/v1/plants/" + quote("Kraków {1}/a", safe="")
    for order_id in ids:
        answer = site.get(f"{plant}/orders/{quote(order_id, safe='')}")
        assert answer.json["scheduled"]["order_id"] == order_id


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/api/v1/plants/huge/schedule", "this worker serves no plant 'huge'"),
        (f"{TINY_API}/orders/A9", "revision 2 has no open order 'A9'"),
        ("/api/v2/plants", "no such route; /openapi.json lists them"),
    ],
)
def test_what_is_not_found_is_named(host, plants, path, cause):
    answer = host(plants.worked_example()).get(path)
    assert (answer.status, answer.json) == (404, {"error": cause})


def test_a_plant_with_no_revision_is_not_shown_as_an_empty_schedule(host, plants):
    site = host(plants)
    assert site.get(TINY_API).json["revision"] == 0
    assert site.get(f"{TINY_API}/schedule").json == {"error": "plant 'tiny' has no revision yet"}


def test_a_schedule_that_may_be_stale_is_not_served_while_the_store_is_down(host, plants):
    site = host(plants.plan(FIRST_ORDERS))
    assert site.get(f"{TINY_API}/schedule").status == 200
    plants.outage = "Redis does not answer"
    answer = site.get(f"{TINY_API}/schedule")
    assert (answer.status, answer.json) == (503, {"error": "Redis does not answer"})


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE"])
def test_the_plan_is_read_only(host, plants, method):
    answer = host(plants).ask(method, f"{TINY_API}/orders/A5", "{}")
    assert (answer.status, answer.headers["Allow"]) == (405, "GET,HEAD")
