"""Workers between a Redis and Kafka topics of their own, with a record of all that was sent."""

import contextlib
import json
import sys
import time
from datetime import UTC, date, datetime, timedelta

from retakt_worker.demo.processes import Processes
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.service.clock import move_clock
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from tests.integration.faults.history import History
from tests.integration.faults.hooks import CONSTANTS, Hooks
from tests.servers import clients
from tests.servers.background import run
from tests.servers.commands import Retakt
from tests.servers.redis_server import RedisServer
from tests.servers.waiting import wait_until

HOOKED = [sys.executable, "-m", "tests.integration.faults.hooks"]
PLANT = """
id = {id}
max_earliness = 3
{settings}
[calendar]
timezone = "UTC"
{calendar}
workdays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
[debounce]
{debounce}
[[stages]]
id = "assemble"
machines = 1
hours = 10
[[products]]
id = "board"
seconds = {{ assemble = 360 }}
{tables}
"""


def plant_text(name="shop", settings="", calendar="", debounce="quiet_seconds = 0.1", tables=""):
    """One stage makes 100 boards every day, and period n is n January 2027."""
    calendar = calendar if "start =" in calendar else f"start = 2027-01-01\n{calendar}"
    parts = {"settings": settings, "calendar": calendar, "debounce": debounce, "tables": tables}
    return PLANT.format(id=json.dumps(name), **parts)


def day(period):
    return (date(2026, 12, 31) + timedelta(days=period)).isoformat()


def noon(period):
    return datetime.fromisoformat(day(period)).replace(hour=12, tzinfo=UTC)


def event(kind, plant="shop", time="2026-12-01T00:00:00Z", **data):
    kind = kind if "." in kind else f"order.{kind}"
    head = {"specversion": "1.0", "id": "1", "source": "/test", "type": f"retakt.{kind}.v1"}
    return head | {"time": time, "data": {"plant": plant, **data}}


def order(name, quantity=10, due=30, plant="shop", **data):
    data = {"version": 1, "product": "board", "quantity": quantity, "due": day(due)} | data
    return event("created", plant, order_id=name, **data)


def runs(schedule):
    """By order, the units of each day."""
    return {
        each["order_id"]: {run["date"]: run["quantity"] for run in each["runs"]}
        for each in schedule["orders"]
    }


def _one_server(processes):
    return RedisServer(processes, "appendfsync always")


