"""A file of events as the messages to publish."""

import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from pydantic_core import from_json

from retakt_schemas import InvalidEventError, Plant, encode_input
from retakt_schemas.decoding import InputEvent, decode_event
from retakt_schemas.inputs import InputData, OrderData
from retakt_worker.errors import UserError
from retakt_worker.importing.event_file import read_events
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Gate
from retakt_worker.terminal import safe

SOURCE = "/retakt/send"
TICK = timedelta(microseconds=1)
# Whether a reported day has begun is for the worker's clock to say.
_ANY_DAY_HAS_BEGUN = datetime(3000, 1, 1, tzinfo=UTC)


class Outgoing(NamedTuple):
    event_type: str
    key: bytes
    value: bytes


def message(data: InputData, time: datetime) -> Outgoing:
    return _outgoing(data, encode_input(data, str(uuid.uuid4()), SOURCE, time))


def file_messages(path: Path, plant: Plant) -> tuple[list[Outgoing], list[str]]:
    """The usable events in the file's order, and for each of the others its line and cause."""
    gate, calendar = Gate(plant), Calendar(plant)
    messages, faults = [], []
    now = time = datetime.now(UTC)
    for line in read_events(path):
        try:
            event = decode_event(line.raw)
            # Kafka's own timestamps are too coarse to keep events without a time in order.
            time = calendar.instant(event.time) if event.time else max(time, now) + TICK
            now = now if event.time else time
            gate.admit(event, time, _ANY_DAY_HAS_BEGUN)
        except InvalidEventError as error:
            faults.append(safe(f"  line {line.number}: {error}"))
        else:
            messages.append(_completed(event, line.raw, plant, time))
    if not messages and not faults:
        raise UserError(f"{path}: it has no events")
    return messages, faults


def _completed(event: InputEvent, raw: bytes, plant: Plant, time: datetime) -> Outgoing:
    """As it stands, unless it lacks a time or the plant, which a worker of several needs."""
    if event.time and event.data.plant:
        return _outgoing(event.data, raw)
    data = event.data.model_copy(update={"plant": plant.id})
    body = from_json(raw) if raw.startswith(b"{") else {}
    event_id, source = body.get("id") or uuid.uuid4(), body.get("source") or SOURCE
    return _outgoing(data, encode_input(data, str(event_id), str(source), time))


def _outgoing(data: InputData, value: bytes) -> Outgoing:
    key = data.order_id if isinstance(data, OrderData) else str(data.plant)
    return Outgoing(data.event_type, key.encode(), value)
