"""From the last event of a burst to the schedule at a subscriber."""

import contextlib
import statistics
import time

from tests.benchmarks.worker import books
from tests.benchmarks.worker.rig import Row, moment, rig
from tests.servers.clients import Subscriber

ORDERS = 800
BURSTS = 15
BURST = 20
QUIET_SECONDS = 1


def measure(hosts, scale):
    with rig(hosts) as bench, contextlib.closing(Subscriber(bench.kafka)) as subscriber:
        plant = books.plant_file(bench.folder, "quick", f"quiet_seconds = {QUIET_SECONDS}")
        bench.retakt.worker(plant, clock="wall")
        bench.send(books.created("quick", n, days=5 + n % 30) for n in range(ORDERS))
        subscriber.wait_for_schedule(lambda schedule: len(schedule["orders"]) == ORDERS)
        versions = range(2, 2 + max(3, round(BURSTS * scale)))
        extras = [_extra_seconds(bench, subscriber, version) for version in versions]
    yield Row(
        f"Last event to schedule, beyond the quiet time and the solve ({ORDERS} orders)",
        f"median {statistics.median(extras):.2f} s, worst of {len(extras)} {max(extras):.2f} s",
        "at most 0.5 s",
        max(extras) <= 0.5,
    )


def _extra_seconds(bench, subscriber, version):
    def covered():
        orders = subscriber.schedules[-1]["orders"]
        return sum(order["version"] == version for order in orders) == BURST

    burst = [
        books.event("modified", "quick", n, version, quantity=20 + version) for n in range(BURST)
    ]
    sent = time.perf_counter()
    bench.send(burst)
    seconds = moment(covered, "the schedule") - sent
    return seconds - QUIET_SECONDS - subscriber.schedules[-1]["solve"]["seconds"]
