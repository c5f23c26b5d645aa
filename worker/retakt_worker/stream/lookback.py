"""Reading back what Kafka still holds of a plant's orders, for `retakt send`."""

import contextlib
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Iterable
from datetime import datetime

from aiokafka.errors import TopicAuthorizationFailedError, UnknownTopicOrPartitionError
from pydantic_core import from_json

from retakt_schemas import InvalidEventError, ScheduleUpdated
from retakt_schemas.decoding import InputEvent, decode_event
from retakt_worker.errors import UserError
from retakt_worker.stream.clients import as_user_error, name_of, timestamp_of
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import Logs, open_logs
from retakt_worker.stream.record_batches import Unreadable
from retakt_worker.stream.revisions import Part, joined, schedule_part

_FIRST_WINDOW = 4


class ReadingDenied(UserError):
    """This user may write to the topics, perhaps, but not read them."""


async def read_inputs(kafka: KafkaSettings, take: Callable[[InputEvent, datetime], None]) -> None:
    """Give each usable event to `take`, with the time at which it was sent."""
    implied = {name: kafka.topics.implied_type(name) for name in kafka.topics.inputs}
    async with _topics(kafka, implied) as (logs, ends):
        async for record in logs.read({}, ends):
            if isinstance(record, Unreadable):
                continue
            with contextlib.suppress(InvalidEventError):
                event = decode_event(record.value, record.headers, implied[record.topic])
                take(event, timestamp_of(record))


async def latest_schedule(
    kafka: KafkaSettings, plant_id: str
) -> tuple[ScheduleUpdated, datetime] | None:
    """The plant's last complete schedule and its time, sought from the topic's end."""
    revisions: defaultdict[tuple[int, int], dict[int, Part]] = defaultdict(dict)
    reached: dict[str, datetime] = {}
    found = None
    async with _topics(kafka, [kafka.topics.schedule]) as (logs, ends):
        beginnings, window = await logs.beginnings(list(ends)), _FIRST_WINDOW
        while ends := {name: end for name, end in ends.items() if end > beginnings[name]}:
            starts = {name: end - window for name, end in ends.items()}
            async for record in logs.read(starts, ends):
                name, sent = name_of(record), timestamp_of(record)
                reached[name] = min(sent, reached.get(name, sent))
                if (part := schedule_part(record.value)) and part.plant == plant_id:
                    revisions[part.epoch, part.revision][part.part] = part
            whole = [
                n for n, parts in revisions.items() if 1 in parts and len(parts) == parts[1].parts
            ]
            ends, window = starts, window * 2
            if whole:
                # Since partitions were added, a later one may lie deeper in another partition.
                found = _with_time(list(revisions[max(whole)].values()))
                ends = {n: end for n, end in ends.items() if reached.get(n, found[1]) >= found[1]}
    return found


def _with_time(parts: list[Part]) -> tuple[ScheduleUpdated, datetime]:
    try:
        schedule = joined(parts)
    except InvalidEventError as error:
        raise UserError(
            f"the last schedule on Kafka cannot be read ({error}); give --redis"
        ) from None
    # The event's own time, since a message can wait in the outbox.
    return schedule, datetime.fromisoformat(from_json(parts[0].value)["time"])


@contextlib.asynccontextmanager
async def _topics(
    kafka: KafkaSettings, names: Iterable[str]
) -> AsyncIterator[tuple[Logs, dict[str, int]]]:
    """The logs, and where each partition of these topics ends. A missing topic is empty."""
    with as_user_error(kafka):
        try:
            async with open_logs(kafka) as logs:
                partitions = []
                for name in names:
                    with contextlib.suppress(UnknownTopicOrPartitionError):
                        partitions += await logs.partitions([name])
                yield logs, await logs.ends(partitions)
        except TopicAuthorizationFailedError:
            raise ReadingDenied(
                f"Kafka at {kafka} does not let this user read the topics"
            ) from None
