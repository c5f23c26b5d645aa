"""One plant's trouble is reported, and is not the other plants'."""

import json
from datetime import datetime

import pytest

from tests.integration.worker.rig import order, runs

pytestmark = pytest.mark.xdist_group("fairness")


@pytest.fixture(scope="module")
def worker(shared_rig):
    shared_rig.plant("shop")
    shared_rig.plant("broken")
    shared_rig.plant("slow", settings="time_limit = 1")
    return shared_rig.worker(lease=20)


def logged(worker, text):
    lines = map(json.loads, worker.log.split("\n")[:-1])
    return [datetime.fromisoformat(line["time"]) for line in lines if text in line["message"]]


def test_a_plant_whose_solve_always_fails_backs_off_and_is_reported(shared_rig, worker):
    rig = shared_rig
    rig.hooks.spoil("broken", "fail")
    rig.send(order("A", plant="broken"))
    rig.wait_for(lambda status: status.number("failures") >= 3, "three failures", "broken")

    rig.send(order("B"))

    assert "B" in runs(rig.settled())
    first, second, third, *_ = logged(worker, "A re-solve failed")
    assert (second - first).total_seconds() > 0.99
    assert (third - second).total_seconds() > 1.99
    status = rig.retakt.status(rig.files["broken"])
    assert (status["state"], status["pending"]) == ("failing", 1)
    assert "ArithmeticError" in status["reason"]
    assert 'retakt_plan_failures{plant="broken"} 0' not in worker.get("/metrics")[1]
    assert worker.get("/healthz")[0] == 200

    rig.hooks.spoil("broken", "")
    assert "A" in runs(rig.settled("broken"))
    assert rig.status("broken").number("failures") == 0


def test_a_plant_that_runs_to_its_time_limit_rests_and_is_reported(shared_rig, worker):
    rig = shared_rig
    rig.hooks.spoil("slow", "long")
    for name in "AB":
        rig.send(order(name, plant="slow"))
        rig.settled("slow")

    *_, first, second = logged(worker, "ran to its time limit")
    assert (second - first).total_seconds() > 1.99  # a second's rest, then a second's solve


def test_other_plants_are_planned_while_one_is_stuck_in_its_solve(shared_rig, worker):
    rig = shared_rig
    rig.hooks.arm("before", "commit-2-solve", "hold")
    rig.send(order("C", plant="slow"))
    rig.hooks.wait()

    rig.send(order("D"))

    assert "D" in runs(rig.settled())
    assert rig.status("slow").pending == 1
    rig.hooks.release()
    assert rig.faults() == []
