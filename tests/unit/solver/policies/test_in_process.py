from collections import Counter
from dataclasses import replace

import pytest

from retakt_solver import Freed, IgnoredPin, Operation, Run, Task, advance, solve
from retakt_solver.milp.covering import least_cover
from retakt_solver.policies.fixing import fix
from tests.oracles import brute_force, in_process, routed_books, rules
from tests.unit.solver.frame_shop import HOUR, cut_in, frames, one_off, shop

FOR_GOOD = 2, 10_000
BEGUN = frames("A", 70, 3, in_process=[cut_in(1, 70)])


def touch_up(hours, **terms):
    return one_off("B", 1, 4, Operation("paint", hours * HOUR), **terms)


def test_work_that_has_not_begun_gives_way_first_even_under_renon():
    schedule = solve(shop(BEGUN, touch_up(2, baseline={3: 1}), paint={3: 6}, policy="RENON"))
    assert schedule.runs == {"A": {3: 70}, "B": {2: 1}}
    assert schedule.freed == {"B": Freed("capacity", "paint", 3)}


def test_no_pin_displaces_a_run_in_process():
    schedule = solve(shop(BEGUN, touch_up(3, pin={3: 1})))
    assert schedule.ignored_pins == {"B": IgnoredPin("capacity", "paint", 3)}
    assert schedule.runs["A"] == {3: 70}


def test_a_breakdown_delays_the_rest_and_never_restarts_the_routing():
    schedule = solve(shop(BEGUN, paint={(3, 4): 0}))
    assert schedule.in_process == {"A": [cut_in(1, 70, painted=5)]}
    assert (schedule.runs, schedule.late["A"].cause) == ({"A": {5: 70}}, "in_process")
    assert schedule.freed == {"A": Freed("capacity", "paint", 3)}


def test_a_long_operation_keeps_the_periods_that_it_has_worked():
    run = Run(1, 1, (Task(1, "cut", (1, 2, 3), 20 * HOUR), Task(2, None, (4,))))
    [delayed] = solve(shop(frames("A", 1, 9, in_process=[run]), cut={3: 0})).in_process["A"]
    assert [task.periods for task in delayed.tasks] == [(1, 4, 5), (6,)]


def test_delayed_runs_may_share_a_date():
    order = frames("A", 80, 9, in_process=[cut_in(1, 50), cut_in(2, 30)])
    schedule = solve(shop(order, paint={3: 0}, now=3))
    assert (schedule.runs, len(schedule.in_process["A"])) == ({"A": {4: 80}}, 2)


@pytest.mark.parametrize(
    ("paint", "runs"),
    [
        ({FOR_GOOD: 2.4}, {3: 30, 4: 30, 5: 10}),
        ({FOR_GOOD: 2.4, 3: 0.4}, {4: 30, 5: 30, 6: 10}),
        ({FOR_GOOD: 2.4, 9: 3.2}, {3: 30, 9: 40}),
        ({FOR_GOOD: 2.4, 50: 8}, {50: 70}),
    ],
)
def test_a_run_that_no_period_fits_is_split_into_the_fewest_parts(paint, runs):
    assert solve(shop(BEGUN, paint=paint)).runs == {"A": runs}


def test_a_run_that_fits_nowhere_is_unplanned_and_waits_for_its_stage():
    problem = shop(BEGUN, paint={FOR_GOOD: 0})
    schedule = solve(problem)
    assert (schedule.unplanned, schedule.in_process) == ({"A": "no_capacity"}, {})
    repaired = replace(advance(problem, schedule, 6), plant=shop().plant)
    assert solve(repaired).in_process == {"A": [cut_in(1, 70, painted=7)]}


def test_a_run_goes_on_with_the_routing_that_it_began_with():
    rerouted = replace(BEGUN, quantity=71, operations=[Operation("cut", 1)], changed=True)
    assert solve(shop(rerouted)).runs == {"A": {2: 1, 3: 70}}


def test_units_that_fell_short_resume_at_that_operation_after_the_runs_on_plan():
    resumed = cut_in(1, 70).resume(40, operation=2, now=4)
    short = frames("A", 70, 4, weight=9, made={3: 30}, in_process=[resumed], corrected=True)
    schedule = solve(shop(short, frames("B", 70, 9, in_process=[cut_in(2, 70)]), now=4))
    assert (schedule.runs, schedule.freed) == ({"A": {5: 40}, "B": {4: 70}}, {})
    assert [task.stage for task in schedule.in_process["A"][0].tasks] == ["paint"]


def test_units_that_fell_short_at_the_first_operation_begin_again_in_now():
    short = frames("A", 70, 6, in_process=[cut_in(1, 50)], corrected=True)
    assert solve(shop(short, timing="late", max_earliness=3)).runs == {"A": {3: 50, 4: 20}}


def test_a_pin_may_still_name_its_run_in_process():
    order = replace(BEGUN, quantity=150, due=9, baseline={4: 80}, pin={3: 70, 4: 80})
    fixed = fix(shop(order))
    assert (fixed.runs, fixed.ignored_pins) == ({"A": {4: 80}}, {})


@pytest.mark.parametrize(("period", "kept"), [(4, True), (6, True), (7, False)])
def test_reall_keeps_a_run_that_follows_one_in_process_without_a_break(period, kept):
    order = replace(BEGUN, quantity=100, due=8, baseline={period: 30})
    assert bool(fix(shop(order)).runs) == kept


@pytest.mark.parametrize(("period", "kept"), [(6, True), (7, False)])
def test_remat_goes_by_the_period_in_which_a_run_begins(period, kept):
    assert bool(fix(shop(frames("A", 9, 8, baseline={period: 9}), policy="REMAT")).runs) == kept


def test_a_kept_run_that_would_now_begin_in_the_past_is_freed():
    schedule = solve(shop(frames("A", 9, 4, baseline={3: 9}), policy="RENON"))
    assert (schedule.runs, schedule.freed) == ({"A": {4: 9}}, {"A": Freed("calendar")})


@pytest.mark.slow
def test_runs_are_delayed_and_split_no_more_than_they_must_be_on_random_books():
    fates = Counter()
    for seed in range(80):
        problem = routed_books.shop_floor(seed, orders=7, lasting=10_000)
        fixed = fix(problem, least_cover, 30)
        assert not in_process.faults(problem, fixed.in_process), seed
        for order in (order for order in problem.orders if order.in_process):
            parts = len(fixed.in_process.get(order.id, ())) - len(order.in_process)
            fates["split" if parts > 0 else "unplanned" if parts else order.id in fixed.freed] += 1
    assert len(fates) == 4


def test_pins_reports_and_breakdowns_on_routed_books_give_the_optimum_of_brute_force():
    for seed in range(25):
        problem = routed_books.shop_floor(seed)
        schedule = solve(problem, 240)
        delayed = in_process.going_on(problem, schedule.in_process)
        again = solve(delayed, 240)
        assert (again.runs, again.ignored_pins) == (schedule.runs, schedule.ignored_pins), seed
        assert not rules.faults(delayed, again), seed
        weight, _ = brute_force.optimum(delayed, rules.fixed_in(delayed, again))
        assert schedule.objective == schedule.bound == weight, seed
