import pytest

from tests.captures.erp import Erp
from tests.unit.planning.sources.follower import Follower


@pytest.fixture
def erp():
    return Erp()


@pytest.fixture
def plant(erp):
    """It has read sale 1, which is confirmed."""
    follower = Follower()
    follower.read(erp.sale(1))
    return follower
