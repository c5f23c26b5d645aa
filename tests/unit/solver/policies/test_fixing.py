import random
from dataclasses import replace

import pytest

from retakt_solver import Freed, IgnoredPin, Order, Plant, Problem, Product, Stage, solve
from retakt_solver.milp.covering import least_cover
from retakt_solver.policies.fixing import fix
from tests.oracles import books, rules
from tests.unit.solver.one_line import board, line, rush


def fixed(problem, seconds=30):
    return fix(problem, least_cover, seconds)


@pytest.mark.parametrize(
    ("policy", "kept"),
    [("REALL", []), ("REMAT", ["A2", "A4", "A5"]), ("RENON", ["A2", "A4", "A5", "A6", "A7"])],
)
def test_each_policy_keeps_its_share_of_the_unchanged_orders(policy, kept):
    assert sorted(fixed(rush(policy)).runs) == kept


def test_a_changed_order_is_free_even_under_renon():
    assert not fixed(line(board("A", 50, 4, baseline={3: 50}, changed=True), policy="RENON")).runs


def test_reall_keeps_an_order_under_way_across_downtime_but_not_across_a_pause():
    order = board("A", 150, 5, made={1: 100}, baseline={3: 50})
    assert fixed(line(order, capacity={2: 0})).runs == {"A": {3: 50}}
    assert fixed(line(order)).runs == {}


def test_a_short_day_goes_on_tomorrow_and_nothing_else_moves():
    planned = rush("RENON", timing="late").orders[:-1]
    short = board("A3", 60, 3, made={1: 35}, corrected=True)
    runs = solve(line(short, *planned, policy="RENON", timing="late")).runs
    assert runs == {"A3": {2: 25}} | {order.id: order.baseline for order in planned}


def test_a_reported_order_that_cannot_go_on_displaces_no_fixed_work():
    short = board("A", 60, 3, made={1: 0}, corrected=True)
    schedule = solve(line(short, board("B", 70, 2, baseline={2: 70}), policy="RENON"))
    assert (schedule.runs, schedule.freed) == ({"A": {3: 60}, "B": {2: 70}}, {})


def test_a_breakdown_frees_one_large_order_rather_than_two_small_ones():
    orders = [board(name, n, 4, baseline={2: n}) for name, n in [("A", 20), ("B", 20), ("C", 60)]]
    schedule = solve(line(*orders, capacity={2: 65}, policy="RENON"))
    assert schedule.freed == {"C": Freed("capacity", "line", 2)}
    assert schedule.runs == {"A": {2: 20}, "B": {2: 20}, "C": {3: 60}}


@pytest.mark.parametrize(("urgent", "patient"), ["AB", "BA"])
def test_of_equally_few_the_order_that_can_wait_is_freed(urgent, patient):
    orders = board(urgent, 60, 2, baseline={2: 60}), board(patient, 40, 4, baseline={2: 40})
    schedule = solve(line(*orders, capacity={2: 70}, policy="RENON"))
    assert (list(schedule.freed), schedule.objective) == ([patient], 0)


def test_a_run_lost_to_a_new_holiday_frees_its_order():
    schedule = solve(line(board("A", 150, 5, baseline={3: 100}), policy="RENON"))
    assert schedule.freed == {"A": Freed("calendar")}
    assert sum(schedule.runs["A"].values()) == 150


def test_a_pin_frees_the_fixed_work_in_its_way():
    orders = board("A", 70, 4, baseline={3: 70}), board("P", 50, 4, baseline={4: 50}, pin={3: 50})
    schedule = solve(line(*orders, policy="RENON"))
    assert schedule.runs == {"A": {2: 70}, "P": {3: 50}}
    assert schedule.freed == {"A": Freed("pin", "line", 3)}


def test_an_old_pin_is_not_blamed_for_a_breakdown():
    orders = board("A", 50, 4, baseline={3: 50}), board("P", 50, 4, baseline={3: 50}, pin={3: 50})
    assert fixed(line(*orders, capacity={3: 60}, policy="RENON")).freed["A"].cause == "capacity"


