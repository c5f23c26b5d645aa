"""Structured CloudEvents: writing them, and reading the output events back."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, TypeVar
from urllib.parse import quote

from pydantic import ValidationError
from pydantic_core import from_json, to_json

from retakt_schemas.decoding import InvalidEventError
from retakt_schemas.faults import describe
from retakt_schemas.inputs import InputData
from retakt_schemas.outputs import OUTPUT_MODELS, OutputData

CONTENT_TYPE = "application/cloudevents+json"
MAX_MESSAGE_BYTES = 512 * 1024
_PART_NUMBER_ROOM = 32  # `part` and `parts` have more digits than when they were measured

Output = TypeVar("Output", bound=OutputData)


def encode_input(data: InputData, event_id: str, source: str, time: datetime) -> bytes:
    """An input event with only the fields that were set, as a modification needs."""
    return _envelope(data.event_type, event_id, source, time, data.model_dump(exclude_unset=True))


def encode_output(data: OutputData, time: datetime) -> list[bytes]:
    """The messages that carry this: one, or several parts if it is large."""
    empty = data.model_copy(update=dict.fromkeys(data.shared_out, ()))
    rows = {name: [to_json(row) for row in getattr(data, name)] for name in data.shared_out}
    head = _message(empty, time)
    room = MAX_MESSAGE_BYTES - len(head)
    size = sum(sum(map(len, each)) + len(each) - 1 for each in rows.values() if each)
    if size <= room:
        return [_filled(head, rows)]
    shares = _shared_out(rows, room - _PART_NUMBER_ROOM)
    return [
        _filled(_message(empty.model_copy(update={"part": n, "parts": len(shares)}), time), share)
        for n, share in enumerate(shares, 1)
    ]


def _shared_out(rows: dict[str, list[bytes]], room: int) -> list[dict[str, list[bytes]]]:
    shares: list[dict[str, list[bytes]]] = []
    free = 0
    for name, each in rows.items():
        for row in each:
            if len(row) >= free:
                shares.append({})
                free = room
            shares[-1].setdefault(name, []).append(row)
            free -= len(row) + 1
    return shares


def _filled(message: bytes, rows: dict[str, list[bytes]]) -> bytes:
    """Put rows in a message's empty lists. No text is mistaken for one: its quotes are escaped."""
    for name in sorted(rows, key=lambda name: -message.index(f'"{name}":[]'.encode())):
        key = f'"{name}":['.encode()
        message = message.replace(key + b"]", key + b",".join(rows[name]) + b"]", 1)
    return message


def decode_output(value: bytes | str) -> OutputData:
    """Read one message of the schedule or the inventory topic."""
    try:
        body = from_json(value)
        return OUTPUT_MODELS[body["type"]].model_validate(body["data"])
    except ValidationError as error:
        raise InvalidEventError(describe(error.errors()[0])) from None
    except (KeyError, TypeError, ValueError):
        raise InvalidEventError("not a schedule or inventory event") from None


def join_parts(parts: Iterable[Output]) -> Output | None:
    """One revision's parts as a whole, or None while some are missing. Repeats do no harm."""
    received = list(parts)
    if len({(type(part), part.plant, part.epoch, part.revision) for part in received}) > 1:
        raise ValueError("the parts are not of one message")
    by_number = {part.part: part for part in received}
    if not received or len(by_number) < received[0].parts:
        return None
    rows = {
        name: [row for number in sorted(by_number) for row in getattr(by_number[number], name)]
        for name in received[0].shared_out
    }
    return received[0].model_copy(update={**_tuples(rows), "part": 1, "parts": 1})


def _tuples(lists: dict[str, list[Any]]) -> dict[str, tuple[Any, ...]]:
    return {name: tuple(rows) for name, rows in lists.items()}


def _message(data: OutputData, time: datetime) -> bytes:
    plant, kind = quote(data.plant, safe=""), data.event_type.split(".")[1]
    event_id = f"{plant}/{data.epoch}/{data.revision}/{kind}/{data.part}"
    return _envelope(data.event_type, event_id, f"/retakt/{plant}", time, data)


def _envelope(event_type: str, event_id: str, source: str, time: datetime, data: object) -> bytes:
    return to_json(
        {
            "specversion": "1.0",
            "id": event_id,
            "source": source,
            "type": event_type,
            "time": time.astimezone(UTC),
            "datacontenttype": "application/json",
            "data": data,
        }
    )
