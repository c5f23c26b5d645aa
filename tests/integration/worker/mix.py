"""Generated periods of every kind of event, for a plant with two stages that both bind."""

import random
from datetime import timedelta

from tests.integration.worker.rig import day, event, noon

TABLES = """
[[stages]]
id = "test"
machines = 1
hours = 10
[[products]]
id = "case"
lot = 5
seconds = { assemble = 180, test = 540 }
"""


def periods(plant, seed, count):
    """The events of each period; those of period n have times from noon of period n - 1."""
    rng = random.Random(seed)
    return [
        [_event(plant, rng, now, number) for number in range(rng.randint(4, 8))]
        for now in range(1, count + 1)
    ]


def _event(plant, rng, now, number):
    time = (noon(now - 1) + timedelta(minutes=number)).isoformat()
    ahead = now + rng.randint(0, 3)
    about = {"order_id": f"O{rng.randrange(7)}", "version": rng.choice([None, 10 * now + number])}
    fields = {
        "quantity": rng.choice([10, 40, 60, 90, 140]),
        "due": day(max(1, now + rng.randint(-1, 5))),
        "product": rng.choice(["board", "board", "case", "case", "unknown"]),
        "weight": rng.randint(1, 3),
        "available": rng.choice([None, day(ahead)]),
    }
    kinds = ["created", "modified", "pinned", "cancelled", "capacity", "report"]
    kind = "created" if now == 1 else rng.choice(kinds)
    if kind == "created":
        return event(kind, plant, time, **about, **fields)
    if kind == "modified":
        return event(kind, plant, time, **about, **dict(rng.sample(list(fields.items()), 2)))
    if kind == "pinned":
        pin = [{"date": day(ahead), "quantity": 60}]
        return event("modified", plant, time, **about, quantity=60, available=None, pin=pin)
    if kind == "cancelled":
        return event(kind, plant, time, **about)
    if kind == "report":
        made = {"date": day(now - 1), "quantity": rng.choice([0, 10, 40, 100])}
        return event("production.reported", plant, time, **about, **made)
    change = {"from": day(ahead), "to": day(ahead + 1), "hours": rng.choice([0, 4, 14])}
    change |= {"id": rng.choice([None, "x"]), "stage": rng.choice(["assemble", "test"])}
    return event("capacity.changed", plant, time, **change)
