"""A backend that plans with the real planning code and solver, and keeps its books in memory."""

import asyncio
import json
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

from retakt_schemas.decoding import decode_event
from retakt_schemas.envelope import encode_output
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.answers import quote_order
from retakt_worker.planning.book import Book
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.revising import revise
from retakt_worker.planning.state import PlantState
from retakt_worker.web.backend import PlantStatus, UnavailableError

CASES = Path(__file__).parents[2] / "cases"
TINY = CASES / "tiny"
*FIRST_ORDERS, RUSH_ORDER = map(json.loads, (TINY / "events.jsonl").read_text().splitlines())
MARKUP = "</script><script>window.ran = 1</script><img src=x onerror='window.ran = 1'><!--"


def tiny(**settings):
    return read_plant(TINY / "plant.toml").model_copy(update=settings)


def routed_example(solver):
    """The case `tiny-routing` after Monday's changes, with Monday running."""
    case = CASES / "tiny-routing"
    events = list(map(json.loads, (case / "events.jsonl").read_text().splitlines()))
    plants = Plants(solver, read_plant(case / "plant.toml"))
    return plants.plan(events[:3]).plan(events[3:], period=2).running(4)


def event(kind, **data):
    return FIRST_ORDERS[0] | {"type": f"retakt.{kind}.v1", "id": json.dumps(data), "data": data}


def order(order_id, quantity=10, due="2027-01-14", product="board", **more):
    return event(
        "order.created", order_id=order_id, product=product, quantity=quantity, due=due, **more
    )


class Plants:
    """Set `outage`, `stalled` or `unready` to a cause, and `status_fields` to change a status."""

    def __init__(self, solver, *plants):
        self.plants = {plant.id: plant for plant in plants}
        self.revisions = {plant.id: [] for plant in plants}
        self.outage = self.stalled = self.unready = None
        self.status_fields = {}
        self.reads = 0
        self._solver = solver
        self._books = {plant.id: Book(plant, PlantState(), {}) for plant in plants}

    def plan(self, events, period=1, plant_id=None, epoch=1):
        plant_id = plant_id or next(iter(self.plants))
        book, gate = self._books[plant_id], Gate(self.plants[plant_id])
        time = book.calendar.cutoff(period)
        decoded = (decode_event(json.dumps(event).encode()) for event in events)
        book.absorb([gate.admit(event, time, time) for event in decoded], period)
        self.revisions[plant_id].append(revise(book, self._solver.solve, epoch=epoch, always=True))
        return self

    def worked_example(self):
        """The first plan of `tiny`, and then the rush order R1."""
        return self.plan(FIRST_ORDERS).plan([RUSH_ORDER], period=2)

    def running(self, day_of_january):
        self.status_fields = {
            "running": date(2027, 1, day_of_january),
            "open_from": date(2027, 1, day_of_january + 1),
        }
        return self

    def alter(self, **fields):
        """Change the last schedule, as no solve of so small a book would."""
        [revisions] = self.revisions.values()
        schedule = revisions[-1].schedule.model_copy(update=fields)
        revisions[-1] = replace(revisions[-1], schedule=schedule)
        return self

    async def status(self, plant_id):
        if self.outage:
            raise UnavailableError(self.outage)
        fields = {"plant": plant_id, "epoch": 1, "revision": 0, "published": None, "pending": 0}
        if revisions := self.revisions[plant_id]:
            last = revisions[-1].schedule
            fields |= {"epoch": last.epoch, "revision": last.revision, "published": _now()}
        return PlantStatus(**fields | self.status_fields)

    async def messages(self, plant_id):
        self.reads += 1
        last = self.revisions[plant_id][-1]
        return [*encode_output(last.schedule, _now()), *encode_output(last.inventory, _now())]

    async def quote(self, plant_id, product, quantity):
        book = self._books[plant_id]
        return await asyncio.to_thread(quote_order, book, product, quantity, self._solver)

    async def health(self):
        return self.stalled

    async def readiness(self):
        return self.unready

    async def metrics(self):
        return b"retakt_late_orders 0\n"


def _now():
    return datetime.now(UTC)
