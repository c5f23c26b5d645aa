"""What each measurement starts from: its own topics, an empty Redis, and a fast producer."""

import contextlib
import json
import time
import urllib.request
from typing import NamedTuple

import confluent_kafka
from prometheus_client.parser import text_string_to_metric_families

from retakt_worker.demo.processes import Processes
from retakt_worker.store.plant_store import open_store
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.store.scripts import Keys
from tests.servers import clients
from tests.servers.background import run
from tests.servers.commands import Retakt
from tests.servers.redis_server import RedisServer


class Row(NamedTuple):
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


class Rig:
    def __init__(self, processes, kafka):
        self.kafka, self.store = kafka, RedisServer(processes)
        self.redis = RedisSettings(self.store.url)
        self.retakt, self.folder = Retakt(processes, kafka, self.redis), processes.folder
        self._producer = confluent_kafka.Producer(
            {"bootstrap.servers": kafka.hosts, "queue.buffering.max.messages": 1_000_000}
        )
        self._producer.list_topics(timeout=60)
        self.sent = 0

    def send(self, events):
        for event in events:
            topic = self.kafka.topics.for_type(event["type"])
            self._producer.produce(topic, json.dumps(event), event["data"]["order_id"])
            self.sent += 1
        assert self._producer.flush(120) == 0

    def stored(self, plant):
        """The records that the plant's store is past, its own or not."""
        return sum(map(int, self.store.client.hvals(Keys.of(plant).offsets)))

    def status(self, plant):
        async def look():
            async with open_store(self.redis, plant) as store:
                return await store.status()

        return run(look())


@contextlib.contextmanager
def rig(hosts):
    kafka = clients.isolated(hosts)
    clients.create_topics(kafka)
    try:
        with Processes() as processes:
            yield Rig(processes, kafka)
    finally:
        clients.delete_topics(kafka)


def moment(condition, what, timeout=300):
    """When the condition first held, to within 5 ms."""
    deadline = time.perf_counter() + timeout
    while not condition():
        if time.perf_counter() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.005)
    return time.perf_counter()


def metric(worker, name):
    """The sum over its labels."""
    with urllib.request.urlopen(f"{worker.url}/metrics", timeout=60) as response:
        families = text_string_to_metric_families(response.read().decode())
    return sum(each.value for family in families for each in family.samples if each.name == name)
