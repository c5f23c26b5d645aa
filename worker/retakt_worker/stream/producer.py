"""Writing to Kafka. Every call returns only once the broker has the messages."""

import asyncio
import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from aiokafka import AIOKafkaProducer, errors

from retakt_schemas.envelope import CONTENT_TYPE
from retakt_worker.stream.clients import REQUEST_SECONDS, as_user_error, close, name_of
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.topics import ensure_topics

CLOUDEVENT_HEADERS = (("content-type", CONTENT_TYPE.encode()),)
MAX_BYTES = 1_000_000
"""Of one message. A broker takes a little more by default."""
_AT_ONCE = 2000


class InvalidRecordError(errors.BrokerResponseError):  # type: ignore[misc]
    """aiokafka knows it only as an unknown error."""

    errno = 87
    message = "INVALID_RECORD"


errors.kafka_errors.setdefault(InvalidRecordError.errno, InvalidRecordError)
REFUSALS: tuple[type[Exception], ...] = (
    errors.MessageSizeTooLargeError,
    errors.RecordListTooLargeError,
    errors.for_code(InvalidRecordError.errno),
)
"""The topic does not take this message, and never will."""


class Message(NamedTuple):
    topic: str
    value: bytes | None
    key: bytes | None = None
    headers: Sequence[tuple[str, bytes | None]] = ()
    timestamp_ms: int | None = None
    partition: int | None = None


class Producer:
    """It connects on first use, and again after a failure."""

    def __init__(self, kafka: KafkaSettings) -> None:
        self._kafka = kafka
        self._client: Any = None
        self._connecting = asyncio.Lock()

    async def send(self, messages: Iterable[Message]) -> dict[str, int]:
        """Returns, by partition, the offset that follows the last of them."""
        client = await self._connected()
        try:
            async with asyncio.timeout(2 * REQUEST_SECONDS):
                # `send` only enqueues; its future is the broker's answer.
                futures = [await _enqueue(client, message) for message in messages]
                answers = await asyncio.gather(*futures, return_exceptions=True)
            for answer in answers:
                if isinstance(answer, BaseException):
                    raise answer if isinstance(answer, Exception) else ConnectionAbortedError()
        except Exception as error:
            if client is self._client and not isinstance(error, REFUSALS):
                await self.close()
            raise
        return {name_of(answer): answer.offset + 1 for answer in answers}  # type: ignore[union-attr]

    async def close(self) -> None:
        client, self._client = self._client, None
        if client:
            await close(client.stop())

    async def _connected(self) -> Any:
        async with self._connecting:
            if self._client is None:
                client = AIOKafkaProducer(
                    **self._kafka.client_kwargs(),
                    acks="all",
                    compression_type="gzip",  # the one codec that every client has built in
                    request_timeout_ms=REQUEST_SECONDS * 1000,
                    max_batch_size=64 * 1024,
                )
                try:
                    await client.start()
                except BaseException:
                    await close(client.stop())
                    raise
                self._client = client
            return self._client


async def _enqueue(client: Any, message: Message) -> Any:
    # aiokafka refuses a record with neither key nor value.
    key = b"" if message.key is None and message.value is None else message.key
    return await client.send(
        message.topic,
        message.value,
        key,
        partition=message.partition,
        headers=list(message.headers),
        timestamp_ms=message.timestamp_ms,
    )


def send_messages(kafka: KafkaSettings, messages: Iterable[Message]) -> dict[str, int]:
    """Send input events. Returns, by partition, the offset that follows the last of them."""
    with as_user_error(kafka):
        return asyncio.run(_send_all(kafka, iter(messages)))


async def _send_all(kafka: KafkaSettings, messages: Iterable[Message]) -> dict[str, int]:
    await kafka.probe()
    producer = Producer(kafka)
    ends: dict[str, int] = {}
    ensured: set[str] = set()
    try:
        while batch := list(itertools.islice(messages, _AT_ONCE)):
            if topics := {message.topic for message in batch} - ensured:
                await ensure_topics(kafka, sorted(topics))
                ensured |= topics
            ends |= await producer.send(batch)
    finally:
        await producer.close()
    return ends
