"""How fast a backlog is stored, beside a faust agent that does nothing with it."""

import itertools
import re
import signal
import sys

from tests.benchmarks.worker import books
from tests.benchmarks.worker.rig import Row, moment, rig

BACKLOG = 100_000
IDLE_AGENT = [sys.executable, "-m", "tests.benchmarks.worker.idle_agent"]


def measure(hosts, scale):
    count = round(BACKLOG * scale)
    with rig(hosts) as bench:
        worker = _worker(bench, books.plant_file(bench.folder, "steady", ""))
        rate = _rate(bench, worker, "steady", count)
        worker.kill()
        idle = _idle_rate(bench, count)
    yield Row("A faust agent that does nothing", f"{idle:,.0f} events/s")
    yield Row("Ingest", _beside(rate, idle), "at least 0.5 of the agent's", rate >= idle / 2)

    with rig(hosts) as bench:
        plant, orders = books.hard_book(bench.folder, "hard", "quiet_seconds = 1")
        worker = _worker(bench, plant)
        bench.send(orders)
        moment(lambda: bench.status("hard").leased, "the solve to begin")
        rate = _rate(bench, worker, "hard", count)
        status = bench.status("hard")
    within = status.leased and not status.revision
    yield Row("Ingest during a solve", _beside(rate, idle), "all stored before it ends", within)


def _worker(bench, plant):
    # The lease must outlast the pause in `_rate`.
    return bench.retakt.worker(plant, "--lease-seconds", 120)


def _rate(bench, worker, plant, count):
    """The worker is paused while the backlog is written, so that the producer sets no pace."""
    before = bench.sent
    worker.process.send_signal(signal.SIGSTOP)
    bench.send(itertools.islice(books.steady_book(plant), count))
    worker.process.send_signal(signal.SIGCONT)
    began = moment(lambda: bench.stored(plant) >= before + count // 10, "ingest to begin")
    first = bench.stored(plant)
    ended = moment(lambda: bench.stored(plant) == bench.sent, "the backlog to be stored")
    return (bench.sent - first) / (ended - began)


def _idle_rate(bench, count):
    group = {"RETAKT_KAFKA_GROUP": f"{bench.kafka.group}-idle"}
    agent = bench.retakt.start(count // 10, count, program=IDLE_AGENT, env=group)
    agent.wait_until(lambda: re.search(r"^rate .*\n", agent.log, re.MULTILINE), timeout=300)
    return float(re.search(r"^rate (.*)", agent.log, re.MULTILINE)[1])


def _beside(rate, idle):
    return f"{rate:,.0f} events/s, {rate / idle:.2f} of the agent's"
