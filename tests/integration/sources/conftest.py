import pytest

from tests.integration.sources.sites import delete_topics
from tests.integration.worker.conftest import shared_rig

__all__ = ["shared_rig"]


@pytest.fixture(scope="module")
def rig(shared_rig):
    """One for each module, with the topics of its sources."""
    yield shared_rig
    delete_topics(shared_rig)
