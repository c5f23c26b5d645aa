"""Ingest that makes no progress is unhealthy, however busy it looks."""

import re

from tests.integration.worker.rig import order, runs
from tests.servers.waiting import wait_until


def stalled_seconds(worker):
    return float(
        re.search(r"^retakt_ingest_stalled_seconds (.*)", worker.get("/metrics")[1], re.M)[1]
    )


def test_a_consumer_that_crashes_at_one_record_again_and_again_fails_the_probe(rig):
    worker = rig.worker(
        constants={"service.health.STALL_SECONDS": 4, "service.worker._LAG_SECONDS": 0.5}
    )
    rig.hooks.spoil_ingest(True)

    rig.send(order("A"))

    def is_reported():
        return "ingest" in worker.get("/healthz")[1] and stalled_seconds(worker) > 4

    wait_until(is_reported, "the stall to be reported")
    assert "The consumer crashed" in worker.log
    rig.hooks.spoil_ingest(False)
    assert "A" in runs(rig.settled())
    wait_until(lambda: worker.get("/healthz")[0] == 200 and stalled_seconds(worker) < 4, "health")
