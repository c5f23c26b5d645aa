"""`retakt send` against a real broker. The tiny plant makes 100 boards a day from 4 January."""

import asyncio
from datetime import UTC, datetime
from pathlib import Path

from retakt_schemas import ScheduleUpdated
from retakt_schemas.envelope import encode_output
from retakt_worker.stream.lookback import latest_schedule

TINY = Path(__file__).parents[2] / "cases/tiny"
PLANT = TINY / "plant.toml"
KAFKA_ONLY = {"RETAKT_REDIS": ""}


def export(folder, **orders):
    """Each order is its quantity and the day in January on which it is due."""
    rows = (f"{name};board;{units};{day:02}.01.2027\n" for name, (units, day) in orders.items())
    (folder / "export.csv").write_text("Order;Material;Qty;Delivery Date\n" + "".join(rows))
    return folder / "export.csv"


def wait_for(subscriber, **wanted):
    return subscriber.wait_for_schedule(
        lambda data: {order["order_id"]: order["quantity"] for order in data["orders"]} == wanted
    )


def test_exports_load_update_and_cancel_an_order_book(retakt, subscriber, tmp_path):
    def send(*options, env=KAFKA_ONLY, **orders):
        return retakt.run("send", PLANT, export(tmp_path, **orders), *options, env=env).stdout

    first = {"A1": (100, 4), "A2": (70, 6), "A3": (60, 7), "A4": (50, 8)}
    assert "4 new" in send(**first)
    retakt.worker(PLANT)
    wait_for(subscriber, A1=100, A2=70, A3=60, A4=50)
    assert send(**first) == "Sent 0 events.\n  4 unchanged\n"

    # Monday passes. A1 is made and leaves the export, and so does A3, which is not made.
    retakt.run("clock", PLANT, "2027-01-04T12:00:00Z")
    second = {"A2": (75, 6), "A4": (50, 8), "A5": (10, 8)}
    assert "(see --cancel-missing): A3\n" in send(env={}, **second)
    wait_for(subscriber, A2=75, A3=60, A4=50, A5=10)

    assert "1 cancelled: A3\n" in send("--cancel-missing", **second)
    last = wait_for(subscriber, A2=75, A4=50, A5=10)
    assert last["removed"] == [{"order_id": "A3", "reason": "cancelled"}]
    assert subscriber.dead_letters == []


def test_what_the_worker_has_made_is_not_subtracted_twice(retakt, subscriber, tmp_path):
    def send(header, cells):
        path = tmp_path / "export.csv"
        path.write_text(f"Order;Material;Due;{header}\nA1;board;2027-01-06;{cells}\n")
        return retakt.run("send", PLANT, path, env=KAFKA_ONLY).stdout

    def wait_for_runs(*units):
        subscriber.wait_for_schedule(
            lambda data: [r["quantity"] for o in data["orders"] for r in o["runs"]] == list(units)
        )

    send("Qty;Delivered Qty", "350;50")
    retakt.worker(PLANT)
    wait_for_runs(100, 100, 100)

    # Monday's 100 are made and booked, and 20 more are shipped from stock.
    retakt.run("clock", PLANT, "2027-01-04T12:00:00Z")
    assert "1 changed" in send("Open Qty", "180")
    wait_for_runs(100, 100, 80)
    assert send("Qty;Delivered Qty", "350;170") == "Sent 0 events.\n  1 unchanged\n"


def test_good_events_are_sent_and_bad_ones_reported(retakt, subscriber, tmp_path):
    lines = (TINY / "events.jsonl").read_text().splitlines()
    (tmp_path / "events.jsonl").write_text("\n".join([lines[0], "{oops", lines[1]]))
    assert "Would send 8" in retakt.run("send", PLANT, TINY / "events.jsonl", "--dry-run").stdout
    result = retakt.run("send", PLANT, tmp_path / "events.jsonl", check=False, env=KAFKA_ONLY)
    assert (result.returncode, result.stdout) == (1, "Sent 2 events.\n")
    assert "line 2: not JSON" in result.stderr
    retakt.worker(PLANT)
    wait_for(subscriber, A1=40, A2=70)

    # These events have versions, and times of their own.
    retakt.run("send", PLANT, export(tmp_path, A1=(45, 4), A2=(70, 6)), env=KAFKA_ONLY)
    wait_for(subscriber, A1=45, A2=70)


def test_the_last_complete_schedule_is_found_behind_those_of_other_plants(kafka, producer):
    def record(plant, revision, part=1, parts=1):
        solve = {"status": "optimal", "objective": 0, "bound": 0, "earliness_bound": 1}
        data = ScheduleUpdated(
            plant=plant,
            epoch=1,
            revision=revision,
            part=part,
            parts=parts,
            effective_from="2027-01-04",
            horizon_end="2027-01-04",
            dates=(),
            policy="REALL",
            max_earliness=1,
            late=0,
            solve=solve | {"seconds": 1},
            orders=(),
            unplanned=(),
            load=(),
            removed=[{"order_id": f"A{part}", "reason": "finished"}],
        )
        (value,) = encode_output(data, datetime(2027, 1, revision, tzinfo=UTC))
        return {"topic": kafka.topics.schedule, "key": plant.encode(), "value": value}

    others = [record("other", revision) for revision in range(1, 10)]
    ours = [record("tiny", 1), record("tiny", 2, 1, 2), *others, record("tiny", 2, 2, 2)]
    for each in [*ours, record("tiny", 3, 1, 2), *others]:
        producer.send_records([each])
    schedule, time = asyncio.run(latest_schedule(kafka, "tiny"))
    assert (schedule.revision, time.day) == (2, 2)
    assert [entry.order_id for entry in schedule.removed] == ["A1", "A2"]
    assert asyncio.run(latest_schedule(kafka, "unknown")) is None
