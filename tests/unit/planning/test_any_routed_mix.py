"""Seeded weeks of routings, reports, breakdowns, deliveries and pins."""

import copy
import os
import random
from collections import Counter
from datetime import timedelta

import pytest

from retakt_worker.planning.dispatch import dispatch_rows
from retakt_worker.planning.recovery import adopt
from tests.unit.planning.shop import KeptShop, Shop, day, period, pin

SEEDS = range(int(os.environ.get("RETAKT_TEST_SEEDS", "6")))
STAGES = ("cut", "weld", "paint")


def routing(rng):
    def operation():
        timing = {"wait": rng.choice([0, 0, 1, 2]), "periods": rng.choice([None, None, 2, 3])}
        if rng.random() < 0.15:
            return timing
        times = {"seconds": rng.choice([180, 360, 450.5]), "setup": rng.choice([0, 0, 3600])}
        return {"stage": rng.choice(STAGES), **times, **timing}

    return [operation() for _ in range(rng.randint(1, 4))]


def settings_of(rng, seed, **more):
    products = [{"id": name, "lot": 5, "operations": routing(rng)} for name in ("frame", "gate")]
    return {
        "policy": ("REALL", "REMAT", "RENON")[seed % 3],
        "max_earliness": 3,
        "time_limit": 1e-9,  # The search has tests of its own.
        "stages": [{"id": name, "machines": 1, "hours": 8} for name in STAGES],
        "products": [*products, {"id": "board", "seconds": {"cut": 300, "paint": 100}}],
        **more,
    }


