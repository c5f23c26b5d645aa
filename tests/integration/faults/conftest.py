import pytest

from tests.integration.worker.conftest import rig, rig_on, shared_rig
from tests.servers.proxy import KafkaProxy

__all__ = ["rig", "rig_on", "shared_rig"]


@pytest.fixture
def proxy(rig):
    proxy = KafkaProxy(rig.kafka.hosts)
    yield proxy
    proxy.cut()
