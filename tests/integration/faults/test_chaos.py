"""Seeded random faults under a steady stream of events. `make chaos` injects 300 of them."""

import contextlib
import os
import shutil
import time

import pytest

from tests.integration.faults.chaos import FAULTS, Chaos
from tests.servers.proxy import KafkaProxy, OneAddress
from tests.servers.redis_topologies import Failover

COUNT = int(os.environ.get("RETAKT_TEST_CHAOS_FAULTS", 5))
SEED = int(os.environ.get("RETAKT_TEST_CHAOS_SEED", 1))


@pytest.mark.timeout(20 * COUNT + 600)
def test_random_faults_break_no_promise(rig_on, tmp_path):
    rig, began = rig_on(Failover, dispatch=True), time.monotonic()
    with contextlib.ExitStack() as stack:
        proxy, address = (
            KafkaProxy(rig.kafka.hosts),
            OneAddress(lambda: rig.redis_server.master.port),
        )
        stack.callback(proxy.cut)
        stack.callback(address.close)
        stack.callback(keep_logs, rig, tmp_path)
        chaos, deck = Chaos(rig, proxy, address, SEED), []
        for worker in chaos.workers:
            worker.wait_ready()
        while chaos.injected.total() < COUNT:
            deck = deck or chaos.rng.sample(FAULTS, len(FAULTS))
            print(f"{time.strftime('%X')} {chaos.injected.total() + 1} {deck[-1].__name__}")
            chaos.inject(deck.pop())
        found = rig.faults()

    history, schedules = rig.history, rig.subscriber.schedules
    print(f"seed {SEED}, {time.monotonic() - began:.0f} s: {dict(chaos.injected)}")
    print(f"faults injected: {chaos.injected.total()}")
    print(f"events sent: {len(history.events) + len(history.garbage)}")
    print(f"events lost: {sum(fault.startswith('lost') for fault in found)}")
    print(f"revisions: {len({(s['plant'], s['epoch'], s['revision']) for s in schedules})}")
    print(f"numbers with two contents: {sum('two contents' in fault for fault in found)}")
    print(f"dispatch records: {len(rig.subscriber.dispatch)}")
    print(f"wrong dispatch rows: {sum('dispatch row' in fault for fault in found)}")
    assert not found, "\n".join([*found, f"The logs are in {tmp_path}"])


def keep_logs(rig, folder):
    """A long run cannot be repeated step by step, so what it leaves must explain it."""
    for child in rig.processes.children:
        shutil.copy(child.log_file, folder)
    received = (record.value.rstrip(b";") for record in rig.subscriber.records)
    (folder / "received").write_bytes(b"\n".join(received))
