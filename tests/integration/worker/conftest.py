import pytest

from tests.integration.worker.rig import open_rig


def _open(broker):
    if not broker.real:
        pytest.skip("needs real Kafka: Docker, or Java 17 and Maven")
    return open_rig(broker.hosts)


@pytest.fixture
def rig(broker):
    with _open(broker) as rig:
        yield rig


@pytest.fixture(scope="module")
def shared_rig(broker):
    """For tests that can share a worker, whose start takes seconds."""
    with _open(broker) as rig:
        yield rig
