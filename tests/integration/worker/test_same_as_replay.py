"""The stream gives the plans of an offline replay, however the events arrive."""

import json
import random
from datetime import datetime
from importlib import resources
from pathlib import Path

import pytest

from retakt_schemas.decoding import decode_event
from retakt_solver import solve
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.replay import replay
from retakt_worker.service.clock import move_clock
from tests.integration.worker import mix
from tests.integration.worker.rig import runs

pytestmark = pytest.mark.xdist_group("same-as-replay")
CASES = Path(__file__).parents[2] / "cases"
PAPER = resources.files("retakt_worker") / "cases" / "paper"
MODES = {"quiet": "quiet_seconds = 0", "period": 'mode = "period"'}
MIXES = [f"{policy}-{mode}" for policy in ("REALL", "REMAT", "RENON") for mode in MODES]


def events_of(case):
    return [json.loads(line) for line in (case / "events.jsonl").read_text().splitlines()]


@pytest.fixture(scope="module")
def rig(shared_rig):
    for name in MIXES:
        policy, mode = name.split("-")
        settings = f'policy = "{policy}"'
        shared_rig.plant(name, settings=settings, debounce=MODES[mode], tables=mix.TABLES)
    for case, debounce in [
        (CASES / "tiny", "quiet_seconds = 0"),
        (PAPER, "quiet_seconds = 6\nmax_wait_seconds = 300"),
    ]:
        shared_rig.plant(case.name, f"{(case / 'plant.toml').read_text()}\n[debounce]\n{debounce}")
    shared_rig.worker(lease=20)
    return shared_rig


def play(rig, name, periods):
    """Each event goes twice, to any topic and partition, in a few bunches."""
    rng, plant = random.Random(name), read_plant(rig.files[name])
    calendar = Calendar(plant)
    for events in periods:
        time = datetime.fromisoformat(events[0]["time"])
        move_clock(rig.redis, plant, time)
        twice = rng.sample(events * 2, 2 * len(events))
        for bunch in (twice[:2], twice[2:5], twice[5:]):
            rig.send_records(
                {
                    "topic": rng.choice(rig.kafka.topics.inputs),
                    "partition": rng.randrange(3),
                    "value": json.dumps(event).encode(),
                }
                for event in bunch
            )
            rig.stored(name)
    move_clock(rig.redis, plant, calendar.begins(calendar.period_at(time)))
    rig.settled(name)
    return [data for data in rig.subscriber.schedules if data["plant"] == name]


def replayed(rig, name, periods):
    plant = read_plant(rig.files[name])
    events = [decode_event(json.dumps(event).encode()) for events in periods for event in events]
    changes = [Gate(plant).admit(event, event.time, event.time) for event in events]
    return [revision.schedule.model_dump(mode="json") for revision in replay(plant, changes, solve)]


def in_effect(schedules, day):
    """What a plant works to from that day on."""
    *_, last = (data for data in schedules if data["effective_from"] <= day)
    ahead = {name: each for name, each in runs(last).items() if max(each) >= day}
    late = {order["order_id"] for order in last["orders"] if order["late"]} & set(ahead)
    return ahead, late, [entry["order_id"] for entry in last["unplanned"]]


@pytest.mark.parametrize("name", MIXES)
def test_shuffled_and_repeated_events_of_every_kind_give_the_plans_of_a_replay(rig, name):
    periods = mix.periods(name, seed=name, count=6)

    streamed, expected = play(rig, name, periods), replayed(rig, name, periods)

    assert len(expected) >= 5
    for day in {data["effective_from"] for data in streamed + expected}:
        assert in_effect(streamed, day) == in_effect(expected, day), day
    assert rig.subscriber.dead_letters == []
    if name.endswith("period"):
        assert len({data["revision"] for data in streamed}) == len(expected)


def test_the_rush_order_of_the_worked_example_moves_one_order_by_a_day(rig):
    events = events_of(CASES / "tiny")

    last = play(rig, "tiny", [events[:7], events[7:]])[-1]

    assert (last["late"], last["max_earliness"]) == (0, 2)
    assert runs(last)["R1"] == {"2027-01-07": 90}
    assert runs(last)["A5"] == {"2027-01-08": 100, "2027-01-11": 50}


def test_a_burst_of_816_events_makes_one_re_solve(rig):
    rig.send(*events_of(PAPER)[:816])

    schedule = rig.settled("paper")

    assert (schedule["revision"], len(schedule["orders"])) == (1, 816)
    assert (schedule["late"], schedule["max_earliness"]) == (0, 6)
