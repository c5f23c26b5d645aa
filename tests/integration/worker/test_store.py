"""The store's own rules, on a real Redis and with no worker."""

import json
from pathlib import Path

import pytest

from retakt_schemas import parse_plant
from retakt_schemas.decoding import decode_event
from retakt_solver import solve
from retakt_worker.errors import UserError
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.revising import revise
from retakt_worker.service.live import live_book
from retakt_worker.service.member import Member
from retakt_worker.service.pacing import Job, next_job
from retakt_worker.store import plant_store
from retakt_worker.store.backup import Backup
from retakt_worker.store.durability import durability_warnings
from retakt_worker.store.stored_book import CommitRefused, Outcome, StoredBook
from tests.integration.worker.rig import day, event, noon, order, plant_text
from tests.servers.background import run

FORMAT_1 = Path(__file__).with_name("store-format-1.json")
PLANT = parse_plant(plant_text(debounce='mode = "period"'))


class Shop:
    """Takes the worker's steps one at a time."""

    def __init__(self, client):
        self.member = Member(client, PLANT, "manual", 60)
        self.store, self.offset = self.member.store, 0
        self.audit()

    def status(self):
        return run(self.member.look())

    def audit(self):
        status = self.status()
        seen = {"server": status.server, "commit": status.commit, "suspect": status.suspect}
        run(
            self.store.run(
                "audit", **seen, old_epoch=status.epoch, epoch=1, skip_to={}, replaced=[]
            )
        )
        run(self.store.run("lease", action="take", lease="ours", ms=300_000))

    def append(self, *events):
        status = self.status()
        decoded = [decode_event(json.dumps(each).encode()) for each in events]
        changes = [Gate(PLANT).admit(each, each.time, status.clock) for each in decoded]
        span = self.offset, self.offset + len(events)
        reply = run(self.store.append(status, {"orders/0": span}, changes))
        self.offset = span[reply == "ok"]
        return reply

    def read(self):
        status = self.status()
        stored = run(StoredBook.read(self.store, status, PLANT))
        run(stored.absorb_inbox(status.due(PLANT).now))
        return stored

    def plan(self, stored=None, lease="ours"):
        stored = stored or self.read()
        stored.book.absorb((), stored.basis.due(PLANT).now)
        revision = revise(stored.book, solve)
        run(
            stored.commit(
                lease, Outcome(revision.schedule, [b"message"]) if revision else Outcome()
            )
        )
        return revision and revision.schedule

    def publish(self):
        run(self.store.clear_outbox(self.status(), "schedules/0", 1))


@pytest.fixture
def shop(redis):
    client = redis.client()
    yield Shop(client)
    run(client.aclose())


def test_an_event_is_pending_until_its_revision_is_published(shop):
    shop.append(order("A"), order("B"))
    stored = shop.read()
    shop.append(order("C"))

    shop.plan(stored)
    assert (shop.status().revision, shop.status().pending) == (1, 3)
    shop.publish()
    assert shop.status().pending == 1


def test_a_commit_is_refused_without_the_lease(shop):
    shop.append(order("A"))

    with pytest.raises(CommitRefused, match="lease was lost"):
        shop.plan(lease="an earlier one")
    assert (shop.status().revision, shop.status().pending) == (0, 1)


def test_a_commit_is_refused_if_another_came_first(shop):
    shop.append(order("A"))
    stale = shop.read()
    shop.plan()
    shop.publish()

    with pytest.raises(CommitRefused, match="another commit came first"):
        shop.plan(stale)


def test_a_commit_is_refused_from_the_instant_that_its_period_begins(shop):
    shop.append(order("A"))
    stored = shop.read()
    run(shop.store.set_clock(noon(1).replace(hour=0)))

    with pytest.raises(CommitRefused, match="period has begun"):
        shop.plan(stored)


def test_a_commit_is_refused_if_the_plant_file_was_replaced(shop):
    shop.append(order("A"))
    stored = shop.read()
    run(Member(shop.store.client, parse_plant(plant_text()), "manual", 60).attend())

    with pytest.raises(CommitRefused, match="plant file was replaced"):
        shop.plan(stored)


def test_a_batch_that_would_leave_a_gap_marks_the_store_as_rolled_back(shop):
    shop.offset = 5

    assert shop.append(order("A")) == "stale"
    assert (shop.status().suspect, shop.status().pending) == (True, 0)


def test_a_full_inbox_takes_nothing_until_it_is_folded_into_the_book(shop, monkeypatch):
    monkeypatch.setattr(plant_store, "MAX_INBOX_BYTES", 100)
    monkeypatch.setattr("retakt_worker.service.pacing.FOLD_BYTES", 50)
    assert [shop.append(order("A")), shop.append(order("B"))] == ["ok", "full"]
    assert next_job(PLANT, shop.status()).kind == "fold"

    run(shop.read().commit("ours", None))

    assert (shop.status().entries, shop.status().pending, shop.append(order("B"))) == (0, 1, "ok")
    assert [each.order_id for each in shop.plan().orders] == ["A", "B"]
    shop.publish()
    assert shop.status().pending == 0


