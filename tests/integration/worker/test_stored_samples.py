"""What a release stored opens in every later one. Never write the sample files anew."""

from pathlib import Path

import pytest

from retakt_schemas import parse_plant
from retakt_solver import solve
from retakt_worker.planning.dispatch import dispatch_rows
from retakt_worker.planning.revising import revise
from retakt_worker.service.joiner import Joiner
from retakt_worker.service.live import live_book
from retakt_worker.service.member import Member
from retakt_worker.store.backup import Backup
from tests.captures import SOURCE
from tests.integration.worker.rig import day, plant_text
from tests.servers.background import run

FRAME = """
[[stages]]
id = "paint"
machines = 1
hours = 10
[[products]]
id = "frame"
operations = [{ stage = "assemble", seconds = 36 }, { stage = "paint", seconds = 360, wait = 2 }]
"""
FORMAT_1 = parse_plant(plant_text(debounce='mode = "period"'))
FORMAT_2 = parse_plant(
    plant_text(
        settings='objective = "steady"\npolicy = "RENON"',
        debounce='mode = "period"',
        tables=FRAME + SOURCE.format(prefix="erp"),
    )
)


@pytest.fixture
def client(redis):
    yield (client := redis.client())
    run(client.aclose())


def audit(member):
    status = run(member.look())
    seen = {"server": status.server, "commit": status.commit, "suspect": status.suspect}
    run(member.store.run("audit", **seen, old_epoch=status.epoch, epoch=1, skip_to={}, replaced=[]))


def join(member):
    joiner = Joiner(member, ingest=None)
    while run(joiner._step()):
        continue


def next_revision(client, plant, sample):
    member = Member(client, plant, "manual", 60)
    run(member.look())
    run(Backup.parse(Path(__file__).with_name(sample).read_bytes(), sample).restore(member.store))
    audit(member)
    join(member)
    return revise(run(live_book(member.store, plant)), solve).schedule


def runs(schedule):
    return {
        order.order_id: [(str(run.date), run.quantity) for run in order.runs]
        for order in schedule.orders
    }


def test_what_format_1_ignored_stays_ignored(client):
    """Its events had `delivered` on every order, `operations`, and a report on operation 10."""
    schedule = next_revision(client, FORMAT_1, "store-format-1-ignored-names.json")

    assert runs(schedule) == {
        "split": [(day(2), 90), (day(3), 100), (day(4), 60)],
        "text": [(day(6), 30)],
    }
    assert [(row.order_id, row.quantity) for row in schedule.dispatch] == [("split", 100)]


def test_a_store_of_format_2_opens(client):
    """It is 3 January. A report, a change to a closed order and a header row are pending."""
    schedule = next_revision(client, FORMAT_2, "store-format-2.json")

    found = runs(schedule)
    assert {name: found[name] for name in found if not name.startswith("filler")} == {
        # Finished on the first day and closed; it is raised from 40 to 50.
        "done": [(day(1), 40), (day(4), 10)],
        # 60 were to be painted today and 45 are. Paint is down tomorrow.
        "short": [(day(3), 45), (day(5), 15)],
        # Assembled on the second day, and delayed from the fourth by that breakdown.
        "delayed": [(day(5), 20)],
        # Its own routing lasts three days. Of its 9 units, 2 were done elsewhere.
        "own": [(day(4), 7)],
        # A table's rows: the second has waited for its header.
        "1": [(day(17), 10)],
        "2": [(day(17), 25)],
    }
    painted = {(row.order_id, str(row.date)) for row in dispatch_rows(schedule, stage="paint")}
    assert painted == {("short", day(3)), ("short", day(5)), ("delayed", day(5))}
