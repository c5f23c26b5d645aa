"""Many plants over a few workers."""

import contextlib
import time
from collections import defaultdict

from tests.benchmarks.worker import books
from tests.benchmarks.worker.rig import Row, metric, moment, rig
from tests.servers.clients import Subscriber

PLANTS = 50
WORKERS = 3
ROUNDS = 5
ORDERS_A_ROUND = 20


def measure(hosts, scale):
    plants = [f"plant-{n}" for n in range(PLANTS)]
    with rig(hosts) as bench, contextlib.closing(Subscriber(bench.kafka)) as subscriber:
        files = [books.plant_file(bench.folder, plant, "quiet_seconds = 0.5") for plant in plants]
        workers = [bench.retakt.worker(*files, clock="wall", wait=False) for _ in range(WORKERS)]
        for worker in workers:
            worker.wait_ready()
        rounds = range(max(2, round(ROUNDS * scale)))
        seconds = [_round(bench, subscriber, plants, number) for number in rounds]
        solves = [round(metric(worker, "retakt_solve_seconds_count")) for worker in workers]

    revisions = defaultdict(dict)
    one_content = True
    for schedule in subscriber.schedules:
        key = schedule["epoch"], schedule["revision"]
        one_content &= revisions[schedule["plant"]].setdefault(key, schedule) == schedule
    gapless = all(
        set(keys) == {(1, n + 1) for n in range(len(keys))} for keys in revisions.values()
    )
    published = sum(map(len, revisions.values()))
    yield Row(
        f"{PLANTS} plants over {WORKERS} workers",
        f"{' + '.join(map(str, solves))} re-solves for {published} revisions"
        + ("" if one_content and gapless else ", with a gap or two contents"),
        "each planned by one at a time",
        sum(solves) == published and one_content and gapless,
    )
    yield Row(f"All {PLANTS} get events at once", f"all published within {max(seconds[1:]):.1f} s")


def _round(bench, subscriber, plants, number):
    orders = range(number * ORDERS_A_ROUND, (number + 1) * ORDERS_A_ROUND)

    def all_published():
        whole = (each for each in subscriber.schedules if len(each["orders"]) == orders.stop)
        return {schedule["plant"] for schedule in whole} == set(plants)

    began = time.perf_counter()
    bench.send(books.created(plant, n, days=5 + n % 30) for n in orders for plant in plants)
    return moment(all_published, "every plant's schedule") - began
