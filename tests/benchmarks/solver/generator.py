"""Seeded books like the paper's: its plant, its totals and its three waves of changes."""

import json
import random
import shutil
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path

PAPER = Path(str(files("retakt_worker") / "cases" / "paper"))
PERIOD_ZERO = date(2027, 1, 3)
ORDERS, UNITS, PERIODS, LARGEST = 816, 537_760, 30, 10_000
WAVES = [(6, 80, 70_200), (14, 65, 15_950), (24, 20, 14_960)]
"""(first period that can change, orders modified, units added)."""


def write_case(seed, folder):
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(PAPER / "plant.toml", folder)
    lines = (json.dumps(event) + "\n" for event in _events(random.Random(seed)))
    (folder / "events.jsonl").write_text("".join(lines), encoding="utf-8")
    return folder


def write_shaken(seed, case, folder):
    """A case with each order's quantities scaled by a factor of its own, from 0.8 to 1.2."""
    draw, factors = random.Random(f"shaken {seed}"), {}
    events = [json.loads(line) for line in (case / "events.jsonl").read_text().splitlines()]
    for terms in (event["data"] for event in events if "quantity" in event["data"]):
        factor = factors.setdefault(terms["order_id"], draw.uniform(0.8, 1.2))
        terms["quantity"] = max(1, round(terms["quantity"] * factor))
    folder.mkdir()
    (folder / "plant.toml").write_text((case / "plant.toml").read_text())
    (folder / "events.jsonl").write_text("".join(json.dumps(event) + "\n" for event in events))
    return folder


def _events(draw):
    # Demand rises through the month, which is what makes some orders start early.
    dues = draw.choices(range(1, PERIODS + 1), range(6, PERIODS + 6), k=ORDERS)
    sizes = _sizes(draw, ORDERS, UNITS)
    for number, (due, units) in enumerate(zip(dues, sizes, strict=True)):
        terms = {"product": f"P{draw.randint(1, 10)}", "due": _day(due), "quantity": units}
        yield _event("created", 0, number, terms)
    for now, count, added in WAVES:
        chosen = draw.sample([n for n, due in enumerate(dues) if due >= now + 2], count)
        for number, units in zip(chosen, _sizes(draw, count, added), strict=True):
            sizes[number] = min(LARGEST, sizes[number] + units)
            yield _event("modified", now - 1, number, {"quantity": sizes[number]})


def _sizes(draw, count, total):
    """Many small and a few large, in fives, that add up to about `total`."""
    shares = [min(35, draw.lognormvariate(0, 1.3)) for _ in range(count)]
    scale = total / sum(shares)
    return [min(LARGEST, 5 * max(1, round(share * scale / 5))) for share in shares]


def _event(kind, period, number, terms):
    return {
        "specversion": "1.0",
        "id": f"G{number}/{period}",
        "source": "/generator",
        "type": f"retakt.order.{kind}.v1",
        "time": f"{_day(period)}T12:00:00Z",
        "data": {"order_id": f"G{number:03}", "version": period + 1} | terms,
    }


def _day(period):
    return (PERIOD_ZERO + timedelta(period)).isoformat()
