"""What an MES reads: the flat dispatch topic, the dispatch route, and the plan on quiet days."""

import contextlib
import json
import re
from datetime import date, datetime
from pathlib import Path

import pytest
from aiokafka import TopicPartition
from aiokafka.admin import NewPartitions, RecordsToDelete

from retakt_worker.service.dispatcher import has_dispatched
from retakt_worker.store.plant_store import PlantStore
from retakt_worker.store.status import to_ms
from tests.integration.worker.rig import day, event, noon, order
from tests.servers import clients
from tests.servers.background import run
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("mes")
RIG = {"dispatch": True}
ROUTED = Path(__file__).parents[2] / "cases" / "tiny-routing"
PLANTS = (
    "form",
    "changes",
    "quiet",
    "shutdown",
    "restored",
    "late",
    "repartitioned",
    "nul",
    "blocked",
)


@pytest.fixture(scope="module")
def worker(shared_rig):
    for name in PLANTS:
        shared_rig.plant(name)
    shared_rig.plant("ahead", debounce="quiet_seconds = 0.1\nlead_seconds = 46800")
    routed = (ROUTED / "plant.toml").read_text()
    shared_rig.plant(ROUTED.name, f"{routed}\n[debounce]\nquiet_seconds = 0.1")
    return shared_rig.worker(lease=20, constants={"service.dispatcher.CHECK_SECONDS": 1})


@pytest.fixture
def rig(shared_rig, worker):
    return shared_rig


def wait_for_rows(rig, plant, wanted):
    """`wanted` has the units by order and period."""

    def table():
        rows = dict(rig.subscriber.rows).items()
        return {(key[1], key[3]): row["quantity"] for key, row in rows if key[0] == plant}

    wanted = {(name, day(period)): units for (name, period), units in wanted.items()}
    try:
        wait_until(lambda: table() == wanted, "the rows")
    finally:
        assert table() == wanted


def records_of(rig, plant):
    return [r for r in rig.subscriber.dispatch if json.loads(r.key)["payload"]["plant"] == plant]


def route(worker, plant):
    answer = json.loads(worker.get(f"/api/v1/plants/{plant}/dispatch")[1])
    return answer["date"], {row["order_id"]: row["quantity"] for row in answer["dispatch"]}


def test_a_row_has_the_form_that_kafka_connect_reads(rig):
    rig.send(order("A", 25, due=1, plant="form"))
    wait_for_rows(rig, "form", {("A", 1): 25})

    [record] = records_of(rig, "form")

    # No release may write a key differently, or compaction would keep both.
    assert record.key == (
        b'{"schema":{"type":"struct","fields":[{"field":"plant","type":"string"},'
        b'{"field":"order_id","type":"string"},{"field":"operation","type":"int32"},'
        b'{"field":"date","type":"int32","name":"org.apache.kafka.connect.data.Date",'
        b'"version":1}]},"payload":{"plant":"form","order_id":"A","operation":1,"date":20819}}'
    )
    assert (date(2027, 1, 1) - date(1970, 1, 1)).days == 20819
    value = json.loads(record.value)
    assert value["payload"] == json.loads(record.key)["payload"] | {
        "product": "board",
        "stage": "assemble",
        "quantity": 25,
        "hours": 2.5,
    }
    assert [field["field"] for field in value["schema"]["fields"]] == list(value["payload"])


def test_a_nul_which_a_database_would_refuse_is_sent_as_its_symbol(rig):
    rig.send(order("A\0", due=1, plant="nul"))

    wait_for_rows(rig, "nul", {("A␀", 1): 10})


def test_only_changes_are_sent_and_a_row_that_goes_gets_a_tombstone(rig):
    rig.send(*(order(name, due=due, plant="changes") for name, due in [("A", 8), ("B", 9)]))
    rig.send(order("C", due=10, plant="changes"), order("D", due=11, plant="changes"))
    wait_for_rows(rig, "changes", {("A", 5): 10, ("B", 6): 10, ("C", 7): 10, ("D", 8): 10})
    before = len(records_of(rig, "changes"))

    rig.send(
        event("modified", "changes", order_id="A", version=2, quantity=20),
        event("modified", "changes", order_id="B", version=2, due=day(20)),
        event("cancelled", "changes", order_id="C", version=2),
    )

    wait_for_rows(rig, "changes", {("A", 5): 20, ("B", 17): 10, ("D", 8): 10})
    sent = records_of(rig, "changes")[before:]
    told = sorted((json.loads(r.key)["payload"]["order_id"], r.value is None) for r in sent)
    assert told == [("A", False), ("B", False), ("B", True), ("C", True)]


