"""Replication, which one test broker cannot show."""

import pytest

from retakt_worker.stream.kafka_connection import Topics
from retakt_worker.stream.topic_settings import differences, settings_for


@pytest.mark.parametrize(("replicas", "in_sync"), [(1, "1"), (2, "1"), (3, "2")])
def test_a_new_topic_can_always_spare_one_replica(replicas, in_sync):
    assert settings_for(Topics(), "orders.created", replicas)["min.insync.replicas"] == in_sync


@pytest.mark.parametrize(
    ("in_sync", "replicas", "brokers", "named"),
    [
        ("2", 3, 5, []),
        ("1", 1, 1, []),
        ("1", 3, 3, ["min.insync.replicas=1"]),
        ("1", 1, 3, ["a replication factor of 1"]),
    ],
)
def test_less_replication_than_the_brokers_allow_is_named(in_sync, replicas, brokers, named):
    found = {"min.insync.replicas": in_sync}
    harms = differences(Topics(), "schedule.updated", found, replicas, brokers)
    assert [harm.partition(",")[0] for harm in harms] == named
