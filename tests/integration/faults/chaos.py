"""The kinds of fault. One that returns False found nothing to strike, and is not counted."""

import contextlib
import random
import signal
from collections import Counter
from dataclasses import replace

from aiokafka.admin import NewPartitions

from retakt_worker.demo.processes import LOOPBACK
from retakt_worker.errors import UserError
from retakt_worker.operations import backups
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings, reconnect
from retakt_worker.store.scripts import Keys
from retakt_worker.store.status import to_ms
from tests.integration.faults.hooks import STEPS
from tests.integration.faults.traffic import PLANTS, Traffic
from tests.integration.worker.rig import noon
from tests.servers import clients
from tests.servers.background import run

FAULTS = []


def fault(method):
    FAULTS.append(method)
    return method


class Chaos:
    """The seed fixes the sequence of faults; where each one lands is up to the scheduler.

    One worker finds Redis through the sentinel, and the other behind `address`.
    """

    def __init__(self, rig, proxy, address, seed):
        self.rig, self.proxy, self.servers = rig, proxy, rig.redis_server
        self.rng, self.traffic, self.injected = random.Random(seed), Traffic(rig, seed), Counter()
        self.go_on = self.traffic.go_on
        self.ways_in = [rig.redis, RedisSettings(f"redis://{LOOPBACK}:{address.port}")]
        self.backups, self.partitions = {}, Counter()
        for plant in PLANTS:
            rig.plant(plant)
        self.workers = [self.start(number) for number in range(2)]

    def start(self, number):
        kafka = replace(self.rig.kafka, hosts=self.proxy.hosts)
        return self.rig.worker(kafka=kafka, redis=self.ways_in[number], wait=False)

    def inject(self, fault):
        if fault(self) is not False:
            self.injected[fault.__name__.replace("_", " ")] += 1
        for number, worker in enumerate(self.workers):
            if (status := worker.process.poll()) is not None:
                assert status in (0, -signal.SIGKILL), worker.log[-3000:]
                self.workers[number] = self.start(number)
        # Half of the faults strike workers that are planning again, and half while they recover.
        if self.rng.random() < 0.5:
            latest = self.traffic.latest_revisions()
            self.go_on(10, until=lambda: self.traffic.latest_revisions() != latest)
        self.go_on(self.rng.uniform(0.2, 1.5))

    # Workers

    def at_a_step(self, action):
        """Returns the process id of the worker that met it."""
        hooks = self.rig.hooks
        hooks.arm(self.rng.choice(["before", "after"]), self.rng.choice(STEPS), action)
        self.go_on(10, until=hooks.fired)
        fired = hooks.fired()
        hooks.release()
        return fired or False

    @fault
    def kill_at_a_step(self):
        fired = self.at_a_step("kill")
        self.go_on(0.3)
        return fired

    @fault
    def error_at_a_step(self):
        return self.at_a_step("error")

    @fault
    def freeze_at_a_step(self):
        """For longer than its leases last, so that what it then sends comes late."""
        fired = self.at_a_step("freeze")
        self.go_on(4 if fired else 0.3)
        self.thaw()
        return fired

    @fault
    def freeze_worker(self):
        self.rng.choice(self.workers).process.send_signal(signal.SIGSTOP)
        self.go_on(4)
        self.thaw()

    def thaw(self):
        for worker in self.workers:
            worker.process.send_signal(signal.SIGCONT)

    @fault
    def kill_worker(self):
        self.rng.choice(self.workers).kill()

    @fault
    def stop_worker(self):
        worker = self.rng.choice(self.workers)
        self.go_on(60, until=lambda: worker.get("/healthz")[0])
        assert worker.stop(grace=30) == 0, worker.log[-3000:]

    # Redis

    @fault
    def kill_redis(self):
        master = self.servers.master
        master.kill()
        self.go_on(1)
        master.start()

    @fault
    def fill_redis(self):
        self.servers.master.client.config_set("maxmemory", 1)
        self.go_on(1.5)
        self.servers.master.client.config_set("maxmemory", 0)

    @fault
    def empty_redis(self):
        # The manual clock stands for time, which does not go back with the store.
        swap = self.servers.master.client.pipeline().flushall()
        for plant in PLANTS:
            swap.hset(Keys.of(plant).meta, "clock", to_ms(noon(self.traffic.period)))
        swap.execute()

    @fault
    def restore_backup(self):
        """Loads the one that this fault took last time, and takes the next."""
        plant = self.rng.choice(PLANTS)
        earlier = self.backups.get(plant)
        with contextlib.suppress(UserError):  # The plant is catching up.
            self.backups[plant] = run(backups.take_backup(self.rig.redis, plant))
        if earlier:
            run(backups.restore(self.rig.redis, earlier, force=True, accept_loss=False))
        return bool(earlier)

    @fault
    def lock_out_one_plant(self):
        """As when its shard is down, for longer than ingest waits for one plant."""
        client = self.servers.master.client
        client.execute_command("ACL SETUSER default resetkeys", f"~retakt:{{{PLANTS[1]}}}:*")
        self.go_on(5)
        client.execute_command("ACL SETUSER default allkeys")

    @fault
    def planned_failover(self):
        """The old master takes writes for some more seconds, and is then made a replica."""
        self.servers.lag() if self.rng.random() < 0.5 else self.servers.wait_for_replica()
        with self.failing_over():
            old = self.switch()
            self.go_on(self.rng.uniform(0, 3), periods=False)
            self.servers.demote(old)

    @fault
    def crash_and_failover(self):
        self.servers.lag()
        with self.failing_over():
            self.go_on(1, periods=False)
            self.servers.master.kill()
            old = self.switch()
            old.start()
            self.servers.demote(old)

    def switch(self):
        def wait(until):
            assert self.go_on(90, until, periods=False), "the sentinel did not fail over"

        old = self.servers.fail_over(wait)
        run(reconnect(self.rig.client))
        return old

    @contextlib.contextmanager
    def failing_over(self):
        """No period begins meanwhile, since the manual clock is itself in the store."""
        yield

        def is_over():
            with contextlib.suppress(*REDIS_ERRORS):
                return all(self.rig.status(plant).audited for plant in PLANTS)

        self.go_on(20, is_over, periods=False)

    # Kafka

    @fault
    def cut_kafka(self):
        self.proxy.cut()
        self.go_on(self.rng.uniform(1, 4))
        self.proxy.restore()

    @fault
    def freeze_kafka(self):
        self.proxy.freeze()
        self.go_on(self.rng.uniform(1, 4))
        self.proxy.restore()

    @fault
    def add_partitions(self):
        topics = self.rig.kafka.topics
        topic = self.rng.choice([topics.schedule, topics.schedule, topics.created, topics.dispatch])
        self.partitions[topic] += 1
        more = {topic: NewPartitions(3 + self.partitions[topic])}
        clients.administer(self.rig.kafka, lambda admin: admin.create_partitions(more))

    @fault
    def unparsable_batch(self):
        self.rig.send_garbage(header=clients.RawName(b"gr\xf6\xdfe"))

    @fault
    def oversized_dead_letter(self):
        self.rig.send_garbage(padding=1_048_400)

    @fault
    def stale_dispatch_rows(self):
        """Some that were sent long ago arrive again."""
        sent = self.rig.subscriber.dispatch
        some = self.rng.sample(range(len(sent)), min(5, len(sent)))
        place = {"topic": self.rig.kafka.topics.dispatch, "partition": 0}
        self.rig.producer.send_records(
            place | {"key": sent[n].key, "value": sent[n].value} for n in some
        )
        return bool(some)

    @fault
    def quiet_periods(self):
        self.go_on(1, events=False)
        for _ in range(2):
            self.traffic.begin_period()
            self.go_on(0.5, events=False)
