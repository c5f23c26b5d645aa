"""The case `tiny`, whose plans docs/model.md works out on paper."""

import json
from pathlib import Path

CASE = Path(__file__).parents[2] / "cases" / "tiny"
PLANT = CASE / "plant.toml"
EVENTS = [json.loads(line) for line in (CASE / "events.jsonl").read_text().splitlines()]


def order_ids(schedule):
    return {order["order_id"] for order in schedule["orders"]}


def holding(*ids, plant="tiny"):
    """A condition for `wait_for_schedule`."""
    return lambda schedule: schedule["plant"] == plant and order_ids(schedule) == set(ids)


def order(order_id, plant="tiny"):
    data = {"plant": plant, "order_id": order_id, "product": "board", "quantity": 5}
    return EVENTS[0] | {"id": order_id, "data": data | {"due": "2027-01-08"}}


def plant_file(folder, plant="tiny"):
    """The plant under another id, and with a short quiet time."""
    path = folder / f"{plant}.toml"
    text = PLANT.read_text().replace('id = "tiny"', f'id = "{plant}"')
    path.write_text(f"{text}\n[debounce]\nquiet_seconds = 0.2\n")
    return path


def event_file(folder, *events):
    path = folder / "events.jsonl"
    path.write_text("".join(f"{json.dumps(event)}\n" for event in events))
    return path
