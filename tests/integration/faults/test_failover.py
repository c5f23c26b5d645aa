"""Redis's replica becomes the master while the old one lives, and takes writes or refuses them."""

import contextlib
import signal

import pytest

from retakt_worker.demo.processes import LOOPBACK
from retakt_worker.store.redis_connection import RedisSettings
from tests.integration.worker.rig import order, runs
from tests.servers.proxy import OneAddress
from tests.servers.redis_server import RedisServer
from tests.servers.redis_topologies import Failover
from tests.servers.waiting import wait_until

NEVER_LOOKS = {"store.failover.FOLLOW_SECONDS": 3600}


def test_a_revision_that_only_the_old_master_has_keeps_its_number_to_itself(rig_on):
    rig = rig_on(Failover)
    servers, first = rig.redis_server, rig.worker()
    rig.send(order("A"))
    rig.settled()
    rig.hooks.arm("before", "commit-1-read", "hold")
    rig.send(order("B"))
    rig.hooks.wait()

    # The replica has the event but not the commit, and Kafka has nothing that would show it.
    servers.lag()
    rig.hooks.advance("before", "publish-2-send", "freeze")
    rig.hooks.wait()
    servers.fail_over()
    rig.worker()
    rig.subscriber.wait_for_revision(2)
    first.process.send_signal(signal.SIGCONT)

    wait_until(lambda: len(rig.subscriber.schedules) >= 3, "the old master's revision")
    assert rig.faults() == []
    assert [(s["epoch"], s["revision"]) for s in rig.subscriber.schedules[:3]] == [
        (1, 1),
        (2, 2),
        (1, 2),
    ]


@pytest.mark.parametrize("old_master", ["is read-only", "still takes writes"])
def test_behind_one_address_a_worker_leaves_the_old_master(rig, old_master):
    new, old = rig.redis_server, RedisServer(rig.processes, "repl-diskless-sync-delay 0")
    new.client.replicaof(LOOPBACK, old.port)
    wait_until(lambda: new.client.info()["master_link_status"] == "up", "the replica")
    ports = [old.port]
    with contextlib.closing(OneAddress(lambda: ports[-1])) as address:
        redis = RedisSettings(f"redis://{LOOPBACK}:{address.port}")
        # A refused write must be enough.
        constants = NEVER_LOOKS if old_master == "is read-only" else {}
        worker = rig.worker(redis=redis, constants=constants)
        rig.send(order("A"))
        rig.subscriber.wait_for_revision(1)

        new.client.replicaof("NO", "ONE")
        ports.append(new.port)
        if old_master == "is read-only":
            old.client.replicaof(LOOPBACK, new.port)
        rig.send(order("B"))

        assert rig.faults() == []
        assert (rig.status().epoch > 1, set(runs(rig.settled()))) == (True, {"A", "B"})
        worker.wait_ready()
