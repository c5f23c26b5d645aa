"""Kafka and Redis on testcontainers, published on loopback."""

import contextlib
import functools
import os

from retakt_worker.demo.processes import LOOPBACK
from tests.servers import apache_kafka
from tests.servers.ports import reserve_port

KAFKA_IMAGE = "confluentinc/cp-kafka:7.9.1"
REDIS_IMAGE = "redis:7.4.6-alpine"


@functools.cache
def in_use():
    """Whether RETAKT_TEST_KAFKA asks for Docker, or leaves the choice open and Docker answers."""
    if choice := os.environ.get("RETAKT_TEST_KAFKA"):
        return choice == "docker"

    import docker
    import requests

    try:
        with contextlib.closing(docker.from_env(timeout=3)) as client:
            return client.ping()
    except (docker.errors.DockerException, requests.RequestException):
        return False


def _publish_on_loopback(container):
    # `with_bind_ports` takes no address, and would publish on every interface.
    port = reserve_port()
    container.ports[str(container.port)] = LOOPBACK, port
    return port


@contextlib.contextmanager
def kafka_container():
    from testcontainers.community.kafka import KafkaContainer

    container = KafkaContainer(KAFKA_IMAGE).with_kraft()
    _publish_on_loopback(container)
    for key, value in apache_kafka.SETTINGS.items():
        container.with_env(f"KAFKA_{key.upper().replace('.', '_')}", str(value))
    try:
        yield container.start(timeout=180).get_bootstrap_server()
    finally:
        container.stop()


@contextlib.contextmanager
def redis_container():
    from testcontainers.community.redis import RedisContainer

    container = RedisContainer(REDIS_IMAGE).with_command("redis-server --appendonly yes")
    port = _publish_on_loopback(container)
    with container:
        yield f"redis://{LOOPBACK}:{port}"
