"""Refused records: the original, with headers that say why and where it came from."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Any

from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import open_logs
from retakt_worker.stream.producer import MAX_BYTES, Message

_OURS = tuple(
    f"retakt-{name}" for name in ("cause", "topic", "partition", "offset", "timestamp", "truncated")
)
_MOST_CAUSE = 2000
_KEPT_BYTES = 4096
_HEADER_OVERHEAD = 10


def dead_letter(record: Any, cause: str, topic: str) -> Message:
    """A record too large to be sent on with our headers is cut, or it would block its partition."""
    key, value, headers = record.key, record.value, list(record.headers)
    size = len(key or b"") + len(value or b"")
    size += sum(len(name.encode()) + len(text or b"") + _HEADER_OVERHEAD for name, text in headers)
    if truncated := size > MAX_BYTES:
        key, value, headers = key and key[:_KEPT_BYTES], value and value[:_KEPT_BYTES], []
    origin = record.topic, record.partition, record.offset, record.timestamp
    facts = cause[:_MOST_CAUSE], *origin, str(truncated).lower()
    headers += [
        (n, str(fact).encode(errors="replace")) for n, fact in zip(_OURS, facts, strict=True)
    ]
    return Message(topic, value, key, headers)


@dataclass(frozen=True)
class DeadLetter:
    cause: str
    partition: int
    offset: int
    truncated: bool
    original: Message

    @property
    def origin(self) -> str:
        return f"{self.original.topic}/{self.partition}/{self.offset}"


async def read_dead_letters(kafka: KafkaSettings) -> AsyncIterator[DeadLetter]:
    """Oldest first, and each refused record once, however often it was delivered."""
    seen: set[tuple[str, int | None]] = set()
    async with open_logs(kafka) as logs:
        ends = await logs.ends(await logs.partitions([kafka.topics.dead_letter]))
        async for record in logs.read({}, ends):
            letter = _parse(record)
            if letter and (identity := (letter.origin, letter.original.timestamp_ms)) not in seen:
                seen.add(identity)
                yield letter


def _parse(record: Any) -> DeadLetter | None:
    theirs, ours = record.headers[: -len(_OURS)], record.headers[-len(_OURS) :]
    if tuple(name for name, _ in ours) != _OURS:
        return None
    cause, topic, partition, offset, time, cut = (
        (t or b"").decode(errors="replace") for _, t in ours
    )
    if not (partition.isdecimal() and offset.isdecimal()):
        return None
    # An event with no time of its own is ordered by this timestamp, so it is sent again with it.
    original = Message(
        topic, record.value, record.key, theirs, int(time) if time.isdecimal() else None
    )
    return DeadLetter(cause, int(partition), int(offset), cut == "true", original)
