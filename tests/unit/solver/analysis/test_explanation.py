from collections import Counter
from dataclasses import replace

import pytest

from retakt_solver import (
    CapacityException,
    Explanation,
    LateReason,
    Overtime,
    Plant,
    Product,
    Remedy,
    Stage,
    explain,
    solve,
)
from retakt_solver.analysis.explanation import Explainer
from retakt_solver.solve import warm_up
from tests.oracles import books, brute_force, routed_books, rules
from tests.unit.solver.frame_shop import cut_in, frames, shop
from tests.unit.solver.one_line import board, line, rush

TICKS = 576
"""Seconds for a board, so that the line works 16 hours."""
HOUR = 3_600
ALL_DAY = [Stage("line", 24 * HOUR)]


@pytest.fixture(autouse=True, scope="module")
def warm_solver():
    """On a busy machine, importing Pyomo could take the whole time of a trial."""
    warm_up()


def test_the_rush_order_under_renon_is_rescued_by_overtime_or_by_reall():
    explanation = explain(rush("RENON", ticks=TICKS), "R1", round_the_clock=ALL_DAY)
    assert explanation == Explanation(
        LateReason("capacity", "line", (3,), 90 * TICKS, 50 * TICKS),
        unplanned=None,
        objective=1,
        remedies=(Remedy((Overtime("line", 3, 40 * TICKS),)), Remedy(policy="REALL")),
    )


def test_an_order_with_downtime_in_its_window_needs_more_earliness_or_longer_days():
    problem = line(board("A", 300, 9), capacity={8: 70}, ticks=TICKS)
    overtime, earliness = explain(problem, "A", round_the_clock=ALL_DAY).remedies
    assert overtime.overtime == tuple(Overtime("line", t, 10 * TICKS) for t in (7, 8, 9))
    assert earliness == Remedy(max_earliness=3)


def test_no_day_is_given_more_than_24_hours():
    problem = line(board("A", 451, 4), ticks=TICKS)
    assert explain(problem, "A", round_the_clock=ALL_DAY).remedies == ()


def test_overtime_is_whole_hundredths_of_an_hour_on_each_machine():
    problem = line(board("A", 101, 2), ticks=TICKS)
    (remedy,) = explain(problem, "A", round_the_clock=[Stage("line", 5 * 24 * HOUR)]).remedies
    assert remedy.overtime == (Overtime("line", 2, 4 * 5 * 36),)  # 576 s is 3.2 steps.


def test_overtime_is_spread_over_days_when_no_single_day_has_the_hours():
    small = [board(f"S{n}", 10, 3, weight=2) for n in range(20)]
    problem = line(board("A", 100, 3), *small, ticks=TICKS)
    (remedy,) = explain(problem, "A", round_the_clock=ALL_DAY).remedies
    assert remedy == Remedy((Overtime("line", 2, 8 * HOUR), Overtime("line", 3, 8 * HOUR)))


def test_overtime_names_only_the_stage_that_is_full_and_only_the_hours_that_it_lacks():
    small = [board(f"S{n}", 10, 3, weight=2) for n in range(19)]
    stages = [Stage("line", 16 * HOUR), Stage("pack", 16 * HOUR)]
    plant = Plant(stages, [Product("board", {"line": TICKS, "pack": 10}, 10)])
    problem = replace(line(board("A", 100, 3), *small), plant=plant)
    all_day = [replace(stage, capacity=24 * HOUR) for stage in stages]
    (remedy,) = explain(problem, "A", round_the_clock=all_day).remedies
    assert {extra.stage for extra in remedy.overtime} == {"line"}
    assert sum(extra.ticks for extra in remedy.overtime) == 90 * TICKS


def test_explaining_order_after_order_gives_what_each_would_get_alone():
    explainer = Explainer()
    for seed in range(12):
        problem = books.any_book(seed, orders=5)
        for name in solve(problem).late:
            alone = explain(problem, name, time_limit=900)
            assert explainer.explain(problem, name, time_limit=900) == alone, seed


def test_overtime_that_would_go_to_a_weightier_order_is_enough_for_both():
    orders = board("A", 30, 2), board("B", 30, 2, weight=2), board("C", 100, 2, weight=9)
    assert explain(line(*orders, ticks=TICKS), "A").remedies == (
        Remedy((Overtime("line", 2, 60 * TICKS),)),
    )


def test_a_remedy_says_what_it_costs():
    orders = board("A", 90, 2, weight=3), board("B", 90, 2, baseline={2: 90})
    remedies = explain(line(*orders, policy="RENON"), "A").remedies
    assert Remedy(policy="REALL", objective=1, newly_late=("B",)) in remedies


def test_an_order_kept_late_on_a_full_line_needs_another_policy_and_overtime():
    orders = board("A", 20, 2, baseline={3: 20}), board("B", 100, 2, weight=2, baseline={2: 100})
    assert explain(line(*orders, policy="RENON", ticks=TICKS), "A").remedies == (
        Remedy((Overtime("line", 2, 20 * TICKS),), policy="REALL"),
    )


