"""The examples of docs/model.md."""

from pathlib import Path

import pytest

from retakt_schemas import parse_plant
from retakt_schemas.decoding import decode_event
from retakt_solver import solve
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.replay import replay
from tests.unit.planning.shop import day, line, period, removed, runs, stock, tiny

KEPT = {"A2": {2: 70}, "A4": {3: 50}, "A5": {4: 100, 5: 50}, "A6": {6: 40}, "A7": {7: 80}}


def test_the_first_plan_has_no_late_order_and_the_least_earliness():
    first = tiny().first
    assert runs(first) == KEPT | {"A1": {1: 40}, "A3": {1: 60}}
    schedule = first.schedule
    assert (schedule.revision, schedule.late, schedule.max_earliness) == (1, 0, 2)
    assert (schedule.solve.status, schedule.solve.earliness_bound) == ("optimal", 2)
    assert {order.change for order in schedule.orders} == {"new"}


@pytest.mark.parametrize(
    ("policy", "moved", "rush", "late"),
    [
        ("REALL", {"A5": {5: 100, 6: 50}}, 4, 0),
        ("REMAT", {"A6": {8: 40}}, 6, 1),
        ("RENON", {}, 8, 1),
    ],
)
def test_each_policy_takes_the_rush_order_in_its_own_way(policy, moved, rush, late):
    revision = tiny(policy=policy).create("R1", 90, due=4).plan()
    schedule = revision.schedule
    assert runs(revision) == KEPT | moved | {"R1": {rush: 90}}
    assert {order.order_id for order in schedule.orders if order.change == "moved"} == set(moved)
    assert (schedule.late, schedule.solve.bound, line(revision, "R1").late) == (late, late, late)
    assert (schedule.effective_from, schedule.solve.earliness_bound) == (day(2), None)
    assert removed(revision) == {"A1": "finished", "A3": "finished"}


def test_the_inventory_and_the_load_follow_the_plan():
    revision = tiny().create("R1", 90, due=4).plan()
    board = stock(revision)
    assert revision.inventory.dates == tuple(map(day, range(2, 10)))
    assert board.input == (140, 90, 150, 50, 0, 0, 0, 0)
    assert board.output == (130, 0, 0, 100, 40, 120, 80, 0)
    assert board.total == (270, 90, 150, 150, 40, 120, 80, 0)
    assert (board.material_adjustment, board.surplus) == (0, 0)
    [load] = revision.schedule.load
    assert (load.hours, load.capacity) == ((7, 5, 9, 10, 9, 8, 0, 0), (10,) * 8)


def test_a_late_order_names_the_full_stage_with_the_hours():
    reason = line(tiny(policy="RENON").create("R1", 90, due=4).plan(), "R1").late_reason
    assert (reason.code, reason.stage, reason.dates) == ("capacity", "assemble", (day(3),))
    assert (reason.hours_needed, reason.hours_free) == (9, 5)
    assert "needs 9 h there" in reason.text


def test_the_routed_example_gives_its_table():
    case = Path(__file__).parents[2] / "cases" / "tiny-routing"
    plant = parse_plant((case / "plant.toml").read_text())
    events = map(decode_event, (case / "events.jsonl").read_bytes().splitlines())
    changes = [Gate(plant).admit(event, event.time, event.time) for event in events]
    first, second = replay(plant, changes, solve)
    table = {"F1": {3: 70}, "F3": {4: 30}, "F2": {5: 70, 6: 80}}
    assert (runs(first), runs(second)) == (table, table | {"X": {7: 1}})
    cut_in = {o.order_id: [period(run.begins) for run in o.runs] for o in second.schedule.orders}
    assert cut_in == {"F1": [1], "F3": [2], "F2": [3, 4], "X": [5]}
    assert (second.schedule.late, line(second, "F3").late) == (1, True)
    assert stock(second, "frame").surplus == 0
