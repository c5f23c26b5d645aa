"""Whatever order the topics are read in, the orders are those that SQL finds in the tables."""

import random

import pytest

from tests.captures import PLANT
from tests.captures.random_tables import SOURCE, history
from tests.unit.planning.sources.follower import Follower


@pytest.mark.parametrize("seed", range(25))
def test_any_interleaving_of_partitions_gives_the_orders_of_the_final_tables(seed):
    chance = random.Random(seed)
    logs, expected = history(chance)
    turns = [log for log in logs for _ in log]
    if seed % 3:
        chance.shuffle(turns)
    plant = Follower(PLANT.format(prefix="erp") + SOURCE)
    plant.read(*(log.pop(0) for log in turns), at_once=chance.choice([1, 7, 500]))
    assert plant.open_orders == expected
    assert not +plant.joined.counts
