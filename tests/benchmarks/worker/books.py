"""Generated plants and order streams."""

import itertools
import random
from datetime import UTC, datetime, timedelta

START = datetime.now(UTC).date() + timedelta(7)  # ahead of the wall clock too
OPEN_ORDERS = 500
EVENTS_AN_ORDER = 10


def plant_file(folder, plant, debounce, *, stages=1, machines=100, products=None, time_limit=30):
    """Every day is worked, for one hour."""
    lines = [f'id = "{plant}"', f"time_limit = {time_limit}"]
    lines += [] if products else ["max_earliness = 3"]
    lines += ["[calendar]", 'timezone = "UTC"', f"start = {START}"]
    lines += ['workdays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]']
    lines += ["[debounce]", debounce]
    for stage in range(stages):
        lines += ["[[stages]]", f'id = "s{stage}"', f"machines = {machines}", "hours = 1"]
    for product, seconds in (products or {"board": [1] * stages}).items():
        routing = ", ".join(f"s{stage} = {value}" for stage, value in enumerate(seconds))
        lines += ["[[products]]", f'id = "{product}"', f"seconds = {{ {routing} }}"]
    path = folder / f"{plant}.toml"
    path.write_text("\n".join(lines))
    return path


def event(kind, plant, order, version, **fields):
    return {
        "specversion": "1.0",
        "id": f"{plant}/{order}/{version}",
        "source": "/benchmark",
        "type": f"retakt.order.{kind}.v1",
        "data": {"plant": plant, "order_id": f"SO-{order:07}", "version": version, **fields},
    }


def created(plant, order, product="board", quantity=10, days=100):
    due = str(START + timedelta(days))
    return event("created", plant, order, 1, product=product, quantity=quantity, due=due)


def steady_book(plant):
    """Endless. 500 orders are open; each is created, modified eight times and cancelled."""
    gap = OPEN_ORDERS // (EVENTS_AN_ORDER - 1)
    for newest in itertools.count():
        yield created(plant, newest, days=100 + newest % 20)
        for edit in range(1, EVENTS_AN_ORDER - 1):
            if (order := newest - edit * gap) >= 0:
                yield event("modified", plant, order, edit + 1, quantity=10 + edit)
        if newest >= OPEN_ORDERS:
            yield event("cancelled", plant, newest - OPEN_ORDERS, EVENTS_AN_ORDER)


def hard_book(folder, plant, debounce):
    """Vector packing in ten dimensions, with too little room: it is not proven in minutes."""
    rng = random.Random(1)
    products = {f"p{n}": [rng.randint(100, 1300) for _ in range(10)] for n in range(300)}
    path = plant_file(
        folder, plant, debounce, stages=10, machines=1, products=products, time_limit=900
    )
    return path, [created(plant, n, name, 1, days=59) for n, name in enumerate(products)]