class Rig:
    """`store` starts another kind of Redis, such as a `Cluster`. `dispatch` names that topic."""

    def __init__(self, hosts, stack, store=None, dispatch=False):
        self.kafka = clients.isolated(hosts)
        if dispatch:
            self.kafka = clients.with_dispatch(self.kafka)
        clients.create_topics(self.kafka)
        self.processes = stack.enter_context(Processes())
        self.redis_server = (store or _one_server)(self.processes)
        self.redis = RedisSettings(self.redis_server.url)
        self.retakt = Retakt(self.processes, self.kafka, self.redis)
        self.producer = stack.enter_context(contextlib.closing(clients.Producer(self.kafka)))
        self.subscriber = stack.enter_context(contextlib.closing(clients.Subscriber(self.kafka)))
        self.client = self.redis.client()
        stack.callback(lambda: run(self.client.aclose()))
        self.hooks, self.history = Hooks(self.processes.folder), History()
        self.files, self.ends = {}, {}

    def plant(self, name="shop", text=None, **parts):
        """Write the file that later workers get for this plant."""
        self.files[name] = path = self.processes.folder / f"{time.monotonic_ns()}.toml"
        path.write_text(text or plant_text(name, **parts))
        return path

    def worker(self, *files, lease=2, constants=None, env=None, **options):
        """By default it serves every plant that has a file, or else the plant "shop".

        `constants` makes limits small enough to reach, as in {"service.health.STALL_SECONDS": 3}.
        """
        files = files or list(self.files.values()) or [self.plant()]
        arguments = [*files, "--lease-seconds", lease]
        env = self.hooks.environment | {CONSTANTS: json.dumps(constants or {})} | (env or {})
        return self.retakt.worker(*arguments, program=HOOKED, env=env, **options)

    def send(self, *events):
        self.history.events += events
        topic = self.kafka.topics.for_type
        self.send_records(
            {"topic": topic(e["type"]), "value": json.dumps(e).encode()} for e in events
        )

    def send_garbage(self, padding=0, header=None):
        name, topic = f"garbage {len(self.history.garbage)}".encode(), self.kafka.topics.created
        self.history.garbage.append(name)
        value = name + b";" * padding
        if header:
            self.producer.send_batch(topic, [(value, [(header, b"")])])
        else:
            self.send_records([{"topic": topic, "value": value}])

    def send_records(self, records):
        for sent in (answers := self.producer.send_records(records)):
            name = f"{sent.topic}/{sent.partition}"
            self.ends[name] = max(self.ends.get(name, 0), sent.offset + 1)
        return answers

    def letter_for(self, sent):
        origin = {"topic": sent.topic, "partition": sent.partition, "offset": sent.offset}
        wanted = {(f"retakt-{name}", str(value).encode()) for name, value in origin.items()}
        letters = self.subscriber.dead_letters
        return wait_until(lambda: next((r for r in letters if wanted <= set(r.headers)), None))

    def status(self, plant="shop"):
        return run(PlantStore(self.client, plant).status())

    def wait_for(self, condition, what, plant="shop"):
        """The plant's status, once it meets the condition."""

        def met():
            with contextlib.suppress(*REDIS_ERRORS):
                return condition(status := self.status(plant)) and status

        return wait_until(met, what, timeout=120)

    def has_stored(self, status):
        return all(status.offsets.get(name, 0) >= end for name, end in self.ends.items())

    def stored(self, plant="shop"):
        return self.wait_for(self.has_stored, "the events to be stored", plant)

    def settled(self, plant="shop"):
        """The last schedule message, once all that was sent is planned and has been received."""

        def calm(status):
            busy = status.pending or status.outbox or "oldest" in status.meta
            return status.whole and self.has_stored(status) and not busy

        status = self.wait_for(calm, "the events to be planned", plant)
        return self.received(plant, status) if status.revision else None

    def received(self, plant, status):
        def is_it(data):
            number = data["plant"], data["epoch"], data["revision"], data["part"]
            return number == (plant, status.epoch, status.revision, data["parts"])

        wait_until(lambda: any(map(is_it, self.subscriber.inventories)), "the inventory")
        return self.subscriber.wait_for_schedule(is_it)

    def clock(self, period, plant="shop"):
        """To noon of that period, as `retakt clock` does it."""
        status = move_clock(self.redis, read_plant(self.files[plant]), noon(period))
        self.history.began(plant, day(period), status.epoch, status.revision)

    def jump(self, period, plant="shop"):
        """To noon of that period, as time does it: without waiting for anybody."""
        run(PlantStore(self.client, plant).set_clock(noon(period)))
        status = self.status(plant)
        # Like an emptied store, one that has a backup's numbers cannot say which is the latest.
        epoch = 0 if status.suspect else status.epoch
        self.history.began(plant, day(period), epoch, status.revision)

    def faults(self):
        """The promises that were broken, once things have calmed down."""
        for plant in self.files:
            self.settled(plant)
        with contextlib.suppress(TimeoutError):  # The history names what is missing.
            wait_until(lambda: not self.history.unlettered(self.subscriber.records), "dead letters")
        if self.kafka.topics.dispatch:
            with contextlib.suppress(TimeoutError):
                wait_until(lambda: not self._dispatch_faults(), "the dispatch rows", timeout=60)
        return self.history.faults(self.subscriber.records) + self._dispatch_faults()

    def _dispatch_faults(self):
        if not self.kafka.topics.dispatch:
            return []
        return self.history.dispatch_faults(self.subscriber.schedules, self.subscriber.rows)


@contextlib.contextmanager
def open_rig(hosts, delete_topics=True, show=print, **options):
    with contextlib.ExitStack() as stack:
        rig = Rig(hosts, stack, **options)
        yield rig
        for child in [c for c in rig.processes.children if c.name != "Redis"][-4:]:
            show(f"--- {child.name} ({child.process.pid})\n{child.log[-5000:]}")
    if delete_topics:
        clients.delete_topics(rig.kafka)