def test_a_late_pin_is_remedied_by_removing_it():
    assert explain(line(board("A", 10, 4, pin={5: 10})), "A").remedies == (Remedy(unpin=True),)


def test_nothing_rescues_an_overdue_order_and_one_on_time_needs_nothing():
    problem = line(board("A", 10, 1), board("B", 10, 2), replace(board("C", 1, 2), product="?"))
    assert explain(problem, "A") == Explanation(LateReason("overdue"), None, 1)
    assert explain(problem, "B") == Explanation(None, None, 1)
    assert explain(problem, "C") == Explanation(None, "unknown_product", 1)
    with pytest.raises(ValueError, match="no order 'D'"):
        explain(problem, "D")


def test_without_time_the_reason_comes_with_no_unchecked_remedy():
    explanation = explain(rush("RENON"), "R1", time_limit=0)
    assert explanation.reason and not explanation.remedies and not explanation.complete


def test_overtime_is_worked_in_the_period_of_the_operation_that_lacks_it():
    """80 frames need 9 h of cutting with the setup, two periods before they are finished."""
    assert explain(shop(frames("A", 80, 4)), "A").remedies == (Remedy((Overtime("cut", 2, HOUR),)),)


def test_overtime_spares_a_run_in_process_its_delay():
    problem = shop(frames("A", 50, 3, in_process=[cut_in(1, 50)]), paint={3: 3})
    assert explain(problem, "A").remedies == (Remedy((Overtime("paint", 3, HOUR),)),)


def test_a_stricter_policy_is_offered_for_an_order_that_it_would_keep_on_time():
    orders = board("A", 90, 2, baseline={2: 90}), board("N", 90, 2, weight=3)
    policies = [r for r in explain(line(*orders), "A").remedies if r.policy]
    assert policies == [
        Remedy(policy=p, objective=3, newly_late=("N",)) for p in ("RENON", "REMAT")
    ]


@pytest.mark.parametrize("objective", ["fewest_late", "steady"])
def test_every_offered_remedy_works_on_routed_books(objective):
    offered = 0
    for seed in range(15):
        problem = replace(routed_books.shop_floor(seed, orders=4), objective=objective)
        schedule = solve(problem)
        for name in list(schedule.late)[:2]:
            for remedy in explain(problem, name, schedule=schedule, time_limit=900).remedies:
                result = solve(applied(remedy, problem, name))
                assert name not in result.late and remedy.objective == result.objective, seed
                offered += 1
    assert offered >= 5


@pytest.mark.slow
def test_every_offered_remedy_works_on_random_books():
    levers = Counter()
    for seed in range(50):
        problem = books.any_book(seed, orders=5)
        schedule = solve(problem)
        ceiling = [Stage(stage.id, 2 * stage.capacity) for stage in problem.plant.stages]
        for name in list(schedule.late)[:2]:
            options = {"schedule": schedule, "round_the_clock": ceiling, "time_limit": 900}
            for remedy in explain(problem, name, **options).remedies:
                changed = applied(remedy, problem, name)
                result = solve(changed)
                assert name not in result.late and not rules.faults(changed, result), seed
                weight, _ = brute_force.optimum(changed, rules.fixed_in(changed, result))
                assert remedy.objective == weight, seed
                assert {*remedy.newly_late} == {*result.late} - {*schedule.late}, seed
                for extra in remedy.overtime:
                    most = 2 * rules.capacity(problem, extra.stage)
                    assert rules.capacity(changed, extra.stage, extra.period) <= most, seed
                levers.update(
                    k for k in ("overtime", "max_earliness", "policy") if getattr(remedy, k)
                )
    assert len(levers) == 3 and min(levers.values()) >= 2


def applied(remedy, problem, name):
    stages = {stage.id: stage for stage in problem.plant.stages}
    for extra in remedy.overtime:
        ticks = rules.capacity(problem, extra.stage, extra.period) + extra.ticks
        longer = CapacityException(extra.period, extra.period, ticks)
        stage = stages[extra.stage]
        stages[extra.stage] = replace(stage, exceptions=[*stage.exceptions, longer])
    return replace(
        problem,
        plant=replace(problem.plant, stages=list(stages.values())),
        orders=[
            replace(o, pin=None) if remedy.unpin and o.id == name else o for o in problem.orders
        ],
        policy=remedy.policy or problem.policy,
        max_earliness=remedy.max_earliness or problem.max_earliness,
    )


def test_the_earliness_that_is_offered_is_the_least_that_works():
    """Periods 5 to 9 have the hours between them, but only period 4 holds the whole order."""
    others = [board(f"B{t}", 60, t, available=t, weight=2) for t in range(5, 10)]
    assert Remedy(max_earliness=5) in explain(line(board("A", 70, 9), *others), "A").remedies
