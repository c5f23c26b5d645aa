"""Refused records: the original, with headers that say why and where it came from."""

import contextlib
from collections.abc import AsyncIterator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from retakt_worker.stream.clients import name_of
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import open_logs
from retakt_worker.stream.producer import MAX_BYTES, REFUSALS, Message, Producer
from retakt_worker.stream.record_batches import Unreadable

_OURS = tuple(
    f"retakt-{name}" for name in ("cause", "topic", "partition", "offset", "timestamp", "truncated")
)
_MOST_CAUSE = 2000
_CUTS = ((4096, _MOST_CAUSE), (512, 300), (0, 60))  # bytes of the value, characters of the cause
_HEADER_OVERHEAD = 10


class Refusal(NamedTuple):
    record: Any
    cause: str


async def send_dead_letters(producer: Producer, topic: str, refusals: Sequence[Refusal]) -> None:
    """Each in the fullest form that the topic takes, or it would block all that follows."""
    with contextlib.suppress(*REFUSALS):
        await producer.send(next(_forms(refusal, topic)) for refusal in refusals)
        return
    for refusal in refusals:
        *fuller, least = _forms(refusal, topic)
        for letter in fuller:
            with contextlib.suppress(*REFUSALS):
                await producer.send([letter])
                break
        else:
            await producer.send([least])


def _forms(refusal: Refusal, topic: str) -> Iterator[Message]:
    """Ever smaller, and all but the first with a key, which a compacted topic demands."""
    record, cause = refusal
    key, value, headers = record.key, record.value, record.headers
    origin = f"{name_of(record)}/{record.offset}".encode()

    def ours(most_cause: int, truncated: bool) -> list[tuple[str, bytes | None]]:
        place = record.topic, record.partition, record.offset, record.timestamp
        facts = map(str, (cause[:most_cause], *place, str(truncated).lower()))
        return [(n, fact.encode(errors="replace")) for n, fact in zip(_OURS, facts, strict=True)]

    size = len(key or b"") + len(value or b"")
    size += sum(len(name.encode()) + len(text or b"") + _HEADER_OVERHEAD for name, text in headers)
    if size <= MAX_BYTES:
        is_batch = isinstance(record, Unreadable) and not record.whole
        whole = Message(topic, value, key, [*headers, *ours(_MOST_CAUSE, is_batch)])
        yield whole
        if key is None:
            yield whole._replace(key=origin)
    for kept, most_cause in _CUTS:
        yield Message(topic, value and value[:kept], origin, ours(most_cause, True))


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
