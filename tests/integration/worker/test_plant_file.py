"""A changed plant file, and workers that disagree about it."""

import pytest

from retakt_schemas import parse_plant
from retakt_worker.service.member import Member
from retakt_worker.store.scripts import Keys
from tests.integration.worker.rig import day, order, plant_text, runs
from tests.servers.background import run
from tests.servers.waiting import wait_until

CASES = '[[products]]\nid = "case"\nseconds = { assemble = 360 }'
SUPERSEDED = 'retakt_plant_file_superseded{plant="shop"} 1.0'


def test_a_rolling_deploy_changes_the_plan_once_and_keeps_its_history(rig):
    old = rig.worker()
    rig.send(order("A", 150, due=2), order("W", 20, due=5, product="case"))
    rig.stored()
    rig.clock(1)
    before = rig.settled()
    assert [entry["order_id"] for entry in before["unplanned"]] == ["W"]

    rig.plant(settings='policy = "RENON"', calendar="holidays = [2027-01-02]", tables=CASES)
    new = rig.worker()
    after = rig.settled()

    assert (after["epoch"], after["revision"]) == (1, before["revision"] + 1)
    assert runs(after) == {"A": {day(1): 100, day(3): 50}, "W": {day(3): 20}}

    # The old worker is left to plan, and does so with the new file.
    wait_until(lambda: SUPERSEDED in old.get("/metrics")[1], "the old worker to notice")
    assert new.stop() == 0
    rig.send(order("B", 10, due=9, product="case"))
    assert runs(rig.settled())["B"] == {day(6): 10}
    later = [data for data in rig.subscriber.schedules if data["revision"] > before["revision"]]
    assert {data["policy"] for data in later} == {"RENON"}


@pytest.fixture
def start(redis):
    """Workers as the store sees them."""
    client = redis.client()

    def start(policy, clock="manual"):
        member = Member(client, parse_plant(plant_text(settings=f'policy = "{policy}"')), clock, 60)
        run(member.attend())
        now = run(member.store.status()).now
        wait_until(lambda: run(member.store.status()).now > now, "the next millisecond")
        return member

    yield start
    run(client.aclose())


def holding(*members):
    """The policy of the file that holds, after a heartbeat from each."""
    for member in members:
        run(member.attend())
    run(members[0].look())
    return members[0].plant.policy


def test_an_old_worker_that_restarts_in_a_deploy_does_not_bring_its_file_back(start):
    old, new = start("REALL"), start("RENON")
    run(old.leave())

    restarted = start("REALL")

    assert holding(new, restarted) == "RENON"
    assert restarted.superseded


def test_a_deploy_is_undone_when_the_last_worker_with_the_new_file_has_left(start):
    old, new, undoing = start("REALL"), start("RENON"), start("REALL")
    run(old.leave())
    assert holding(undoing) == "RENON"

    run(new.leave())

    assert holding(undoing) == "REALL"


def test_workers_agree_on_the_newer_file_again_after_the_store_was_emptied(start):
    old, new = start("REALL"), start("RENON")
    for first, second in [(old, new), (new, old)]:
        run(old.store.client.delete(*Keys.of("shop")))

        assert holding(first, second, first) == "RENON"


def test_a_manual_clock_takes_over_where_the_wall_clock_stands(start):
    wall = run(start("REALL", "wall").look())

    manual = run(start("REALL", "manual").look())

    assert manual.manual
    assert wall.clock <= manual.clock <= manual.now
