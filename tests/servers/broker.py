"""The one broker that a run of the tests shares: the best that this machine can offer."""

import contextlib
import os
from dataclasses import dataclass

from retakt_worker.demo.processes import Processes
from retakt_worker.demo.servers import start_broker
from tests.servers import apache_kafka, containers

DESCRIPTIONS = {
    "docker": f"{containers.KAFKA_IMAGE} on testcontainers",
    "maven": f"Apache Kafka {apache_kafka.VERSION} from Maven",
    "embedded": "the embedded broker (Tansu), so tests that need real Kafka are skipped",
    "running": "the broker that RETAKT_TEST_KAFKA names",
}


@dataclass(frozen=True)
class Broker:
    kind: str
    hosts: str

    @property
    def real(self):
        return self.kind != "embedded"

    @property
    def description(self):
        return DESCRIPTIONS[self.kind]

    def __str__(self):
        return f"{self.description}, at {self.hosts}"


@contextlib.contextmanager
def shared_broker():
    """RETAKT_TEST_KAFKA may name a kind (docker, maven, embedded) or a running test broker."""
    choice = os.environ.get("RETAKT_TEST_KAFKA") or _best_kind()
    with Processes() as processes:
        if choice == "docker":
            with containers.kafka_container() as hosts:
                yield Broker(choice, hosts)
        elif choice == "maven":
            if reason := apache_kafka.why_unavailable():
                raise RuntimeError(reason)
            yield Broker(choice, apache_kafka.ApacheKafka(processes).hosts)
        elif choice == "embedded":
            yield Broker(choice, start_broker(processes))
        else:
            yield Broker("running", choice)


def _best_kind():
    if containers.in_use():
        return "docker"
    return "embedded" if apache_kafka.why_unavailable() else "maven"
