"""One PostgreSQL and one Kafka Connect for the run. `make pipeline` starts these tests."""

import contextlib
import json

import pytest

from retakt_worker.demo.processes import LOOPBACK, Processes
from tests.pipeline.jars import DEPLOY
from tests.pipeline.kafka_connect import KafkaConnect
from tests.pipeline.postgres import Postgres
from tests.servers import clients


class Pipeline:
    """A database of one test's own, and connectors to it with the settings in deploy/connect."""

    def __init__(self, postgres, connect, kafka):
        self.postgres, self.connect, self.kafka = postgres, connect, kafka
        self.name = kafka.group.replace("-", "_")
        self.database = postgres.create(self.name)
        self._connectors = []

    def file(self, name):
        """With this test's topics."""
        return (DEPLOY / name).read_text().replace('"erp.public.', f'"{self.name}.public.')

    def add_source(self, settings=()):
        own = {"database.hostname": LOOPBACK, "database.port": self.postgres.port}
        own |= dict.fromkeys(("database.dbname", "slot.name", "topic.prefix"), self.name)
        self._add("erp-source", own | dict(settings))

    def add_sink(self, topic):
        url = f"jdbc:postgresql://{LOOPBACK}:{self.postgres.port}/{self.name}"
        self._add("dispatch-sink", {"connection.url": url, "topics": topic})

    def close(self):
        for name in self._connectors:
            self.connect.remove(name)
        self.database.close()
        topics = [name for name in clients.list_topics(self.kafka) if self.name in name]
        clients.administer(self.kafka, lambda admin: admin.delete_topics(topics))

    def _add(self, file, settings):
        self._connectors.append(name := f"{self.name}-{file}")
        self.connect.add(name, json.loads(self.file(f"{file}.json")) | settings | {"name": name})


@pytest.fixture(scope="session")
def servers(broker):
    with Processes() as processes, contextlib.ExitStack() as stack:
        yield Postgres(processes, stack), KafkaConnect(processes, broker.hosts)


@pytest.fixture
def pipeline(broker, servers):
    postgres, connect = servers
    with contextlib.closing(Pipeline(postgres, connect, clients.isolated(broker.hosts))) as own:
        yield own
        print(connect.child.log[-6000:])
