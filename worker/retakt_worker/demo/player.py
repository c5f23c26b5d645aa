"""The order system's side: each period's events are sent, and planned before the clock moves on."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from retakt_schemas import Plant
from retakt_worker.demo.case import Record
from retakt_worker.demo.subscriber import Subscriber
from retakt_worker.demo.worker_process import Worker
from retakt_worker.planning.calendar import Calendar
from retakt_worker.service.dispatcher import has_dispatched
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.status import Status
from retakt_worker.stream.kafka_connection import Topics
from retakt_worker.stream.producer import CLOUDEVENT_HEADERS, Message, Producer

_PATIENCE_SECONDS = 120.0
_AT_ONCE = 2000


@dataclass
class Player:
    plant: Plant
    topics: Topics
    producer: Producer
    store: PlantStore
    worker: Worker
    subscriber: Subscriber

    async def wait_for_worker(self) -> None:
        await self._until(lambda status: status.audited and self.worker.page, "start")

    async def play(self, period: int, records: Sequence[Record]) -> None:
        calendar = Calendar(self.plant)
        # 1. Events belong to the period in which they are stored, so the clock goes first.
        first = min(record.time for record in records)
        await self.store.set_clock(first.replace(microsecond=first.microsecond // 1000 * 1000))
        # 2. Send them, and wait until the worker has them all.
        ends = await self._send(records)
        await self._until(
            lambda status: all(status.offsets.get(name, 0) >= end for name, end in ends.items()),
            "store the events",
        )
        # 3. The cut-off ends the debounce. With no lead, it would also begin the period.
        if self.plant.debounce.lead_seconds or self.plant.debounce.mode == "period":
            await self.store.set_clock(calendar.cutoff(period))
        # 4. Wait until the subscriber has the revision, if the events made one.
        await self._until(self._settled, f"plan {calendar.day(period)}")

    def _settled(self, status: Status) -> bool:
        received = not status.revision or self.subscriber.latest == (status.epoch, status.revision)
        dispatched = not (status.revision and self.topics.dispatch) or has_dispatched(status)
        return received and dispatched and not status.pending

    async def _send(self, records: Sequence[Record]) -> dict[str, int]:
        messages = (
            Message(
                self.topics.for_type(record.event_type), record.value, headers=CLOUDEVENT_HEADERS
            )
            for record in records
        )
        ends: dict[str, int] = {}
        while batch := list(itertools.islice(messages, _AT_ONCE)):
            ends |= await self.producer.send(batch)
        return ends

    async def _until(self, holds: Callable[[Status], object], what: str) -> None:
        async def done() -> object:
            self.subscriber.check()
            return holds(await self.store.status())

        # A re-solve may be under way, and be followed by a rest and another.
        seconds = _PATIENCE_SECONDS + 2 * self.plant.time_limit
        await self.worker.until(done, what, seconds + self.plant.debounce.max_wait_seconds)
