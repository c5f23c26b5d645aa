"""One plant's shard is down, or its inbox is full. The other plants and the readers go on."""

import json
import signal

from retakt_worker.store.redis_connection import RedisSettings
from tests.integration.worker.rig import order, runs
from tests.servers.redis_topologies import Cluster
from tests.servers.waiting import wait_until


def holds(rig, plant, *names):
    return rig.subscriber.wait_for_schedule(
        lambda data: data["plant"] == plant and set(runs(data)) == set(names)
    )


def test_a_shard_that_hangs_is_down_or_fails_over_concerns_only_its_own_plant(rig_on):
    rig = rig_on(Cluster)
    up, down = "b", "c"  # slots 3300 and 7365
    shard = rig.redis_server.nodes[1]
    rig.plant(down), rig.plant(up)
    worker = rig.worker(lease=10, env={"RETAKT_LOG_LEVEL": "debug"})
    rig.send(order("A", plant=up), order("A", plant=down))
    assert rig.faults() == []
    assert "Set cluster-require-full-coverage no" in worker.log
    for node in rig.redis_server.nodes:
        node.client.config_set("cluster-require-full-coverage", "no")
    last_plan = rig.settled(down)
    # The worker copies a plan unasked: its first reader comes only when the shard is down.
    wait_until(lambda: f"Holding revision 1 of {down} " in worker.log, "the copy")

    shard.child.process.send_signal(signal.SIGSTOP)
    wait_until(lambda: "its store cannot be used" in worker.log, "the plant to be paused")
    rig.send(order("B", plant=down), order("B", plant=up))

    holds(rig, up, "A", "B")
    assert f'retakt_plant_ingest_paused{{plant="{down}"}} 1' in worker.get("/metrics")[1]
    assert worker.get("/readyz")[0] == worker.get("/healthz")[0] == 200
    assert json.loads(worker.get(f"/api/v1/plants/{down}/schedule")[1]) == last_plan
    for route in ("", f"/{down}", f"/{down}/dispatch", f"/{down}/orders/A", f"/{up}/orders/B"):
        assert worker.get(f"/api/v1/plants{route}")[0] == 200, route

    # A worker that starts meanwhile does not wait for the shard either.
    shard.kill()
    worker.stop()
    worker = rig.worker(lease=10)
    rig.send(order("C", plant=down), order("C", plant=up))
    holds(rig, up, "A", "B", "C")
    assert worker.get(f"/api/v1/plants/{up}/schedule")[0] == 200

    shard.start()
    assert holds(rig, down, "A", "B", "C")["epoch"] == 1
    assert rig.faults() == []
    assert f'retakt_plant_ingest_paused{{plant="{down}"}} 0' in worker.get("/metrics")[1]
    alone = RedisSettings(rig.redis_server.nodes[0].url)
    refused = rig.retakt.run("status", rig.files[down], redis=alone, check=False)
    assert "use a redis+cluster:// URL" in refused.stderr

    rig.redis_server.fail_over(shard)
    rig.send(order("D", plant=down), order("D", plant=up))
    assert holds(rig, down, *"ABCD")["epoch"] > holds(rig, up, *"ABCD")["epoch"] == 1
    assert rig.faults() == []


def test_a_full_inbox_stops_only_its_own_plant(rig):
    rig.plant("full"), rig.plant("shop")
    worker = rig.worker(lease=20, constants={"store.plant_store.MAX_INBOX_BYTES": 100})
    rig.hooks.arm("before", "commit-1-read", "hold")
    rig.send(order("A", plant="full"))
    rig.hooks.wait()

    rig.send(order("B", plant="full"))
    wait_until(lambda: "its inbox is full" in worker.log, "the plant to be paused")
    rig.send(order("C", plant="full"), order("D"))

    holds(rig, "shop", "D")
    assert rig.status("full").pending == 1
    assert "its inbox is full" in json.loads(worker.get("/api/v1/plants/full")[1])["fault"]
    rig.hooks.release()
    assert holds(rig, "full", "A", "B", "C")["epoch"] == 1
    assert rig.faults() == []
