"""Revisions on the output topics: publishing one, and knowing one when it is read back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic_core import from_json

from retakt_schemas import ScheduleUpdated, decode_output, join_parts
from retakt_worker.stream.kafka_connection import Topics
from retakt_worker.stream.producer import CLOUDEVENT_HEADERS, Message, Producer

_HEAD_BYTES = 16 * 1024  # The fields that name a part come before its lists.


@dataclass(frozen=True)
class Part:
    """A schedule message, not yet decoded."""

    plant: str
    epoch: int
    revision: int
    part: int
    parts: int
    effective_from: str
    value: bytes


def schedule_part(value: bytes | None) -> Part | None:
    """None for any other message."""
    try:
        head: Any = from_json((value or b"")[:_HEAD_BYTES], allow_partial=True)
        if head["type"] != ScheduleUpdated.event_type:
            return None
        data = head["data"]
        numbers = (int(data[name]) for name in ("epoch", "revision", "part", "parts"))
        epoch, revision, part, parts = numbers
        plant, first_day = str(data["plant"]), str(data["effective_from"])
    except (KeyError, TypeError, ValueError):
        return None
    return Part(plant, epoch, revision, part, parts, first_day, value or b"")


def joined(parts: Sequence[Part]) -> ScheduleUpdated:
    """All the parts of one schedule, decoded."""
    schedule = join_parts(decode_output(part.value) for part in parts)
    assert isinstance(schedule, ScheduleUpdated)
    return schedule


async def publish(
    producer: Producer, topics: Topics, plant_id: str, messages: Sequence[bytes]
) -> tuple[str, int]:
    """One after another, which keeps their order. Returns where the schedule ends."""
    end = "", 0
    for value in messages:
        is_schedule = schedule_part(value) is not None
        topic = topics.schedule if is_schedule else topics.inventory
        ends = await producer.send([Message(topic, value, plant_id.encode(), CLOUDEVENT_HEADERS)])
        if is_schedule:
            [end] = ends.items()
    return end
