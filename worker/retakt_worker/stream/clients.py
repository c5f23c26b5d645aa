"""Short-lived aiokafka clients. Made anew for each job, they never hold a stale view."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Awaitable, Iterator
from datetime import UTC, datetime
from typing import Any

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import KafkaError

from retakt_schemas.fields import YEARS
from retakt_worker.errors import UserError
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.record_batches import read_past_bad_batches

read_past_bad_batches()

KAFKA_ERRORS: tuple[type[Exception], ...] = (KafkaError, TimeoutError, ConnectionError)
REQUEST_SECONDS = 15
_LAST_TIMESTAMP_MS = int(datetime(YEARS.stop, 1, 1, tzinfo=UTC).timestamp()) * 1000


def name_of(partition: Any) -> str:
    """Of a TopicPartition, or of the partition that a record is in."""
    return f"{partition.topic}/{partition.partition}"


def partition_of(name: str) -> Any:
    topic, _, number = name.rpartition("/")
    return TopicPartition(topic, int(number))


def sent_ms(record: Any) -> int:
    """Some producers send none, or nanoseconds. Whatever stands in must not vary on redelivery."""
    return min(max(record.timestamp or 0, 0), _LAST_TIMESTAMP_MS)


def timestamp_of(record: Any) -> datetime:
    return datetime.fromtimestamp(sent_ms(record) / 1000, UTC)


def explain(kafka: KafkaSettings, error: BaseException) -> str:
    if isinstance(error, UserError):
        return str(error)
    return f"Kafka at {kafka}: {str(error) or 'no answer in time'}"


@contextlib.contextmanager
def as_user_error(kafka: KafkaSettings) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # of standard output
        raise
    except KAFKA_ERRORS as error:
        raise UserError(explain(kafka, error)) from None


async def close(stopping: Awaitable[None], seconds: float = 1) -> None:
    """A client that cannot reach its broker may never stop, and may raise a cancellation."""
    task = asyncio.ensure_future(stopping)
    task.add_done_callback(lambda done: done.cancelled() or done.exception())
    await asyncio.wait([task], timeout=seconds)


@contextlib.asynccontextmanager
async def admin_client(kafka: KafkaSettings) -> AsyncIterator[Any]:
    admin = AIOKafkaAdminClient(**kafka.client_kwargs(), request_timeout_ms=REQUEST_SECONDS * 1000)
    try:
        async with asyncio.timeout(2 * REQUEST_SECONDS):
            await admin.start()
            yield admin
    finally:
        await close(admin.close())


@contextlib.asynccontextmanager
async def reader(kafka: KafkaSettings) -> AsyncIterator[Any]:
    """A consumer outside any group."""
    consumer = AIOKafkaConsumer(
        **kafka.client_kwargs(),
        enable_auto_commit=False,
        auto_offset_reset="earliest",
        isolation_level="read_committed",
        fetch_max_wait_ms=100,
        request_timeout_ms=REQUEST_SECONDS * 1000,
    )
    try:
        await consumer.start()
        yield consumer
    finally:
        await close(consumer.stop())
