"""Trying a plant's sources on the latest records of their topics, for `retakt check`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from aiokafka.errors import UnknownTopicOrPartitionError

from retakt_schemas import InvalidEventError, OrderCreated, Plant
from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown
from retakt_schemas.row_mapping import code
from retakt_schemas.sources import Source, split_column
from retakt_worker.planning.sources.in_memory import JoinedSample
from retakt_worker.planning.sources.rows import Columns, RowChange, topic_of
from retakt_worker.stream.clients import as_user_error
from retakt_worker.stream.debezium.change_records import stand_in_keys
from retakt_worker.stream.input_records import Decoder
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.logs import Logs, open_logs
from retakt_worker.stream.registry_connection import RegistrySettings

SOURCE_RECORDS = 10_000
JOINED_RECORDS = 100_000
"""More, since a recent line may refer to an old row."""
_AT_ONCE = 2_000


class TopicSample(NamedTuple):
    topic: str
    read: int
    kept: int
    """The offsets that the topic spans; compaction leaves fewer records."""
    expired: bool


class StatusCount(NamedTuple):
    column: str
    value: str
    rows: int
    meaning: str
    """Which of `open` and `finished` lists it, if any."""


@dataclass
class SourceSample:
    topics: list[TopicSample] = field(default_factory=list)
    orders: list[OrderCreated] = field(default_factory=list)
    statuses: list[StatusCount] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    """A sentence for each topic and column that was not found."""
    faults: list[str] = field(default_factory=list)
    """The origin and cause of each record that would be a dead letter."""
    counts: Counter[str] = field(default_factory=Counter)
    """Of the rows that are `waiting`, `unreadable` and `duplicate`."""


async def sample_sources(
    plant: Plant, kafka: KafkaSettings, registry: RegistrySettings | None
) -> SourceSample:
    """It joins no consumer group and stores nothing."""
    sample, joined, decoder = SourceSample(), JoinedSample(plant), Decoder(registry)
    sizes = {join.topic: JOINED_RECORDS for source in plant.sources for join in source.joins}
    sizes = dict.fromkeys((source.topic for source in plant.sources), SOURCE_RECORDS) | sizes
    stand_ins = stand_in_keys(plant)
    with as_user_error(kafka):
        await kafka.probe()
        async with open_logs(kafka) as logs:
            for topic, size in reversed(sizes.items()):
                changes = await _read(logs, topic, size, decoder, stand_ins[topic], sample)
                for first in range(0, len(changes), _AT_ONCE):
                    await joined.add(changes[first : first + _AT_ONCE])
    tables: defaultdict[str, list[Columns]] = defaultdict(list)
    for row in await joined.rows():
        tables[topic_of(row.row_id)].append(row.columns)
    for source in plant.sources:
        sample.missing += _missing_columns(source, tables)
        sample.statuses += _statuses(source, tables)
    for (row_id, partition, offset, _), cause in joined.faults.items():
        sample.faults.append(f"{topic_of(row_id)}/{partition}/{offset}: {cause}")
    sample.topics.reverse()
    sample.orders, sample.counts = await joined.open_orders(), joined.counts
    return sample


async def _read(
    logs: Logs, topic: str, size: int, decoder: Decoder, key: Sequence[str], sample: SourceSample
) -> list[RowChange]:
    try:
        partitions = await logs.partitions([topic])
    except UnknownTopicOrPartitionError:
        sample.missing.append(f"Kafka has no topic {topic}")
        return []
    beginnings, ends = await logs.beginnings(partitions), await logs.ends(partitions)
    kept = sum(ends.values()) - sum(beginnings.values())
    share = min(1, size / max(kept, 1))
    starts = {name: end - round((end - beginnings[name]) * share) for name, end in ends.items()}
    changes, read = [], 0
    async for record in logs.read(starts, ends):
        read += 1
        try:
            changes += await decoder.rows(record, key)
        except InvalidEventError as error:
            sample.faults.append(f"{topic}/{record.partition}/{record.offset}: {error}")
    sample.topics.append(TopicSample(topic, read, kept, any(beginnings.values())))
    return changes


def _missing_columns(source: Source, tables: dict[str, list[Columns]]) -> Iterator[str]:
    wanted = [(source.topic, source.columns_of(""))]
    wanted += [(j.topic, [*j.on.values(), *source.columns_of(j.name)]) for j in source.joins]
    for topic, columns in wanted:
        found = {name for row in tables[topic] for name in row}
        for column in dict.fromkeys(columns) if found else ():
            if column not in found:
                yield f"{topic} has no column {shown(column)}{nearest(column, sorted(found))}"


def _statuses(source: Source, tables: dict[str, list[Columns]]) -> Iterator[StatusCount]:
    topics = {"": source.topic} | {join.name: join.topic for join in source.joins}
    for column in source.open | source.finished:
        join, name = split_column(column)
        values = Counter(code(row[name]) for row in tables[topics[join]] if name in row)
        for value, rows in values.most_common():
            lists = {"finished": source.finished, "open": source.open}
            meaning = next((k for k, codes in lists.items() if value in codes.get(column, ())), "")
            yield StatusCount(column, value, rows, meaning)
