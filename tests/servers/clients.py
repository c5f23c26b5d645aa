"""The order system's and the MES's side of Kafka, on plain aiokafka."""

import asyncio
import contextlib
import json
import uuid
from dataclasses import asdict

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaError

from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from tests.servers.background import run
from tests.servers.waiting import wait_until


def isolated(hosts, **settings):
    """Settings with a consumer group and topics that nobody else uses."""
    name = f"test-{uuid.uuid4().hex[:8]}"
    topics = Topics(**{role: f"{name}.{topic}" for role, topic in asdict(Topics()).items()})
    return KafkaSettings(hosts, group=name, topics=topics, **settings)


def create_topics(kafka, input_partitions=3):
    topics = [NewTopic(name, input_partitions, 1) for name in kafka.topics.inputs]
    topics += [NewTopic(name, 1, 1) for name in kafka.topics.outputs]
    response = administer(kafka, lambda admin: admin.create_topics(topics))
    assert not any(error[1] for error in response.topic_errors), response
    names = {topic.name for topic in topics}
    wait_until(lambda: names <= set(list_topics(kafka)), "the new topics")


def list_topics(kafka):
    return administer(kafka, lambda admin: admin.list_topics())


def delete_topics(kafka):
    names = [*kafka.topics.inputs, *kafka.topics.outputs]
    administer(kafka, lambda admin: admin.delete_topics(names))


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

    def close(self):
        run(self._producer.stop())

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
            *self._topics.outputs,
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
            self.records.append(record)
            if record.topic == self._topics.dead_letter:
                self.dead_letters.append(record)
            else:
                event = json.loads(record.value)
                found = self.schedules if ".schedule." in event["type"] else self.inventories
                found.append(event["data"])
