"""The order system's and the MES's side of Kafka, on plain aiokafka."""

import asyncio
import contextlib
import json
import uuid
from dataclasses import replace
from datetime import date, timedelta

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.errors import KafkaError
from aiokafka.record.default_records import _DefaultRecordBatchBuilderPy

from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from tests.servers.background import run
from tests.servers.waiting import wait_until


def isolated(hosts, **settings):
    """Settings with a consumer group and topics that nobody else uses."""
    name = f"test-{uuid.uuid4().hex[:8]}"
    return KafkaSettings(hosts, group=name, topics=Topics().under(name), **settings)


def with_dispatch(kafka):
    """The same, with the flat topic named."""
    return replace(kafka, topics=replace(kafka.topics, dispatch=f"{kafka.group}.dispatch"))


def create_topics(kafka, input_partitions=3):
    topics = [NewTopic(name, input_partitions, 1) for name in kafka.topics.inputs]
    topics += [NewTopic(name, 1, 1) for name in kafka.topics.outputs]
    if name := kafka.topics.dispatch:
        topics.append(NewTopic(name, 1, 1, topic_configs={"cleanup.policy": "compact"}))
    response = administer(kafka, lambda admin: admin.create_topics(topics))
    assert not any(error[1] for error in response.topic_errors), response
    names = {topic.name for topic in topics}
    wait_until(lambda: names <= set(list_topics(kafka)), "the new topics")


def list_topics(kafka):
    return administer(kafka, lambda admin: admin.list_topics())


def delete_topics(kafka):
    administer(kafka, lambda admin: admin.delete_topics(list(kafka.topics.names)))


def configure(kafka, topic, settings):
    """Replace a topic's settings, and wait until the broker has them."""
    resources = [ConfigResource(ConfigResourceType.TOPIC, topic, settings)]
    administer(kafka, lambda admin: admin.alter_configs(resources))
    wait_until(lambda: settings.items() <= settings_of(kafka, topic).items(), "the settings")


def settings_of(kafka, topic):
    resources = [ConfigResource(ConfigResourceType.TOPIC, topic)]
    [response] = administer(kafka, lambda admin: admin.describe_configs(resources))
    return {name: value for name, value, *_ in response.resources[0][-1]}


def administer(kafka, request):
    """Await `request(admin)` with an AIOKafkaAdminClient, and return its result."""

    async def call():
        admin = AIOKafkaAdminClient(**kafka.client_kwargs())
        try:
            await admin.start()
            return await request(admin)
        finally:
            await admin.close()

    return run(call())


class RawName(bytes):
    """A header's name that goes out as these bytes, whether or not they are UTF-8."""

    def encode(self, _encoding):
        return bytes(self)


class Producer:
    """Each call returns once the broker has every record. `options` are AIOKafkaProducer's."""

    def __init__(self, kafka, **options):
        self._topics = kafka.topics
        self._producer = run(self._start(kafka.client_kwargs() | options))

    def send(self, events):
        """Send structured CloudEvents, given as dicts, each on the topic of its type."""
        self.send_records(
            {"topic": self._topics.for_type(event["type"]), "value": json.dumps(event).encode()}
            for event in events
        )

    def send_records(self, records):
        """Each record is a dict of topic and value, and maybe key, headers and partition."""
        return run(self._send(records), timeout=600)

    def send_batch(self, topic, records, partition=0, codec=0):
        """As one batch. Each record is (value, headers); a header's name may be `RawName`."""
        return run(self._send_batch(topic, records, partition, codec))

    def close(self):
        run(self._producer.stop())

    async def _send_batch(self, topic, records, partition, codec):
        batch = self._producer.create_batch()
        # The compiled builder takes only real text for a name.
        batch._builder = _DefaultRecordBatchBuilderPy(2, codec, False, -1, -1, 0, 2**20)
        for value, headers in records:
            batch.append(key=None, value=value, timestamp=None, headers=headers)
        return await (await self._producer.send_batch(batch, topic, partition=partition))

    async def _start(self, options):
        producer = AIOKafkaProducer(**options)
        await producer.start()
        return producer

    async def _send(self, records):
        return await asyncio.gather(*[await self._producer.send(**record) for record in records])


class Subscriber:
    """Collects the output topics from their beginning, repeats included."""

    def __init__(self, kafka):
        self._topics = kafka.topics
        self.records = []  # aiokafka's ConsumerRecords
        self.schedules = []  # the `data` of each message
        self.inventories = []
        self.dead_letters = []  # ConsumerRecords
        self.dispatch = []  # the flat topic's ConsumerRecords, which are not among `records`
        self.rows = {}  # the table that a sink keeps from them, by plant, order, operation and day
        run(self._start(kafka))

    def wait_for_schedule(self, condition=lambda data: True, timeout=90):
        """The `data` of the first schedule message that meets the condition."""
        return wait_until(
            lambda: next(filter(condition, self.schedules), None), "a schedule", timeout
        )

    def wait_for_revision(self, revision, timeout=90):
        return self.wait_for_schedule(lambda data: data["revision"] == revision, timeout)

    def close(self):
        run(self._stop())

    async def _start(self, kafka):
        self._consumer = AIOKafkaConsumer(
            *filter(None, [*self._topics.outputs, self._topics.dispatch]),
            **kafka.client_kwargs(),
            auto_offset_reset="earliest",
            metadata_max_age_ms=1000,
            fetch_max_wait_ms=100,
        )
        await self._consumer.start()
        self._task = asyncio.create_task(self._collect())

    async def _stop(self):
        self._task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await self._task
        # aiokafka lets the cancellation of its own tasks escape from a consumer with no group.
        with contextlib.suppress(asyncio.CancelledError):
            await self._consumer.stop()

    async def _collect(self):
        while True:
            try:
                record = await self._consumer.getone()
            except KafkaError:  # the test has stopped the broker
                await asyncio.sleep(0.1)
                continue
            if record.topic == self._topics.dispatch:
                self._keep_row(record)
                continue
            self.records.append(record)
            if record.topic == self._topics.dead_letter:
                self.dead_letters.append(record)
            else:
                event = json.loads(record.value)
                found = self.schedules if ".schedule." in event["type"] else self.inventories
                found.append(event["data"])

    def _keep_row(self, record):
        key = json.loads(record.key)["payload"]
        day = date(1970, 1, 1) + timedelta(days=key["date"])
        name = key["plant"], key["order_id"], key["operation"], day.isoformat()
        if record.value is None:
            self.rows.pop(name, None)
        else:
            self.rows[name] = json.loads(record.value)["payload"]
        self.dispatch.append(record)