@pytest.mark.parametrize(
    ("pin", "why"),
    [
        ({5: 100, 6: 40}, IgnoredPin("quantity")),
        ({3: 100, 4: 50}, IgnoredPin("material")),
        ({4: 100, 6: 50}, IgnoredPin("shape")),
        ({4: 50, 5: 50, 6: 50}, IgnoredPin("shape")),
        ({6: 100, 7: 50}, IgnoredPin("capacity", "line", 7)),
        ({9000: 100, 9001: 50}, IgnoredPin("beyond_horizon")),
    ],
)
def test_a_pin_that_is_no_valid_placement_is_passed_over_with_the_cause(pin, why):
    schedule = solve(line(board("A", 150, 6, pin=pin), capacity={7: 0}))
    assert (schedule.ignored_pins, schedule.runs) == ({"A": why}, {"A": {4: 100, 5: 50}})


def test_of_two_pins_that_clash_the_one_already_in_force_stays():
    old, new = board("B", 60, 4, baseline={3: 60}, pin={3: 60}), board("A", 60, 4, pin={3: 60})
    assert fixed(line(old, new)).ignored_pins == {"A": IgnoredPin("capacity", "line", 3)}


def test_a_pin_holds_to_its_end_once_it_has_begun():
    rest = {2: 75, 3: 78, 4: 75}  # As an order of its own, 228 units need portions of 76.
    problem = line(board("A", 303, 4, made={1: 75}, baseline=rest, pin=rest), max_earliness=3)
    plant = replace(problem.plant, products=[Product("board", {"line": 1}, lot=100)])
    assert fixed(replace(problem, plant=plant)).ignored_pins == {}


def test_a_chosen_max_earliness_brings_the_material_for_a_pin():
    schedule = solve(line(board("A", 50, 7, pin={3: 50}), max_earliness=None))
    assert (schedule.max_earliness, schedule.runs, schedule.status) == (
        4,
        {"A": {3: 50}},
        "optimal",
    )


@pytest.mark.slow
def test_fixing_equals_brute_force_on_random_books():
    causes = set()
    for seed in range(100):
        problem = books.re_solve(seed, orders=8)
        result = fixed(problem)
        assert rules.fixed_in(problem, result) == result.runs, seed
        causes |= {why.cause for why in result.freed.values()}
    assert causes == {"capacity", "pin", "calendar"}


def overloaded(seed):
    """Ten fixed orders on three stages that have lost half of their capacity."""
    draw, stages = random.Random(seed), ["cut", "weld", "pack"]
    products = [Product(f"P{n}", {s: draw.randint(0, 9) + 1 for s in stages}) for n in range(10)]
    runs = [draw.choice([{1: 2}, {2: 2}, {1: 1, 2: 1}]) for _ in products]
    orders = [Order(p.id, p.id, 2, 2, baseline=r) for p, r in zip(products, runs, strict=True)]
    return Problem(Plant([Stage(s, 28) for s in stages], products), orders, 1, "RENON", 1)


def test_the_fewest_are_freed_where_a_greedy_choice_frees_more():
    greedy_missed = 0
    for problem in map(overloaded, range(10)):
        most = len(next(rules.fixed_choices(problem))[1])
        exact, greedy = fixed(problem), fixed(problem, seconds=0)
        assert len(exact.runs) == most
        assert rules.fits(problem, exact.runs) and rules.fits(problem, greedy.runs)
        greedy_missed += len(greedy.runs) < most
    assert greedy_missed


@pytest.mark.parametrize(("capacity", "freed"), [(0, 2000), (50, 1000)])
def test_thousands_of_fixed_orders_survive_the_loss_of_their_capacity(capacity, freed):
    orders = [board(f"A{n}", 1, 2 + n // 100, baseline={2 + n // 100: 1}) for n in range(2000)]
    problem = line(*orders, capacity=dict.fromkeys(range(2, 22), capacity), policy="RENON")
    result = fixed(problem)
    assert len(result.freed) == freed and rules.fits(problem, result.runs)
