"""`retakt demo`, as a process."""

import contextlib
import json
import os
import re
import signal
import subprocess
import urllib.request
from pathlib import Path

import psutil
import pytest

from retakt_worker.store.scripts import Keys
from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from tests.integration.connections import tiny
from tests.servers.clients import Producer, Subscriber
from tests.servers.commands import RETAKT
from tests.servers.waiting import wait_until


class Demo:
    """On the embedded servers. It keeps track of every process that the demo starts."""

    def __init__(self, folder, *arguments):
        self.scratch, self._seen = folder / "scratch", set()
        self.scratch.mkdir()
        self._files = folder / "stdout", folder / "stderr"
        with self._files[0].open("w") as stdout, self._files[1].open("w") as stderr:
            self.process = psutil.Popen(
                [*RETAKT, "demo", *map(str, arguments)],
                cwd=folder,
                env=os.environ | {"TMPDIR": str(self.scratch)},
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
            )

    stdout = property(lambda self: self._files[0].read_text())
    stderr = property(lambda self: self._files[1].read_text())

    def ended(self):
        with contextlib.suppress(psutil.NoSuchProcess):
            self._seen.update(self.process.children(recursive=True))
        return self.process.poll() is not None

    def wait_for(self, pattern):
        wait_until(lambda: self.ended() or re.search(pattern, self.stderr), pattern, 180)
        assert not self.ended(), self.stderr
        return re.search(pattern, self.stderr)

    def listening_on(self):
        sockets = [each for child in self._seen if _runs(child) for each in child.net_connections()]
        return [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]

    def finish(self):
        """Its exit status, once nothing of it is left."""
        wait_until(self.ended, "the demo to end", 240)
        assert len(self._seen) >= 4, self.stderr
        wait_until(lambda: not any(map(_runs, self._seen)), "its children to end", 20)
        assert list(self.scratch.iterdir()) == []
        assert "Traceback" not in self.stderr
        return self.process.returncode


def _runs(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def demo(tmp_path):
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            started = Demo(tmp_path, *arguments)
            stack.callback(lambda: started.ended() or started.process.kill())
            return started

        yield start


def schedules(path):
    events = map(json.loads, Path(path).read_text().splitlines())
    return [event["data"] for event in events if ".schedule." in event["type"]]


def days(schedule, order_id):
    [order] = [order for order in schedule["orders"] if order["order_id"] == order_id]
    return [run["date"] for run in order["runs"]]


def test_the_paper_case_is_played_and_nothing_is_left_behind(demo, tmp_path):
    run = demo("--out", "published.jsonl")

    assert run.finish() == 0
    first, *_, last = schedules(tmp_path / "published.jsonl")
    assert (len(first["orders"]), first["late"], first["max_earliness"]) == (816, 0, 6)
    # The opening book and three waves of changes, each printed as it came.
    rows = [line.split() for line in run.stdout.splitlines()[1:]]
    assert len({row[1] for row in rows}) == 4
    assert [int(row[0]) for row in rows] == list(range(1, last["revision"] + 1))


def test_keep_leaves_the_page_up_and_plans_the_users_own_events(demo, tmp_path):
    run = demo(tiny.CASE, "--keep", "--out", "published.jsonl", "--topic-dispatch", "floor")
    page = run.wait_for(r"Still running, with the plan at (\S+)")[1]
    hosts = run.wait_for(r"RETAKT_KAFKA=(\S+)")[1]

    with urllib.request.urlopen(page, timeout=60) as response:
        assert response.headers.get_content_type() == "text/html"
    kafka = KafkaSettings(hosts, topics=Topics(dispatch="floor"))
    with contextlib.closing(Producer(kafka)) as producer:
        producer.send([tiny.order("mine")])
    wait_until(lambda: "mine" in tiny.order_ids(schedules(tmp_path / "published.jsonl")[-1]))
    with contextlib.closing(Subscriber(kafka)) as mes:
        wait_until(lambda: any(key[1] == "mine" for key in list(mes.rows)), "its dispatch rows")
        # The rush order has moved A5 from the 7th, which a tombstone must have told.
        assert {key[3] for key in list(mes.rows) if key[1] == "A5"} == {"2027-01-08", "2027-01-11"}
    assert run.listening_on() == ["127.0.0.1"] * 3

    run.process.send_signal(signal.SIGINT)
    assert run.finish() == 0


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_signal_in_mid_play_leaves_nothing_behind(number, status, demo):
    run = demo(tiny.CASE.with_name("churn"))
    run.wait_for("Playing")

    run.process.send_signal(number)

    assert run.finish() == status


def test_a_second_run_on_the_same_servers_gives_the_same_plans_on_topics_of_its_own(
    retakt, redis_server, subscriber, tmp_path
):
    out = tmp_path / "published.jsonl"
    retakt.run("demo", tiny.CASE, "--policy", "RENON", "--out", out)
    wait_until(lambda: len(subscriber.inventories) >= len(schedules(out)))
    published = {record.value for record in subscriber.records}
    assert published == set(out.read_bytes().splitlines())
    assert days(schedules(out)[-1], "R1") == ["2027-01-13"]  # period 8 in docs/model.md

    again = retakt.run("demo", tiny.CASE, "--out", out)

    assert "in use" in again.stderr
    assert (schedules(out)[0]["epoch"], schedules(out)[0]["revision"]) == (1, 1)
    assert days(schedules(out)[-1], "R1") == ["2027-01-07"]  # period 4, under REALL
    assert {record.value for record in subscriber.records} == published


def test_a_plant_that_has_been_used_since_a_demo_is_not_touched(
    retakt, redis_server, producer, subscriber, tmp_path
):
    retakt.run("demo", tiny.CASE)
    worker = retakt.worker(tiny.PLANT)
    producer.send([tiny.order("real")])
    subscriber.wait_for_schedule(lambda schedule: "real" in tiny.order_ids(schedule))
    worker.stop()
    book = redis_server.client.get(Keys.of("tiny").state)

    refused = retakt.run("demo", tiny.CASE, check=False)

    assert refused.returncode == 1
    assert "already holds a plant 'tiny'" in refused.stderr
    assert "real" in book
    assert redis_server.client.get(Keys.of("tiny").state) == book
