"""What one running worker puts out: revisions, dead letters, metrics, logs and quotes."""

import itertools
import json
import re
import urllib.request
from pathlib import Path

import confluent_kafka
import pytest

from retakt_schemas import decode_output, join_parts
from tests.integration.worker.rig import day, event, order, plant_text, runs
from tests.servers.proxy import KafkaProxy
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("messages")
ROOT = Path(__file__).parents[3]
ODD = "Łódź {2} / a}b"


@pytest.fixture(scope="module")
def worker(shared_rig):
    for name in ("shop", "quoted", "watched", ODD):
        shared_rig.plant(name)
    shared_rig.plant("large", debounce='mode = "period"')
    shared_rig.plant("ties")
    nights = plant_text("nights", calendar="day_starts = 06:00:00").replace(', "sat", "sun"', "")
    shared_rig.plant("nights", nights)
    return shared_rig.worker(lease=20)


@pytest.fixture
def rig(shared_rig, worker):
    return shared_rig


def encoded(event):
    return json.dumps(event).encode()


BAD = {
    "not JSON": b"\xff{",
    "due is missing": encoded(event("created", order_id="X", product="board", quantity=1)),
    "quantity": encoded(order("X", -1)),
    "unknown plant 'shpo'": encoded(order("X", plant="shpo")),
    "plant is missing": encoded(order("X", plant=None)),
    "tombstone": None,
    "has not begun": encoded(event("production.reported", order_id="X", date=day(9), quantity=1)),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_record_becomes_a_dead_letter_and_those_behind_it_go_on(rig, cause):
    place = {"topic": rig.kafka.topics.created, "partition": 0}
    bad = place | {"value": BAD[cause], "key": b"key", "headers": [("trace", b"7")]}

    sent, _ = rig.send_records([bad, place | {"value": encoded(order(cause))}])

    letter = rig.letter_for(sent)
    assert (letter.value, letter.key, letter.headers[0]) == (BAD[cause], b"key", ("trace", b"7"))
    assert cause in dict(letter.headers)["retakt-cause"].decode()
    planned = runs(rig.settled())
    assert cause in planned
    assert "X" not in planned


def test_a_record_too_large_to_be_sent_on_is_cut_and_blocks_nothing(rig):
    [sent] = rig.send_records([{"topic": rig.kafka.topics.created, "value": b"x" * 1_048_400}])

    headers = dict(rig.letter_for(sent).headers)

    assert headers["retakt-truncated"] == b"true"
    assert b"1,048,400 bytes" in headers["retakt-cause"]
    resent = rig.retakt.run("dead-letters", "--cause", "1,048,400", "--resend")
    assert "too large to keep" in resent.stderr
    assert "Sent 0 records" in resent.stderr


def test_large_records_in_all_partitions_at_once_are_all_read(rig):
    names = [f"padded {number}" for number in range(9)]
    rig.send_records(
        {"topic": rig.kafka.topics.created, "partition": number % 3}
        | {"value": encoded(order(name, note="x" * 500_000))}
        for number, name in enumerate(names)
    )

    assert set(names) <= set(runs(rig.settled()))


def test_a_dead_letter_is_listed_and_is_applied_when_resent_after_its_cause_has_gone(rig):
    report = event("production.reported", ODD, order_id="A", date=day(1), quantity=4)
    rig.send(order("A", due=2, plant=ODD))
    [sent] = rig.send_records([{"topic": rig.kafka.topics.plant, "value": encoded(report)}])
    rig.letter_for(sent)
    origin = f"{sent.topic}/{sent.partition}/{sent.offset}"
    listed = json.loads(rig.retakt.run("dead-letters", origin, "--json").stdout)
    assert json.loads(listed["value"]) == report
    assert listed["cause"] == "date: the period of 2027-01-01 has not begun"
    rig.stored(ODD)
    rig.clock(1, ODD)

    rig.retakt.run("dead-letters", origin, "--resend")

    corrected = {"A": {day(1): 4, day(2): 6}}
    rig.subscriber.wait_for_schedule(lambda data: data["plant"] == ODD and runs(data) == corrected)


def test_of_modifications_in_one_millisecond_the_last_in_the_log_wins(rig):
    def records(name, quantities):
        bare = [{"plant": "shop", "order_id": name, "quantity": units} for units in quantities]
        place = {"topic": rig.kafka.topics.modified, "key": name.encode()}
        return [place | {"value": encoded(data), "timestamp_ms": 10**12} for data in bare]

    orders = {f"tie {quantities}": quantities for quantities in itertools.permutations([2, 3, 11])}
    rig.send(*(order(name, version=None, time="2001-01-01T00:00:00Z") for name in orders))
    rig.send_records(record for each in orders.items() for record in records(*each))

    planned = {each["order_id"]: each["quantity"] for each in rig.settled()["orders"]}
    assert {name: planned[name] for name in orders} == {name: q[-1] for name, q in orders.items()}


def test_send_and_replay_agree_on_modifications_with_one_time(rig, tmp_path):
    file, out, time = tmp_path / "events.jsonl", tmp_path / "out.jsonl", "2026-12-01T00:00:01Z"
    orders = {f"tie {quantities}": quantities for quantities in itertools.permutations([2, 3, 11])}
    events = [order(name, plant="ties", version=None) for name in orders]
    for turn in range(3):
        events += [
            event("modified", "ties", time, order_id=name, quantity=each[turn])
            for name, each in orders.items()
        ]
    file.write_bytes(b"\n".join(map(encoded, events)))
    wanted = {name: quantities[-1] for name, quantities in orders.items()}

    def is_right(data):
        return {each["order_id"]: each["quantity"] for each in data["orders"]} == wanted

    rig.retakt.run("send", rig.files["ties"], file)
    rig.retakt.run("replay", rig.files["ties"], file, "--out", out)

    assert is_right(json.loads(out.read_text().splitlines()[0])["data"])
    rig.wait_for(
        lambda s: s.revision and not s.pending and is_right(rig.received("ties", s)),
        "the last modifications",
        "ties",
    )


def test_a_type_header_in_quotes_is_read_and_a_misspelt_one_is_a_dead_letter(rig):
    def cancellation(name, kind):
        data = {"plant": "shop", "order_id": name, "version": 2}
        return {
            "topic": rig.kafka.topics.modified,
            "value": encoded(data),
            "headers": [("type", kind)],
        }

    rig.send(order("quoted"), order("misspelt"))
    _, misspelt = rig.send_records(
        [
            cancellation("quoted", b'"retakt.order.cancelled.v1"'),
            cancellation("misspelt", b"retakt.order.canceled.v1"),
        ]
    )

    assert b"retakt.order.cancelled.v1" in dict(rig.letter_for(misspelt).headers)["retakt-cause"]
    assert {"quoted", "misspelt"} & set(runs(rig.settled())) == {"misspelt"}


def test_a_report_from_the_end_of_a_night_shift_counts_for_the_day_before(rig):
    def report(stamp, units):
        data = {"order_id": "A", "date": f"{stamp}T04:30:00Z", "quantity": units}
        rig.send(event("production.reported", "nights", **data))
        return runs(rig.settled("nights"))["A"]

    rig.send(
        order(
            "A",
            300,
            due=6,
            plant="nights",
            max_periods=4,
            pin=[{"date": day(n), "quantity": 100} for n in (1, 4, 5)],
        )
    )
    rig.stored("nights")

    rig.clock(2, "nights")  # a Saturday
    assert report(day(2), 70)[day(1)] == 70
    rig.clock(5, "nights")
    made = report(day(5), 40)
    assert (made[day(1)], made[day(4)], made[day(5)]) == (70, 40, 100)


def test_a_large_revision_goes_compressed_in_parts_that_join_up(rig):
    names = {f"{number:0250}" for number in range(1600)}
    rig.send(*(order(name, plant="large", product="unknown") for name in names))
    rig.stored("large")
    rig.clock(1, "large")
    rig.settled("large")

    topic = rig.kafka.topics.schedule
    sent = [r for r in rig.subscriber.records if (r.topic, r.key) == (topic, b"large")]
    records = list({record.value: record for record in sent}.values())  # without repeats

    assert len(records) > 1
    assert max(len(record.value) for record in records) <= 512 * 1024
    assert {r.headers for r in records} == {(("content-type", b"application/cloudevents+json"),)}
    parts = [decode_output(record.value) for record in records]
    assert [part.part for part in parts] == list(range(1, parts[0].parts + 1))
    assert {entry.order_id for entry in join_parts(parts).unplanned} == names

    # librdkafka, as it comes, reads them too.
    proxy = KafkaProxy(rig.kafka.hosts)
    other = confluent_kafka.Consumer(
        {"bootstrap.servers": proxy.hosts, "group.id": "unused", "enable.auto.commit": False}
    )
    try:
        other.assign([confluent_kafka.TopicPartition(topic, 0, sent[0].offset)])
        assert other.poll(60).value() == records[0].value
    finally:
        other.close()
        proxy.cut()
    assert proxy.carried < len(records[0].value) / 4


def test_a_quote_counts_the_live_orders_and_changes_nothing(rig, worker):
    rig.send(order("A", 100, due=1, plant="quoted"), order("B", 60, due=2, plant="quoted"))
    rig.settled("quoted")
    before = rig.status("quoted").commit
    asked = {"product": "board", "quantity": 50}
    request = urllib.request.Request(
        f"{worker.url}/api/v1/plants/quoted/quotes",
        encoded(asked),
        {"Content-Type": "application/json"},
    )

    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        over_http = json.load(answer)
    options = "--product", "board", "--quantity", 50, "--json"
    by_command = json.loads(rig.retakt.run("quote", rig.files["quoted"], *options).stdout)

    assert over_http["date"] == by_command["date"] == day(3)
    assert rig.status("quoted").commit == before


def test_metrics_tell_of_the_latest_revision_and_cover_every_alert(rig, worker):
    watched = {"plant": "watched", "due": 1}
    rig.send(
        order("A", 80, **watched), order("B", 80, **watched), order("C", product="?", **watched)
    )
    rig.settled("watched")
    wait_until(lambda: "retakt_consumer_lag{" in worker.get("/metrics")[1], "the lag")

    _, text = worker.get("/metrics")

    for name, value in {
        "late_orders": 1,
        "unplanned_orders": 1,
        "solve_gap": 0,
        "epoch": 1,
    }.items():
        assert f'retakt_{name}{{plant="watched"}} {value}.0' in text
    alerts = (ROOT / "deploy" / "prometheus" / "alerts.yml").read_text()
    assert set(re.findall(r"retakt_\w+", alerts)) <= set(re.findall(r"^retakt_\w+", text, re.M))
    manual = (ROOT / "docs" / "operations.md").read_text()
    names = re.findall(r"alert: (\w+)", alerts) + re.findall(r"TYPE (retakt_\w+)", text)
    assert [n for n in names if n not in manual and not n.endswith("_created")] == []


def test_every_log_line_is_json(rig, worker):
    rig.send(order("line\nbreak"))
    revision = rig.settled()["revision"]

    def logged():
        lines = map(json.loads, worker.log.split("\n")[:-1])
        return any(
            (line.get("plant"), line.get("revision")) == ("shop", revision) for line in lines
        )

    assert wait_until(logged, "the revision in the log")
    assert worker.get("/healthz") == (200, "ok\n")
