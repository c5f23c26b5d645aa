"""An event that was admitted must never make a re-solve fail: it would hold up its whole plant."""

import contextlib
import random

import pytest

from retakt_schemas import InvalidEventError, decode_output
from retakt_schemas.envelope import encode_output
from retakt_worker.planning.recovery import adopt
from tests.unit.planning.shop import MONDAY, Shop, day

DATES = ["0001-01-01", "1969-12-31", "2027-01-02", "2999-12-31", "9999-12-31", *map(day, (1, 3, 6))]
NUMBERS = [0, 1, 60, 60, 150, 10**12]


def send_extreme(shop, rng):
    name, kind = rng.choice(["A", "{B}", "\0", "=C"]), rng.randrange(5)
    first, last = sorted(map(str, rng.choices(DATES, k=2)))
    options = {
        "available": rng.choice(DATES),
        "weight": 10**6,
        "max_periods": 3660,
        "version": 2**63 - 1,
        "product": "{0}",
        "pin": [{"date": d, "quantity": rng.choice(NUMBERS)} for d in rng.choices(DATES, k=2)],
    }
    some = dict(rng.sample(list(options.items()), rng.randint(0, 2)))
    if kind < 2:
        shop.create(name, rng.choice(NUMBERS), rng.choice(DATES), **some)
    elif kind == 2:
        shop.modify(name, **some)
    elif kind == 3:
        shop.report(name, first, rng.choice(NUMBERS), product=some.get("product"))
    else:
        hours = rng.choice([0, 1e-24, 0.1, 10**6])
        shop.capacity(first, last, hours=hours, machines=rng.choice([None, 10**6]))


@pytest.mark.parametrize("seed", range(30))
def test_values_at_their_limits_are_planned_published_and_recovered(seed):
    rng = random.Random(seed)
    policy, earliness = rng.choice(["REALL", "REMAT", "RENON"]), rng.choice(["auto", 2, 3660])
    shop, spare = (Shop(policy=policy, max_earliness=earliness) for _ in range(2))
    recovered = spare.book()
    for now in range(1, 6):
        for _ in range(4):
            with contextlib.suppress(InvalidEventError):
                send_extreme(shop, rng)
        revision = shop.plan(always=True)
        for data in (revision.schedule, revision.inventory):
            assert [decode_output(part) for part in encode_output(data, MONDAY)] == [data]
        for order in revision.schedule.orders:
            assert sum(run.quantity for run in order.runs) == order.quantity
        adopt(recovered, revision.schedule)
        shop.during(now)
    assert recovered.state.revision == 5