def send_random(shop, rng, now, last):
    name, ahead = f"O{rng.randrange(5)}", now + rng.randint(0, 4)
    fields = {
        "quantity": rng.choice([10, 40, 60, 140]),
        "due": now + rng.randint(0, 9),
        "product": rng.choice(["frame", "frame", "frame", "gate", "board", "unknown"]),
        "delivered": rng.choice([None, None, 10, 40]),
        "operations": routing(rng) if rng.random() < 0.3 else None,
        "pin": rng.choice([None, pin({ahead + 2: rng.choice([10, 40, 60])})]),
    }
    [kind] = rng.choices(["create", "modify", "cancel", "capacity", "report"], [2, 4, 1, 2, 7])
    if kind == "create" or now == 1:
        shop.create(name, **fields)
    elif kind == "modify":
        shop.modify(name, **dict(rng.sample(list(fields.items()), 1)))
    elif kind == "cancel":
        shop.cancel(name)
    elif kind == "capacity":
        shop.capacity(ahead, ahead + 1, rng.choice(STAGES), hours=rng.choice([0, 4, 14]))
    elif rows := last and dispatch_rows(last.schedule, day=day(now - 1)):
        row = rng.choice(rows)
        units = rng.choice([0, row.quantity // 2, row.quantity, row.quantity + 5])
        shop.report(row.order_id, now - 1, units, operation=rng.choice([row.operation, None]))
    else:
        when = day(now) - timedelta(days=rng.randint(1, 4))
        shop.report(name, when, rng.choice([0, 10, 40]), operation=rng.choice([1, 2, None]))


def check(revision, now, before):
    """`before` is the last revision of an earlier period."""
    check_work(revision.schedule)
    running = dispatch_rows(before.schedule, day=day(now - 1)) if before else []
    assert sorted(revision.schedule.dispatch, key=repr) == sorted(running, key=repr)


def check_work(schedule):
    hours = Counter()
    for row in dispatch_rows(schedule):
        hours[row.stage, row.date] += row.hours
    for load in schedule.load:
        for when, used, capacity in zip(schedule.dates, load.hours, load.capacity, strict=True):
            assert hours[load.stage, when] == pytest.approx(used, abs=0.01)
            assert used <= capacity
    for order in schedule.orders:
        units = sum(run.quantity for run in order.runs) + (order.done_elsewhere or 0)
        to_begin = any((run.begins or run.date) >= schedule.effective_from for run in order.runs)
        assert units == order.quantity if to_begin else units >= order.quantity
        assert (order.done_elsewhere or 0) <= (order.delivered or 0) <= units
        assert order.late == (order.runs[-1].date > order.due) == bool(order.late_reason)


def ahead(revision, now):
    """What the floor would work to."""
    rows = dispatch_rows(revision.schedule) if revision else []
    return sorted(repr(row) for row in rows if period(row.date) >= now)


def content(revision):
    solve = revision and revision.schedule.solve.model_copy(update={"seconds": 0})
    return revision and (revision.schedule.model_copy(update={"solve": solve}), revision.inventory)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_is_valid_and_does_not_depend_on_the_bunching(seed):
    rng = random.Random(seed)
    settings = settings_of(rng, seed)
    whole, trickled, last, last_trickled = Shop(**settings), KeptShop(**settings), None, None
    for now in range(1, 13):
        before = last
        for _ in range(rng.randint(0, 4) if now > 1 else 5):
            send_random(whole, rng, now, last)
        if not whole.changes:
            assert whole.plan() is None
        for change in rng.sample(whole.changes, len(whole.changes)):
            trickled.changes.append(change)
            if rng.random() < 0.4 and (revision := trickled.plan()):
                check(last_trickled := revision, now, before)
        if revision := whole.plan():
            check(last := revision, now, before)
        last_trickled = trickled.plan() or last_trickled
        assert ahead(last_trickled, now) == ahead(last, now), now
        assert trickled.book().surplus() == whole.book().surplus()
        whole.during(now)
        trickled.during(now)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_book_kept_in_memory_gives_what_one_read_from_the_store_gives(seed):
    rng = random.Random(seed)
    settings = settings_of(rng, seed, objective="steady", max_earliness=(3, "auto")[seed % 2])
    kept, last = KeptShop(**settings), None
    for now in range(1, 10):
        before = last
        for _ in range(rng.randint(0, 3) if now > 1 else 5):
            send_random(kept, rng, now, last)
            read = Shop(**settings)
            read.clock, read.state, read.closed = kept.clock, kept.state, kept.closed
            read.changes = kept.changes
            revision = kept.plan()
            assert content(revision) == content(read.plan())
            if revision:
                check(last := revision, now, before)
        kept.during(now)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_stays_valid_when_routings_and_holidays_change_under_it(seed):
    rng = random.Random(seed)
    settings = settings_of(rng, seed, objective=("steady", "fewest_late")[seed % 2])
    shop, last = Shop(**settings), None
    for now in range(1, 11):
        for _ in range(rng.randint(0, 3) if now > 1 else 5):
            send_random(shop, rng, now, last)
        if rng.random() < 0.3:
            settings["products"] = settings_of(rng, seed)["products"]
        holidays = [day(now + rng.randint(-3, 4)) for _ in range(rng.randint(0, 2))]
        if revision := shop.restart(**settings, calendar={"holidays": holidays}).plan():
            check_work((last := revision).schedule)
        shop.during(now)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_store_that_was_rolled_back_recovers_the_work_in_process(seed):
    rng = random.Random(seed)
    shop, last, published, events = Shop(**settings_of(rng, seed)), None, [], []
    for now in range(1, 9):
        if now == seed % 4 + 1:
            backup, published, events = copy.deepcopy(shop), [], []
        for _ in range(rng.randint(0, 4) if now > 1 else 5):
            send_random(shop, rng, now, last)
        events += shop.changes
        if revision := shop.plan():
            published.append(last := revision)
        shop.during(now)
    book = backup.book()
    for revision in published:
        adopt(book, revision.schedule)
    backup.store(book)
    backup.during(now).changes = events
    found, expected = (each.plan(epoch=2).schedule for each in (backup, shop))
    assert found.dispatch == expected.dispatch
    assert begun(found, now) == begun(expected, now)


def begun(schedule, now):
    """Each order's units in process, by the day on which they are finished."""
    units = Counter()
    for order in schedule.orders:
        for run in order.runs:
            if (run.begins or run.date) <= day(now) < run.date:
                units[order.order_id, run.date] += run.quantity
    return units
