"""Redis is down or takes no writes. The worker waits, says why, and recovers by itself."""

import pytest

from tests.integration.worker.rig import order
from tests.servers.ports import reserve_port
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("redis-faults")


@pytest.fixture(scope="module")
def worker(shared_rig):
    shared_rig.redis_server.stop()
    worker = shared_rig.worker(wait=False)
    worker.wait_until(lambda: "Waiting: Redis" in worker.log, timeout=120)
    shared_rig.redis_server.start()
    return worker


FAULTS = {
    "killed": (lambda server: server.kill(), lambda server: server.start(), "Redis at"),
    "out of memory": (
        lambda server: server.client.config_set("maxmemory", 1),
        lambda server: server.client.config_set("maxmemory", 0),
        "maxmemory",
    ),
    "read-only": (
        lambda server: server.client.replicaof("127.0.0.1", reserve_port()),
        lambda server: server.client.replicaof("NO", "ONE"),
        "read only",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_no_order_is_lost_and_the_epoch_stays_when_redis_was(shared_rig, worker, fault):
    rig, (begin, end, cause) = shared_rig, FAULTS[fault]
    worker.wait_ready()
    rig.hooks.arm("before", "commit-3-commit", "hold")
    rig.send(order(f"before {fault}"))
    rig.hooks.wait()
    told = len(worker.log)

    begin(rig.redis_server)
    rig.hooks.release()
    rig.send(order(f"while {fault}"))

    wait_until(lambda: cause in worker.log[told:], "the cause in the log")
    wait_until(lambda: 'retakt_dependency_up{name="redis"} 0' in worker.get("/metrics")[1])
    wait_until(lambda: worker.get("/readyz")[0] == 503, "the worker to be unready")
    assert worker.get("/healthz")[0] == 200
    end(rig.redis_server)
    assert rig.faults() == []
    assert rig.status().epoch == 1
    worker.wait_ready()
