"""Prints a Markdown table. docs/benchmarks.md has the method."""

import contextlib
import itertools
import os
import signal
import statistics
import time
from typing import NamedTuple

import click
import confluent_kafka
import psutil

from retakt_worker.store.scripts import Keys
from tests.benchmarks.snapshot import tables
from tests.benchmarks.worker import books
from tests.benchmarks.worker.rig import Row, rig
from tests.servers import clients
from tests.servers.broker import shared_broker
from tests.servers.waiting import wait_until

ROWS, OPEN_ROWS, EVENTS = 1_000_000, 20_000, 200_000
RE_SOLVES = 5
SAME = 1.25
MIB = 2**20
RESULTS = {None: "", True: "met", False: "**missed**"}


class Speed(NamedTuple):
    rate: float
    cpu: float
    """The worker's and Redis's, in microseconds for each record."""

    def text(self, unit):
        return f"{self.rate:,.0f} {unit}/s, {self.cpu:.0f} µs of CPU each"


class Outcome(NamedTuple):
    speed: Speed
    re_solve: float
    worker_bytes: int
    redis_bytes: int


class Site:
    """A worker whose plant follows the two tables, and is planned only when asked."""

    def __init__(self, bench):
        self._bench, self.prefix = bench, bench.kafka.group
        path = books.plant_file(bench.folder, "erp", 'mode = "period"', machines=1000)
        tables.add_source(path, self.prefix)
        # The lease must outlast the pause in `read`.
        self.worker = bench.retakt.worker(path, "--lease-seconds", 300)
        self._producer = confluent_kafka.Producer(
            {"bootstrap.servers": bench.kafka.hosts, "compression.type": "lz4", "linger.ms": 50}
        )

    def read(self, send):
        """The worker is paused while the backlog is written, so that the producer sets no pace."""
        bench, before = self._bench, self._bench.sent
        self.worker.process.send_signal(signal.SIGSTOP)
        send()
        self.worker.process.send_signal(signal.SIGCONT)
        self._until(lambda _: bench.stored("erp") > before)
        began, cpu = time.perf_counter(), self._cpu()
        self._until(lambda status: bench.stored("erp") == bench.sent and not status.has_row_work)
        return bench.sent - before, time.perf_counter() - began, self._cpu() - cpu

    def send_rows(self, records):
        for record in records:
            while len(self._producer) > 50_000:
                self._producer.poll(0.01)
            self._producer.produce(**record)
            self._bench.sent += 1
        assert self._producer.flush(120) == 0

    def re_solve(self):
        """Seconds from asking for a revision until it is published, and its orders."""
        before, began = self._bench.status("erp").revision, time.perf_counter()
        self._bench.store.client.hset(Keys.of("erp").meta, "urgent", 1)
        status = self._until(lambda status: status.revision > before and not status.pending)
        return time.perf_counter() - began, status.summary.orders

    def _until(self, condition):
        def met():
            time.sleep(0.05)
            return condition(status := self._bench.status("erp")) and status

        return wait_until(met, "the worker", timeout=1800)

    def _cpu(self):
        children = self.worker, self._bench.store.child
        return sum(sum(psutil.Process(each.process.pid).cpu_times()[:2]) for each in children)


@contextlib.contextmanager
def open_site(hosts):
    with rig(hosts) as bench:
        names = [f"{bench.kafka.group}.public.{table}" for table in ("sale", "sale_line")]
        site = Site(bench)
        try:
            yield bench, site
        finally:
            site.worker.kill()  # or it would create the topics again
            clients.administer(bench.kafka, lambda admin: admin.delete_topics(names))


def _speed(parts):
    records, seconds, cpu = map(sum, zip(*parts, strict=True))
    return Speed(records / seconds, cpu / records * 1e6)


def events(hosts, count):
    with open_site(hosts) as (bench, site):
        backlog = itertools.islice(books.steady_book("erp"), count)
        return _speed([site.read(lambda: bench.send(backlog))])


def snapshot(hosts, encoding, rows, open_rows, lines_first=False):
    with open_site(hosts) as (bench, site):
        sales, lines = tables.snapshot(encoding, site.prefix, rows, open_rows)
        parts = [lines, sales] if lines_first else [itertools.chain(sales, lines)]
        speed = _speed([site.read(lambda part=part: site.send_rows(part)) for part in parts])
        assert site.re_solve()[1] == open_rows
        times = []
        for number in range(RE_SOLVES):
            site.read(lambda number=number: bench.send([books.created("erp", number)]))
            times.append(site.re_solve()[0])
        resident = psutil.Process(site.worker.process.pid).memory_info().rss
        used = bench.store.client.info("memory")["used_memory"]
        return Outcome(speed, statistics.median(times), resident, used)


def measure(hosts, encoding, scale):
    rows, open_rows = round(ROWS * scale), round(OPEN_ROWS * scale)
    ingest = events(hosts, round(EVENTS * scale))
    yield Row("Ingest of order events", ingest.text("events"))
    for lines_first, way in [(True, "every line before any sale"), (False, "as one backlog")]:
        whole = snapshot(hosts, encoding, rows, open_rows, lines_first)
        share = whole.speed.rate / ingest.rate
        measured = f"{whole.speed.text('rows')}, {share:.2f} of ingest"
        work = f"{rows:,} rows stored and joined, {way}"
        yield Row(work, measured, "at least 0.5", share >= 0.5)
    only_open = open_rows + open_rows // tables.LINES_A_SALE
    small = snapshot(hosts, encoding, only_open, open_rows)
    for work, unit, large, alone in [
        (f"A re-solve of the {open_rows:,} open lines", "s", whole.re_solve, small.re_solve),
        ("The worker's memory", "MiB", whole.worker_bytes / MIB, small.worker_bytes / MIB),
    ]:
        measured = f"{large:.1f} {unit}; with no closed rows {alone:.1f} {unit}"
        yield Row(work, measured, f"at most {SAME} times", large <= SAME * alone)
    each = (whole.redis_bytes - small.redis_bytes) / (rows - only_open)
    yield Row("Redis, for each closed row", f"{each:,.0f} bytes")


@click.command()
@click.option("--encoding", type=click.Choice(tables.ENCODINGS), default=tables.ENCODINGS[0])
@click.option("--scale", type=click.FloatRange(0.02, 2), default=1.0, help="Multiplies the rows.")
def main(encoding, scale):
    """Measure a snapshot on real Kafka and Redis. Run it on an idle machine."""
    load = os.getloadavg()[0]
    with shared_broker() as broker:
        if not broker.real:
            raise click.ClickException("it needs real Kafka: Docker, or Java 17 and Maven")
        click.echo(f"{os.cpu_count()} cores, load {load:.1f} at the start, {encoding}.\n")
        click.echo("| Work | Measured | Target | Result |\n|---|---|---|---|")
        for row in measure(broker.hosts, encoding, scale):
            click.echo(f"| {row.work} | {row.measured} | {row.target} | {RESULTS[row.met]} |")


if __name__ == "__main__":
    main()
