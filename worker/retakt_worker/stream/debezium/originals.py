"""Finding the records that rows came in, to send them on as dead letters."""

import contextlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from aiokafka.errors import UnknownTopicOrPartitionError

from retakt_worker.planning.sources.rows import Origin, topic_of
from retakt_worker.stream.clients import sent_ms
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import open_logs

_WORTH_A_SEEK = 2_000  # records


class Expired(NamedTuple):
    """Stands in for a record that Kafka no longer has. Sent again, it changes no row."""

    topic: str
    partition: int
    offset: int
    timestamp: int
    key: None = None
    value: None = None
    headers: Sequence[Any] = ()


async def original_records(kafka: KafkaSettings, origins: Collection[Origin]) -> dict[Origin, Any]:
    """A fault may show long after its record was read: when a header comes, or a draft opens."""
    records: dict[Origin, Any] = {}
    wanted: defaultdict[tuple[str, int], dict[int, Origin]] = defaultdict(dict)
    for origin in origins:
        topic = topic_of(origin.row_id)
        records[origin] = Expired(topic, origin.partition, origin.offset, origin.sent_ms)
        wanted[topic, origin.partition][origin.offset] = origin
    async with open_logs(kafka) as logs:
        ends: dict[str, int] = {}
        for topic in {topic for topic, _ in wanted}:
            with contextlib.suppress(UnknownTopicOrPartitionError):
                ends |= await logs.ends(await logs.partitions([topic]))
        for (topic, partition), by_offset in wanted.items():
            name = f"{topic}/{partition}"
            for first, last in _spans(sorted(at for at in by_offset if at < ends.get(name, 0))):
                async for record in logs.read({name: first}, {name: last + 1}):
                    found = by_offset.get(record.offset)
                    if found and found.sent_ms == sent_ms(record):
                        records[found] = record
    return records


def _spans(offsets: Sequence[int]) -> Iterator[tuple[int, int]]:
    first = 0
    for index, offset in enumerate(offsets):
        if index + 1 == len(offsets) or offsets[index + 1] - offset > _WORTH_A_SEEK:
            yield offsets[first], offset
            first = index + 1
