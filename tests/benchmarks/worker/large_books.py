"""From one changed order to its revision, on large books, beside the first release."""

import contextlib
import gzip
import json
import os
import re
import statistics
import time
from pathlib import Path
from typing import NamedTuple

import confluent_kafka
import psutil

from tests.benchmarks.solver.isolation import ROOT, checked_out_release
from tests.benchmarks.worker.rig import Row, rig

CASE = ROOT / "tests" / "cases" / "paper-x10"
FIRST_DAY = "2027-01-04"
QUIET_SECONDS = 1
CHANGES = {1: 9, 10: 5}
"""By how many times the case is copied."""
_HEAD = re.compile(rb'"part":(\d+),"parts":(\d+)')


class Figures(NamedTuple):
    orders: int
    around: list[float]
    """Seconds beyond the quiet time and the solve."""
    solves: list[float]
    proven: bool
    mebibytes: float

    @property
    def whole(self):
        return [a + b for a, b in zip(self.around, self.solves, strict=True)]


def measure(hosts, scale):
    ours, theirs = (_figures(hosts, 1, scale, release) for release in (False, True))
    yield Row(
        f"One change to its revision, beyond the quiet time and the solve ({ours.orders:,} orders)",
        f"{_spread(ours.around)}; the first release: {_spread(theirs.around)}",
        "median under 0.3 s",
        statistics.median(ours.around) < 0.3,
    )
    ours, theirs = (_figures(hosts, 10, scale, release) for release in (False, True))
    yield Row(
        f"One change to its revision, with the solve ({ours.orders:,} orders)",
        f"{_spread(ours.whole)}, of which {statistics.median(ours.solves):.2f} s is the solve, "
        f"{'proven' if ours.proven else 'not proven'}; the first release: {_spread(theirs.whole)}",
        "proven, median under 5 s",
        ours.proven and statistics.median(ours.whole) < 5,
    )
    yield Row(
        "The peak memory of that worker plus that of its solver",
        f"{ours.mebibytes:,.0f} MiB; the first release: {theirs.mebibytes:,.0f} MiB",
        "under 1,024 MiB",
        ours.mebibytes < 1024,
    )


def _spread(seconds):
    return (
        f"median {statistics.median(seconds):.2f} s, worst of {len(seconds)} {max(seconds):.2f} s"
    )


def _figures(hosts, copies, scale, release):
    """The first plan takes effect, and then the case's later events come one at a time."""
    first, later = _events(copies)
    packages = (checked_out_release() / name for name in ("schemas", "solver", "worker"))
    env = {"PYTHONPATH": os.pathsep.join(map(str, packages))} if release else {}
    with rig(hosts) as bench, contextlib.closing(_subscriber(bench.kafka)) as subscriber:
        plant = _plant_file(bench.folder, copies)
        bench.send(first)
        worker = bench.retakt.worker(plant, env=env)
        while (orders := _next_revision(subscriber)[1]) < len(first):
            continue
        bench.retakt.run("clock", plant, f"{FIRST_DAY}T12:00:00", env=env)
        around, solves = [], []
        for event in later[: max(2, round(CHANGES[copies] * scale))]:
            time.sleep(1)
            sent = time.perf_counter()
            bench.send([event])
            arrived, _, solve = _next_revision(subscriber, event["data"])
            around.append(arrived - sent - QUIET_SECONDS - solve["seconds"])
            solves.append(solve)
        proven = all(solve["status"] == "optimal" for solve in solves)
        seconds = [solve["seconds"] for solve in solves]
        return Figures(orders, around, seconds, proven, _peak_mebibytes(worker.process.pid))


def _events(copies):
    with gzip.open(CASE / "events.jsonl.gz") as lines:
        events = list(map(json.loads, lines))

    def copy(event, number):
        data = event["data"] | {"order_id": f"{event['data']['order_id']}/{number}"}
        return event | {"id": f"{event['id']}/{number}", "data": data}

    first = [copy(e, number) for number in range(copies) for e in events if e["time"] < FIRST_DAY]
    changes = (e for e in events if e["time"] >= FIRST_DAY and "cancelled" not in e["type"])
    return first, [copy(event, 0) for event in changes]


def _plant_file(folder, copies):
    text = (CASE / "plant.toml").read_text()
    text = re.sub(r"machines = (\d+)", lambda found: f"machines = {int(found[1]) * copies}", text)
    path = folder / "plant.toml"
    path.write_text(f"{text}\n[debounce]\nquiet_seconds = {QUIET_SECONDS}\n")
    return path


def _subscriber(kafka):
    settings = {"bootstrap.servers": kafka.hosts, "group.id": "benchmark", "fetch.wait.max.ms": 20}
    consumer = confluent_kafka.Consumer(settings | {"enable.auto.commit": False})
    topic = kafka.topics.schedule
    partitions = consumer.list_topics(topic, timeout=60).topics[topic].partitions
    consumer.assign([confluent_kafka.TopicPartition(topic, number, 0) for number in partitions])
    return consumer


def _next_revision(subscriber, change=None):
    """When its last part came, the number of its orders, and its `solve`.

    With `change`, it is the next revision that has that version of that order.
    """
    parts = []
    while True:
        record = subscriber.poll(600)
        if record is None:
            raise TimeoutError("waited 600 s for a revision")
        parts.append(record.value())
        part, count = _HEAD.search(parts[-1]).groups()
        if part == count:
            arrived, orders, wanted = time.perf_counter(), 0, change is None
            for data in (json.loads(text)["data"] for text in parts):
                orders += len(data["orders"])
                wanted = wanted or any(_is(order, change) for order in data["orders"])
            if wanted:
                return arrived, orders, data["solve"]
            parts = []


def _is(order, change):
    return (order["order_id"], order["version"]) == (change["order_id"], change["version"])


def _peak_mebibytes(pid):
    """On Linux. The two peaks need not fall together, so this is an upper bound."""
    processes = [pid, *(child.pid for child in psutil.Process(pid).children(recursive=True))]
    statuses = (Path(f"/proc/{each}/status").read_text() for each in processes)
    return sum(int(status.split("VmHWM:")[1].split()[0]) for status in statuses) / 2**10
