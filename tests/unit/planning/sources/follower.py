"""Records through decoding and joining into an order book, with no server."""

import asyncio

from retakt_schemas import parse_plant
from retakt_worker.planning.book import Book
from retakt_worker.planning.sources.in_memory import JoinedSample
from retakt_worker.planning.state import PlantState
from retakt_worker.stream.debezium.change_records import stand_in_keys
from retakt_worker.stream.input_records import Decoder
from tests.captures import plant_text


class Follower:
    def __init__(self, text=None, registry=None):
        plant = parse_plant(text or plant_text())
        self.joined, self.book = JoinedSample(plant), Book(plant, PlantState(), {})
        self._decoder, self._keys = Decoder(registry), stand_in_keys(plant)

    def read(self, *records, at_once=1):
        """Returns the kinds of the changes that they made to the book."""
        before = len(self.joined.changes)
        asyncio.run(self._read(records, at_once))
        self.book.absorb(changes := self.joined.changes[before:], 1)
        return [change.edit.kind for change in changes]

    @property
    def orders(self):
        """The fields of each order that is not cancelled."""
        records = self.book.state.orders.items()
        return {name: fields for name, record in records if (fields := record.history.fields())}

    @property
    def quantities(self):
        return {name: fields["quantity"] for name, fields in self.orders.items()}

    @property
    def open_orders(self):
        return {
            name: (fields["product"], fields["quantity"], fields["delivered"], fields["due"])
            for name, fields in self.orders.items()
            if fields["delivered"] < fields["quantity"]
        }

    @property
    def faults(self):
        return list(self.joined.faults.values())

    async def _read(self, records, at_once):
        for first in range(0, len(records), at_once):
            changes = []
            for record in records[first : first + at_once]:
                changes += await self._decoder.rows(record, self._keys[record.topic])
            await self.joined.add(changes)
