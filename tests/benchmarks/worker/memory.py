"""The worker's and Redis's memory over a long stream on a steady book."""

import itertools
import time
from statistics import mean
from typing import NamedTuple

import psutil

from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.service.clock import move_clock
from retakt_worker.store.scripts import Keys
from tests.benchmarks.worker import books
from tests.benchmarks.worker.rig import Row, moment, rig

EVENTS = 500_000
PERIODS = 20
FLAT = 1.1
SMALL_RECORD_BYTES = 1024
MIB = 2**20


class Sample(NamedTuple):
    resident: int
    """Of the worker and its children."""
    live_bytes: int
    closed_bytes: int
    closed_orders: int


def measure(hosts, scale):
    with rig(hosts) as bench:
        path = books.plant_file(bench.folder, "steady", 'mode = "period"')
        plant, worker = read_plant(path), bench.retakt.worker(path)
        stream, samples, began = books.steady_book("steady"), [], time.perf_counter()
        for period in range(1, PERIODS + 1):
            bench.send(itertools.islice(stream, round(EVENTS * scale / PERIODS)))
            moment(lambda: bench.stored("steady") == bench.sent, "the events to be stored")
            status = move_clock(bench.redis, plant, Calendar(plant).begins(period))
            assert (status.revision, status.pending) == (period, 0)
            samples.append(_sample(bench, worker))
        rate = bench.sent / (time.perf_counter() - began)

    yield Row(f"{bench.sent:,} events written, stored, merged and planned", f"{rate:,.0f} events/s")
    yield _flat("The worker's memory over them", [sample.resident for sample in samples])
    yield _flat("Redis, less closed orders", [sample.live_bytes for sample in samples])
    record = samples[-1].closed_bytes / samples[-1].closed_orders
    yield Row(
        f"Redis, each of {samples[-1].closed_orders:,} closed orders",
        f"{record:,.0f} bytes for {books.EVENTS_AN_ORDER} events",
        f"at most {SMALL_RECORD_BYTES:,}",
        record <= SMALL_RECORD_BYTES,
    )


def _sample(bench, worker):
    parent = psutil.Process(worker.process.pid)
    resident = sum(each.memory_info().rss for each in [parent, *parent.children(recursive=True)])
    client, closed = bench.store.client, Keys.of("steady").closed
    sizes = {key: client.memory_usage(key, samples=0) or 0 for key in client.scan_iter()}
    closed_bytes = sizes.pop(closed, 0)
    return Sample(resident, sum(sizes.values()), closed_bytes, client.hlen(closed))


def _flat(work, sizes):
    """The last quarter against the second: the first is the warm-up."""
    quarter = len(sizes) // 4
    early, late = mean(sizes[quarter : 2 * quarter]), mean(sizes[-quarter:])
    measured = f"{early / MIB:,.1f} to {late / MIB:,.1f} MiB, {late / early:.2f} times"
    return Row(work, measured, f"at most {FLAT} times", late / early <= FLAT)