def test_on_quiet_days_the_plan_is_sent_again_and_the_work_follows_the_clock(rig, worker):
    def copies():
        return [r.value for r in rig.subscriber.records if r.key == b"quiet"]

    rig.send(order("A", 250, due=3, plant="quiet"))
    rig.settled("quiet")
    first = copies()
    assert len(first) == 2

    for period, left in [(1, [1, 2, 3]), (2, [2, 3]), (3, [3]), (4, [])]:
        rig.clock(period, "quiet")

        units = {1: 100, 2: 100, 3: 50}
        wait_for_rows(rig, "quiet", {("A", n): units[n] for n in left})
        assert route(worker, "quiet") == (day(period), {"A": units[period]} if left else {})
        wait_until(lambda period=period: len(copies()) == 2 * (period + 1), "the copies")
    assert sorted(copies()) == sorted(first * 5)
    assert rig.status("quiet").revision == 1


def test_the_plan_is_also_sent_again_in_a_shutdown_when_no_period_begins(rig):
    rig.send(order("A", plant="shutdown"))
    schedule, status = rig.settled("shutdown"), rig.status("shutdown")

    three_days_ago = status.number("sent_at") - 3 * 86_400_000
    run(PlantStore(rig.client, "shutdown").note(status, sent_at=three_days_ago))

    wait_until(lambda: rig.subscriber.schedules.count(schedule) == 2, "the copy")


def test_an_order_on_the_floor_stays_listed_when_a_revision_calls_it_finished(rig, worker):
    rig.send(order("A", due=1, plant="late"))
    rig.stored("late")
    rig.clock(1, "late")
    rig.send(order("B", due=2, plant="late"))

    schedule = rig.settled("late")

    assert schedule["removed"] == [{"order_id": "A", "reason": "finished"}]
    assert [(row["order_id"], row["date"]) for row in schedule["dispatch"]] == [("A", day(1))]
    assert worker.get("/api/v1/plants/late/orders/A")[0] == 200
    wait_for_rows(rig, "late", {("A", 1): 10, ("B", 2): 10})

    # A worker that was thought dead wakes up, and writes what it had meant to.
    stale = [r for r in records_of(rig, "late") if b'"B"' in r.key][-1]
    topic, count = rig.kafka.topics.dispatch, len(records_of(rig, "late"))
    stray = {"key": stale.key.replace(b'"B"', b'"X"'), "value": stale.value}
    rig.producer.send_records([{"topic": topic, **stray}, {"topic": topic, "key": stale.key}])

    wait_until(lambda: len(records_of(rig, "late")) == count + 4, "the repairs")
    wait_for_rows(rig, "late", {("A", 1): 10, ("B", 2): 10})


def test_a_day_runs_until_the_next_begins_however_early_the_cut_off_is(rig, worker):
    rig.send(order("A", 150, due=2, plant="ahead"))
    rig.settled("ahead")

    run(PlantStore(rig.client, "ahead").set_clock(noon(1)))  # an hour past the cut-off of day 2

    assert route(worker, "ahead") == (day(1), {"A": 100})


def test_the_rows_equal_the_plan_after_a_restore_and_after_the_store_is_emptied(rig, tmp_path):
    file, backup = rig.files["restored"], tmp_path / "backup"
    rig.send(order("A", due=8, plant="restored"), order("B", due=9, plant="restored"))
    wait_for_rows(rig, "restored", {("A", 5): 10, ("B", 6): 10})
    rig.retakt.run("backup", file, backup)
    rig.send(order("C", due=10, plant="restored"))
    wait_for_rows(rig, "restored", {("A", 5): 10, ("B", 6): 10, ("C", 7): 10})

    rig.retakt.run("restore", file, backup, "--force")
    rig.send(event("cancelled", "restored", order_id="C", version=2))
    wait_for_rows(rig, "restored", {("A", 5): 10, ("B", 6): 10})

    rig.redis_server.client.delete(*rig.redis_server.client.keys("retakt:{restored}:*"))
    rig.send(event("cancelled", "restored", order_id="B", version=2))
    wait_for_rows(rig, "restored", {("A", 5): 10})
    assert rig.settled("restored")["epoch"] == 3
    assert sum(b'"A"' in record.key for record in records_of(rig, "restored")) == 1


