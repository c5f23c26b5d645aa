"""A plant small enough to check on paper: one stage makes 100 boards a day, Monday to Friday.

Period 1 is Monday 4 January 2027. Tests speak in periods, and the events in dates.
"""

import json
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from types import SimpleNamespace

from retakt_schemas import Plant
from retakt_schemas.decoding import decode_event
from retakt_solver import explain, quote, solve
from retakt_solver.solve import in_effect
from retakt_worker.planning.book import Book
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.dispatch import work_by_day
from retakt_worker.planning.revising import revise
from retakt_worker.planning.state import RECORD
from retakt_worker.store.state_log import StateLog

SOLVER = SimpleNamespace(in_effect=in_effect, quote=quote, explain=explain)
MONDAY = datetime(2027, 1, 4, tzinfo=UTC)
SETTINGS = {
    "id": "shop",
    "max_earliness": 5,
    "calendar": {"timezone": "Europe/Warsaw", "start": "2027-01-04"},
    "stages": [{"id": "assemble", "machines": 1, "hours": 10}],
    "products": [{"id": "board", "lot": 10, "seconds": {"assemble": 360}}],
}
FRAMES = {
    "stages": [{"id": name, "machines": 1, "hours": 8} for name in ("cut", "paint", "pack")],
    "products": [
        {
            "id": "frame",
            "operations": [
                {"stage": "cut", "seconds": 360, "setup": 3600},
                {"stage": "paint", "seconds": 288, "wait": 2},
                {"stage": "pack", "seconds": 36, "wait": 1},
            ],
        }
    ],
}
"""70 frames are cut in a day, painted two days later, and packed the day after that."""
TINY = {
    "A1": (40, 1),
    "A2": (70, 3),
    "A3": (60, 3),
    "A4": (50, 3),
    "A5": (150, 6),
    "A6": (40, 8),
    "A7": (80, 9),
}


def plant(**settings):
    calendar = SETTINGS["calendar"] | settings.pop("calendar", {})
    return Plant.model_validate(SETTINGS | settings | {"calendar": calendar})


def day(period):
    weeks, days = divmod(period - 1, 5)
    return MONDAY.date() + timedelta(weeks=weeks, days=days)


def period(when):
    weeks, days = divmod((when - MONDAY.date()).days, 7)
    assert days < 5, f"{when} is a weekend"
    return 5 * weeks + days + 1


def runs(revision):
    """Units by order and by the period in which they are finished."""
    found = defaultdict(Counter)
    for order in revision.schedule.orders:
        for run in order.runs:
            found[order.order_id][period(run.date)] += run.quantity
    return {name: dict(units) for name, units in found.items()}


def work(revision, order_id):
    """(period, operation, units) of the running period and later ones."""
    rows = work_by_day(revision.schedule, order_id)
    return [(period(row.date), row.operation, row.quantity) for row in rows]


def line(revision, order_id):
    return next(order for order in revision.schedule.orders if order.order_id == order_id)


def removed(revision):
    return {entry.order_id: entry.reason for entry in revision.schedule.removed}


def stock(revision, product="board"):
    return next(row for row in revision.inventory.products if row.product == product)


def pin(units_by_period):
    return [{"date": day(t), "quantity": units} for t, units in units_by_period.items()]


def tiny(**settings):
    """The shop on Monday noon, with the first plan of the worked example in effect."""
    shop = Shop(**{"max_earliness": "auto"} | settings)
    for order_id, (quantity, due) in TINY.items():
        shop.create(order_id, quantity, due)
    shop.first = shop.plan()
    return shop.during(1)


def frames(quantity=70, due=6, **settings):
    """The shop on Monday noon. Order F is being cut, to be painted in 3 and packed in 4."""
    shop = Shop(**FRAMES | settings).create("F", quantity, due, product="frame")
    shop.first = shop.plan()
    return shop.during(1)


class Shop:
    """Events go through the decoder, and the state through its stored form, as in a worker."""

    def __init__(self, **settings):
        self.plant = plant(**settings)
        self.clock = MONDAY - timedelta(hours=12)
        self.state, self.closed, self.changes = b"", {}, []

    def during(self, begun):
        self.clock = datetime.combine(day(begun), MONDAY.timetz()) + timedelta(hours=12)
        return self

    def restart(self, **settings):
        self.plant = plant(**settings)
        return self

    def send(self, kind, time=None, **data):
        self.clock += timedelta(seconds=1)
        for name in ("due", "available", "date", "from", "to"):
            if isinstance(data.get(name), int):
                data[name] = day(data[name])
        raw = json.dumps(data, default=date.isoformat).encode()
        event = decode_event(raw, implied_type=f"retakt.{kind}.v1")
        self.changes.append(Gate(self.plant).admit(event, time or self.clock, self.clock))
        return self

    def create(self, order_id, quantity, due, product="board", **more):
        fields = {"order_id": order_id, "quantity": quantity, "due": due, "product": product}
        return self.send("order.created", **fields, **more)

    def modify(self, order_id, **fields):
        return self.send("order.modified", order_id=order_id, **fields)

    def cancel(self, order_id, **fields):
        return self.send("order.cancelled", order_id=order_id, **fields)

    def report(self, order_id, when, quantity, **more):
        fields = {"order_id": order_id, "date": when, "quantity": quantity}
        return self.send("production.reported", **fields, **more)

    def capacity(self, first, last, stage="assemble", **more):
        return self.send("capacity.changed", stage=stage, **{"from": first, "to": last}, **more)

    def book(self):
        closed = {name: RECORD.validate_json(raw) for name, raw in self.closed.items()}
        state, self.log = StateLog.read(self.state)
        book = Book(self.plant, state, closed)
        book.keep_begun_work(self.clock)
        book.absorb(self.changes, book.calendar.period_at(self.clock))
        return book

    def store(self, book):
        book.close_cancelled()
        text, append, self.log = self.log.write(book.state, book.edited)
        self.state, self.changes = self.state * append + text, []
        self.closed = {name: RECORD.dump_json(record) for name, record in book.closed.items()}

    def plan(self, **options):
        book = self.book()
        revision = revise(book, lambda problem, limit: solve(problem, time_limit=limit), **options)
        self.store(book)
        return revision


class KeptShop(Shop):
    """As a worker that keeps its book in memory from one commit to the next."""

    kept = None

    def book(self):
        if self.kept is None or self.kept.plant != self.plant:
            self.kept = super().book()
        else:
            self.kept.absorb(self.changes, self.kept.calendar.period_at(self.clock))
        return self.kept

    def store(self, book):
        super().store(book)
        book.edited.clear()
