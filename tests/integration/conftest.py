"""Servers and clients for one test. docs/testing.md lists them."""

import contextlib

import pytest

from retakt_worker.demo.processes import Processes
from retakt_worker.store.redis_connection import RedisSettings
from tests.servers import apache_kafka, clients, containers
from tests.servers.commands import Retakt
from tests.servers.proxy import KafkaProxy
from tests.servers.redis_server import RedisServer


@contextlib.contextmanager
def _logged_processes():
    with Processes() as processes:
        yield processes
        for child in processes.children:
            print(f"--- {child.name} ({child.process.pid})\n{child.log[-6000:]}")


@pytest.fixture
def processes():
    """Whatever is started through it dies with the test. Its logs are shown if the test fails."""
    with _logged_processes() as processes:
        yield processes


@pytest.fixture
def real_kafka(broker):
    if not broker.real:
        pytest.skip("needs real Kafka: Docker, or Java 17 and Maven")


@pytest.fixture(scope="session")
def kafka_jars():
    if reason := apache_kafka.why_unavailable():
        pytest.skip(f"needs Apache Kafka's jars: {reason}")


@pytest.fixture
def kafka_server(kafka_jars, processes):
    """A broker of this test's own, to stop, kill and start. `kafka` then points at it."""
    return apache_kafka.ApacheKafka(processes)


@pytest.fixture
def kafka(request):
    """KafkaSettings with a group and topics of this test's own. Input topics have 3 partitions."""
    private = "kafka_server" in request.fixturenames
    server = request.getfixturevalue("kafka_server" if private else "broker")
    settings = clients.isolated(server.hosts)
    clients.create_topics(settings)
    yield settings
    if not private and server.real:
        clients.delete_topics(settings)


@pytest.fixture
def kafka_proxy(kafka):
    """Give a worker `replace(kafka, hosts=kafka_proxy.hosts)`, then cut, freeze or restore."""
    proxy = KafkaProxy(kafka.hosts)
    yield proxy
    proxy.cut()


@pytest.fixture
def redis_server(processes):
    """A Redis process to kill, start and reconfigure. `redis` then points at it."""
    return RedisServer(processes)


@pytest.fixture
def redis(request):
    """RedisSettings of an empty Redis of this test's own."""
    if "redis_server" not in request.fixturenames and containers.in_use():
        with containers.redis_container() as url:
            yield RedisSettings(url)
    else:
        yield RedisSettings(request.getfixturevalue("redis_server").url)


@pytest.fixture
def retakt(kafka, redis):
    # Its own group of processes, so that workers die before their topics and servers go.
    with _logged_processes() as processes:
        yield Retakt(processes, kafka, redis)


@pytest.fixture
def producer(kafka):
    with contextlib.closing(clients.Producer(kafka)) as producer:
        yield producer


@pytest.fixture
def subscriber(kafka):
    with contextlib.closing(clients.Subscriber(kafka)) as subscriber:
        yield subscriber