def test_a_routed_plant_has_a_row_for_each_operation_and_day_and_keeps_them_in_a_rollback(rig):
    plant, store = ROUTED.name, PlantStore(rig.client, ROUTED.name)
    events = [json.loads(line) for line in (ROUTED / "events.jsonl").read_text().splitlines()]
    # The worked example of docs/model.md: by order, operation and day of January.
    worked_out = {
        ("F1", 1, 4): ("cut", 70, 8.0),
        ("F1", 2, 6): ("paint", 70, 5.6),
        ("F3", 1, 5): ("cut", 30, 4.0),
        ("F3", 2, 7): ("paint", 30, 2.4),
        ("F2", 1, 6): ("cut", 70, 8.0),
        ("F2", 1, 7): ("cut", 80, 8.0),
        ("F2", 2, 8): ("paint", 70, 5.6),
        ("F2", 2, 11): ("paint", 80, 6.4),
        **{("X", 1, n): ("cut", 1, 6.6667) for n in (8, 11, 12)},
    }

    def table():
        return {
            (key[1], key[2], int(key[3][-2:])): (row["stage"], row["quantity"], row["hours"])
            for key, row in dict(rig.subscriber.rows).items()
            if key[0] == plant
        }

    def wait_for_rows_from(first):
        wanted = {key: row for key, row in worked_out.items() if key[2] >= first}
        with contextlib.suppress(TimeoutError):
            wait_until(lambda: table() == wanted)
        assert table() == wanted

    for some in (events[:3], events[3:]):
        run(store.set_clock(datetime.fromisoformat(some[0]["time"])))
        rig.send(*some)
        rig.settled(plant)
    wait_for_rows_from(4)
    run(store.set_clock(noon(6)))
    wait_for_rows_from(6)
    sent = len(records_of(rig, plant))

    swap = rig.redis_server.client.pipeline().delete(*store.keys)
    swap.hset(store.keys.meta, "clock", to_ms(noon(6))).execute()

    after = rig.settled(plant)
    rig.wait_for(has_dispatched, "the rows to be compared", plant)
    assert (after["epoch"], after["effective_from"]) == (2, day(7))
    assert {(row["order_id"], row["stage"]) for row in after["dispatch"]} == {
        ("F1", "paint"),
        ("F2", "cut"),
    }
    run(store.set_clock(noon(7)))
    wait_for_rows_from(7)
    assert [record.value for record in records_of(rig, plant)[sent:]] == [None, None]


def test_a_topic_that_takes_no_rows_is_reported_and_does_not_stop_the_schedules(rig, worker):
    def delay():
        text = worker.get("/metrics")[1]
        return float(re.search(r'dispatch_delay_seconds{plant="blocked"} (.+)', text)[1])

    topic = rig.kafka.topics.dispatch
    clients.configure(rig.kafka, topic, {"cleanup.policy": "compact", "max.message.bytes": "100"})
    rig.send(order("A", due=8, plant="blocked"))
    rig.settled("blocked")
    wait_until(lambda: "MessageSizeTooLarge" in worker.log and delay() > 2, "the delay to show")
    rig.send(order("B", due=9, plant="blocked"))
    assert len(rig.settled("blocked")["orders"]) == 2

    clients.configure(
        rig.kafka, topic, {"cleanup.policy": "compact", "max.message.bytes": "999999"}
    )

    wait_for_rows(rig, "blocked", {("A", 5): 10, ("B", 6): 10})
    wait_until(lambda: delay() < 2, "the delay to go")


def test_rows_keep_their_partition_and_are_sent_again_if_the_topic_loses_them(rig):
    topic, names = rig.kafka.topics.dispatch, "ABCDEF"
    clients.administer(rig.kafka, lambda admin: admin.create_partitions({topic: NewPartitions(4)}))
    rig.send(*(order(name, due=8, plant="repartitioned") for name in names))
    wait_for_rows(rig, "repartitioned", {(name, 5): 10 for name in names})

    # Kafka deletes no records from a topic that is only compacted.
    clients.configure(rig.kafka, topic, {"cleanup.policy": "delete"})
    everything = {TopicPartition(topic, 0): RecordsToDelete(-1)}
    clients.administer(rig.kafka, lambda admin: admin.delete_records(everything))

    wait_until(lambda: len(records_of(rig, "repartitioned")) == 2 * len(names), "the rows again")
    assert {record.partition for record in rig.subscriber.dispatch} == {0}
