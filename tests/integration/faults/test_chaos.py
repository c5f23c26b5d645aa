"""Seeded random faults under a steady stream of events. `make chaos` runs it for long."""

import contextlib
import os
import random
import signal
import time
from collections import Counter
from dataclasses import replace

import pytest

from retakt_worker.store.redis_connection import REDIS_ERRORS
from retakt_worker.store.scripts import Keys
from retakt_worker.store.status import to_ms
from tests.integration.faults.hooks import STEPS
from tests.integration.worker.rig import event, noon, order
from tests.servers.proxy import KafkaProxy

SECONDS = float(os.environ.get("RETAKT_TEST_CHAOS_SECONDS", 20))
SEED = int(os.environ.get("RETAKT_TEST_CHAOS_SEED", 1))
PLANTS = ("north", "south")
PERIOD_SECONDS = 4


class Chaos:
    """The seed fixes the sequence of faults; where each one lands is up to the scheduler."""

    def __init__(self, rig, proxy):
        self.rig, self.proxy, self.injected = rig, proxy, Counter()
        self.faults, self.traffic = random.Random(SEED), random.Random(SEED)
        self.period, self.versions, self.next_period = 0, {}, 0
        for plant in PLANTS:
            rig.plant(plant)
        self.workers = [self.start() for _ in range(2)]

    def start(self):
        return self.rig.worker(kafka=replace(self.rig.kafka, hosts=self.proxy.hosts), wait=False)

    def go_on(self, seconds, until=lambda: False):
        """Send events and let periods pass."""
        end = time.monotonic() + seconds
        while time.monotonic() < end and not until():
            self.send()
            if time.monotonic() > self.next_period:
                with contextlib.suppress(*REDIS_ERRORS):
                    for plant in PLANTS:
                        self.rig.jump(self.period + 1, plant)
                    self.period += 1
                    self.next_period = time.monotonic() + PERIOD_SECONDS
            time.sleep(0.1)

    def send(self):
        rng, kind = self.traffic, self.traffic.random()
        recent = list(self.versions)[-40:]
        if kind < 0.1:
            self.rig.send_garbage()
        elif kind < 0.7 or not recent:
            plant, name = rng.choice(PLANTS), f"O{len(self.rig.history.events)}"
            self.versions[plant, name] = 1
            self.rig.send(order(name, 1, self.period + rng.randint(2, 8), plant))
        else:
            plant, name = key = rng.choice(recent)
            version = self.versions[key] = self.versions[key] + 1
            about = {"order_id": name, "version": version}
            if kind < 0.9:
                self.rig.send(event("modified", plant, **about, quantity=version))
            else:
                self.rig.send(event("cancelled", plant, **about))
                del self.versions[key]

    def inject(self, fault):
        if fault(self) is not False:
            self.injected[fault.__name__.replace("_", " ")] += 1
        for number, worker in enumerate(self.workers):
            if (status := worker.process.poll()) is not None:
                assert status in (0, -signal.SIGKILL), worker.log[-3000:]
                self.workers[number] = self.start()
        self.go_on(self.faults.uniform(0.5, 3))

    def at_a_step(self, action):
        hooks = self.rig.hooks
        hooks.arm(self.faults.choice(["before", "after"]), self.faults.choice(STEPS), action)
        self.go_on(10, until=hooks.fired)
        fired = hooks.fired()
        hooks.release()
        return bool(fired)

    def kill_at_a_step(self):
        fired = self.at_a_step("kill")
        self.go_on(0.3)
        return fired

    def error_at_a_step(self):
        return self.at_a_step("error")

    def kill_worker(self):
        self.faults.choice(self.workers).kill()

    def stop_worker(self):
        worker = self.faults.choice(self.workers)
        self.go_on(60, until=lambda: worker.get("/healthz")[0])
        assert worker.stop(grace=30) == 0, worker.log[-3000:]

    def freeze_worker(self):
        process = self.faults.choice(self.workers).process
        process.send_signal(signal.SIGSTOP)
        self.go_on(4)
        process.send_signal(signal.SIGCONT)

    def kill_redis(self):
        self.rig.redis_server.kill()
        self.go_on(1)
        self.rig.redis_server.start()

    def fill_redis(self):
        self.rig.redis_server.client.config_set("maxmemory", 1)
        self.go_on(1.5)
        self.rig.redis_server.client.config_set("maxmemory", 0)

    def empty_redis(self):
        # The manual clock stands for time, which does not go back with the store.
        swap = self.rig.redis_server.client.pipeline().flushall()
        for plant in PLANTS:
            swap.hset(Keys.of(plant).meta, "clock", to_ms(self.rig.status(plant).clock or noon(0)))
        swap.execute()

    def cut_kafka(self):
        self.proxy.cut()
        self.go_on(self.faults.uniform(1, 4))
        self.proxy.restore()

    def freeze_kafka(self):
        self.proxy.freeze()
        self.go_on(self.faults.uniform(1, 4))
        self.proxy.restore()


FAULTS = [
    Chaos.kill_at_a_step,
    Chaos.error_at_a_step,
    Chaos.kill_worker,
    Chaos.stop_worker,
    Chaos.freeze_worker,
    Chaos.kill_redis,
    Chaos.fill_redis,
    Chaos.empty_redis,
    Chaos.cut_kafka,
    Chaos.freeze_kafka,
]


@pytest.mark.timeout(SECONDS + 600)
def test_random_faults_break_no_promise(rig):
    proxy = KafkaProxy(rig.kafka.hosts)
    try:
        chaos = Chaos(rig, proxy)
        for worker in chaos.workers:
            worker.wait_ready()
        end, deck = time.monotonic() + SECONDS, []
        while time.monotonic() < end:
            deck = deck or chaos.faults.sample(FAULTS, len(FAULTS))
            chaos.inject(deck.pop())
        found = rig.faults()
    finally:
        proxy.cut()

    history, schedules = rig.history, rig.subscriber.schedules
    print(f"seed {SEED}, {SECONDS:g} s: {dict(chaos.injected)}")
    print(f"faults injected: {chaos.injected.total()}")
    print(f"events sent: {len(history.events) + len(history.garbage)}")
    print(f"events lost: {sum(fault.startswith('lost') for fault in found)}")
    print(f"revisions: {len({(s['plant'], s['epoch'], s['revision']) for s in schedules})}")
    assert not found, "\n".join(found)