def test_a_closed_order_leaves_the_book_and_only_a_new_event_brings_it_back(shop):
    def closed_after(period, *events):
        run(shop.store.set_clock(noon(period)))
        shop.append(*events)
        if schedule := shop.plan():
            shop.publish()
        names = run(shop.store.client.hkeys(shop.store.keys.closed))
        return names, schedule and [(o.order_id, len(o.runs)) for o in schedule.orders]

    closed_after(0, order("A", due=1))
    assert closed_after(1, order("B")) == ([b"A"], [("B", 1)])
    assert closed_after(2, order("A", due=1))[1] is None
    more = event("modified", order_id="A", version=2, quantity=30)
    assert closed_after(3, more) == ([], [("A", 2), ("B", 1)])


def test_an_order_that_is_cancelled_before_any_plan_takes_effect_leaves_the_book_at_once(shop):
    shop.append(order("A"), order("B"), event("cancelled", order_id="B", version=2))
    run(shop.read().commit("ours", None))
    assert run(shop.store.client.hkeys(shop.store.keys.closed)) == [b"B"]

    shop.append(order("B"))

    assert [each.order_id for each in shop.plan().orders] == ["A"]


@pytest.mark.parametrize("key", ["state", "inbox", "closed"])
def test_a_store_that_has_lost_one_key_is_halted(shop, key):
    shop.append(order("A", due=1))
    shop.plan()
    shop.publish()
    run(shop.store.set_clock(noon(1)))
    shop.append(order("B"))
    shop.plan()
    shop.append(order("C"))

    run(shop.store.client.delete(getattr(shop.store.keys, key)))

    assert f"lost the key retakt:{{shop}}:{key}" in shop.status().halted
    assert next_job(PLANT, shop.status()) is None


def test_a_store_of_format_1_opens(shop):
    """Never write the file anew: it is what the first release stored."""
    run(Backup.parse(FORMAT_1.read_bytes(), "fixture").restore(shop.store))
    shop.audit()

    book = run(live_book(shop.store, PLANT))
    assert (shop.status().revision, shop.status().pending, book.now) == (2, 2, 3)
    schedule = shop.plan()

    # "done" was finished and closed, and is raised from 40 to 50. "short" was reported at 35 of 60.
    assert {
        each.order_id: {str(run.date): run.quantity for run in each.runs}
        for each in schedule.orders
    } == {
        "done": {day(1): 40, day(3): 10},
        "short": {day(1): 35, day(3): 25},
        "pinned": {day(8): 20},
        "new": {day(6): 30},
    }
    assert schedule.load[0].capacity[:3] == (10, 0, 0)


def test_a_store_of_format_1_gets_a_revision_with_work_lists_although_no_event_comes(shop):
    client, keys = shop.store.client, shop.store.keys
    run(Backup.parse(FORMAT_1.read_bytes(), "fixture").restore(shop.store))
    run(client.delete(keys.inbox))
    run(client.hdel(keys.meta, "entries", "inbox_bytes", "unplanned", "oldest", "oldest_at"))
    run(client.hset(keys.meta, "format", 1))

    shop.audit()

    assert next_job(PLANT, shop.status()) == Job("plan", 3)
    schedule = shop.plan()
    assert (schedule.revision, [each.product for each in schedule.routings]) == (3, ["board"])
    shop.publish()
    shop.audit()
    assert next_job(PLANT, shop.status()) is None


def test_a_newer_format_is_refused_and_left_as_it_is(shop):
    run(shop.store.client.hset(shop.store.keys.meta, "format", 3))
    newer = json.dumps(json.loads(FORMAT_1.read_text()) | {"format": 3, "meta": "reshaped"})

    with pytest.raises(UserError, match=r"plant 'shop' has format 3.*reads up to 2: upgrade"):
        run(shop.member.attend())
    with pytest.raises(UserError, match=r"backup has format 3.*reads up to 2: upgrade"):
        Backup.parse(newer.encode(), "file")


def test_a_backup_that_was_cut_short_is_refused(shop):
    packed = run(Backup.take(shop.store)).packed()

    with pytest.raises(UserError, match="file: it is damaged"):
        Backup.parse(packed[:-3], "file")


def test_settings_that_lose_writes_are_warned_of(redis_server, shop):
    assert run(durability_warnings(shop.store.client)) == []

    redis_server.client.config_set("appendonly", "no")
    redis_server.client.config_set("maxmemory-policy", "allkeys-lru")

    persistence, eviction = run(durability_warnings(shop.store.client))
    assert "persistence is off" in persistence
    assert "eviction is on (maxmemory-policy allkeys-lru)" in eviction
