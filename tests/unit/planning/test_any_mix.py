"""Seeded weeks of every kind of event, on a plant with two coupled stages."""

import random
from collections import Counter

import pytest

from tests.unit.planning.shop import Shop, period, pin, runs

SECONDS = {"board": {"assemble": 360, "test": 180}, "case": {"assemble": 180, "test": 540}}
PLANT = {
    "stages": [{"id": name, "machines": 1, "hours": 10} for name in ("assemble", "test")],
    "products": [{"id": name, "lot": 5, "seconds": each} for name, each in SECONDS.items()],
}


def send_random(shop, rng, now):
    name, ahead = f"O{rng.randrange(7)}", now + rng.randint(0, 3)
    fields = {
        "quantity": rng.choice([10, 40, 60, 90, 140]),
        "due": max(1, now + rng.randint(-1, 6)),
        "product": rng.choice(["board", "board", "case", "case", "unknown"]),
        "weight": rng.randint(1, 3),
        "available": rng.choice([None, ahead]),
        "pin": rng.choice([None, pin({ahead: rng.choice([10, 40, 60])})]),
    }
    [kind] = rng.choices(["create", "modify", "cancel", "capacity", "report"], [5, 4, 1, 2, 3])
    if kind == "create" or now == 1:
        shop.create(name, **fields)
    elif kind == "modify":
        shop.modify(name, **dict(rng.sample(list(fields.items()), 2)))
    elif kind == "cancel":
        shop.cancel(name)
    elif kind == "capacity":
        change = {"id": rng.choice([None, "x"]), "hours": rng.choice([0, 4, 14])}
        stage = rng.choice(["assemble", "test"])
        shop.capacity(ahead, ahead + 1, stage, withdrawn=rng.random() < 0.2, **change)
    else:
        shop.report(name, max(1, now - rng.randint(1, 2)), rng.choice([0, 10, 40, 100]))


def check_valid(revision, now):
    used = Counter()
    for order in revision.schedule.orders:
        by_period = runs(revision)[order.order_id]
        assert sum(by_period.values()) == order.quantity
        assert order.late == (max(by_period) > period(order.due)) == bool(order.late_reason)
        for stage, seconds in SECONDS[order.product].items():
            used.update({(stage, t): seconds * units for t, units in by_period.items()})
    for load in revision.schedule.load:
        for t, (hours, capacity) in enumerate(zip(load.hours, load.capacity, strict=True), now):
            assert used[load.stage, t] == round(hours * 3600) <= capacity * 3600


def in_effect(revision, now):
    """What a subscriber would work to from `now` on."""
    found = runs(revision) if revision else {}
    unplanned = {entry.order_id for entry in revision.schedule.unplanned} if revision else set()
    return {name: each for name, each in found.items() if max(each) >= now}, unplanned


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_the_plan_that_takes_effect_is_valid_and_does_not_depend_on_the_bunching(seed):
    rng = random.Random(seed)
    settings = PLANT | {"policy": ("REALL", "REMAT", "RENON")[seed % 3], "max_earliness": 3}
    whole, trickled, last, last_trickled = Shop(**settings), Shop(**settings), None, None
    for now in range(1, 10):
        for _ in range(rng.randint(0, 5)):
            send_random(whole, rng, now)
        for change in rng.sample(whole.changes * 2, 2 * len(whole.changes)):
            trickled.changes.append(change)
            if rng.random() < 0.4 and (revision := trickled.plan()):
                check_valid(last_trickled := revision, now)
        last, last_trickled = whole.plan() or last, trickled.plan() or last_trickled
        assert in_effect(last_trickled, now) == in_effect(last, now), now
        assert trickled.book().surplus() == whole.book().surplus()
        whole.during(now)
        trickled.during(now)
