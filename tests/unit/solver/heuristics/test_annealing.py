"""The compiled search: it keeps within its arrays, and no schedule depends on its being there."""

import os
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from retakt_solver import Order, solve
from retakt_solver.annealing import annealer, kernel, loading
from retakt_solver.annealing.encoding import Encoding
from retakt_solver.deadline import Deadline
from retakt_solver.rules.capacity import Capacity
from retakt_solver.search.layout import Layout
from retakt_solver.search.parts import split
from tests.oracles import books, rules
from tests.unit.solver.objectives.test_stability import AMPLE, moved, rolled_on
from tests.unit.solver.one_line import board, line
from tests.unit.solver.planted import DAY, full_line


def crowded_period():
    """Period 2 has 50 too much, and the large order's leaving spares five small moves."""
    small = [board(f"small{number}", 10, 3, baseline={2: 10}) for number in range(5)]
    return [*small, board("large", 50, 3, baseline={2: 50}), board("rush", 50, 2)]


def samples():
    yield from (books.any_book(seed, orders=9) for seed in range(120))
    yield rolled_on(full_line(0, 6, 40, idle=300), Order("rush", "board", DAY // 2, due=4))
    yield line(*(board(f"A{n}", 1, 2, baseline={3 + n % 9: 1}) for n in range(200)))


def runs_in_a_new_process(root, **settings):
    program = (
        "from retakt_solver import solve;"
        "from tests.unit.solver.heuristics.test_annealing import samples;"
        f"print([solve(problem, {AMPLE}).runs for problem in samples()])"
    )
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=root, env=os.environ | settings, capture_output=True)
    assert not done.returncode, done.stderr[-2_000:].decode()
    return done


def test_with_bounds_checks_and_a_damaged_cache_the_schedules_are_the_same(pytestconfig, tmp_path):
    expected = str([solve(problem, AMPLE).runs for problem in samples()])
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    checked = runs_in_a_new_process(pytestconfig.rootpath, NUMBA_BOUNDSCHECK="1", **cache)
    assert (checked.stdout.decode().strip(), checked.stderr) == (expected, b"")
    [index] = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    damaged = runs_in_a_new_process(pytestconfig.rootpath, **cache)
    assert damaged.stdout.decode().strip() == expected and b"without a cache" in damaged.stderr


def five_small_moves():
    problem = line(*crowded_period())
    [part] = split(problem, Capacity(problem.plant), problem.orders, {})
    runs = {job: {3 if job.left == 10 else 2: job.left} for job in part.jobs}
    return annealer.Annealer.of(Layout(part, runs), Deadline(AMPLE))


def rest(search):
    pass


def roam(search):
    search.run(annealer.Mood(0.3, (0.4, 0.15), 0.05, 0.4, 300), 100_000, Deadline(AMPLE))


@pytest.mark.parametrize("own, other", [(roam, rest), (rest, roam)])
def test_a_fork_goes_on_from_the_better_side(own, other):
    search = five_small_moves()
    search.fork(own, other)
    search.fork(rest, rest)
    assert {name for name, runs in search.best().by_id().items() if 3 in runs} == {"large"}


def test_an_error_in_the_second_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        five_small_moves().fork(rest, lambda search: 1 / 0)


def test_the_schedules_do_not_depend_on_which_thread_ends_first(monkeypatch):
    problems = list(samples())[-20:]
    expected = [solve(problem, AMPLE).runs for problem in problems]
    fork, forks = annealer.Annealer.fork, []

    def own_side_first(search, own, other):
        ended = threading.Event()
        forks.append(search)
        fork(search, lambda s: (own(s), ended.set()), lambda s: (ended.wait(AMPLE), other(s)))

    monkeypatch.setattr(annealer.Annealer, "fork", own_side_first)
    assert [solve(problem, AMPLE).runs for problem in problems] == expected and forks


def use_compiler(monkeypatch, compiler):
    monkeypatch.setattr(kernel, "compiled_walk", compiler)
    monkeypatch.setattr(annealer, "load_walk", type(loading.load_walk)())


def test_a_re_solve_ends_while_the_compiler_is_still_at_work(monkeypatch):
    begun, may_end = threading.Event(), threading.Event()
    use_compiler(monkeypatch, lambda: begun.set() or (may_end.wait() and None))
    problem = line(*crowded_period(), board("late", 100, 1))
    try:
        assert not rules.faults(problem, solve(problem, 1)) and begun.is_set()
    finally:
        may_end.set()


def test_without_numba_the_schedules_are_valid_and_proven(monkeypatch, caplog):
    def fails():
        raise OSError("libllvmlite.so cannot be loaded")

    use_compiler(monkeypatch, fails)
    for seed in range(30):
        problem = books.any_book(seed)
        schedule = solve(problem, AMPLE)
        assert not rules.faults(problem, schedule) and schedule.status == "optimal", seed
    assert caplog.text.count("Numba failed") == 1


@pytest.mark.parametrize("ticks", [1, 2**40 + 1, 3**40])
def test_ticks_too_fine_for_floats_never_overload_a_period(ticks):
    problem = line(*crowded_period(), board("late", 100, 1), ticks=ticks)
    schedule = solve(problem, AMPLE)
    assert not rules.faults(problem, schedule) and schedule.objective == 1


@pytest.mark.parametrize("move_cost", [1e-300, 1e-3, 1e300])
@pytest.mark.parametrize("weight", [1, 10**9])
def test_extreme_costs_still_give_the_one_move_that_is_needed(move_cost, weight):
    problem = line(*(replace(o, weight=weight) for o in crowded_period()), move_cost=move_cost)
    assert moved(problem, solve(problem, AMPLE)) == {"large"}


def test_the_arrays_leave_out_the_periods_before_a_distant_order(monkeypatch):
    sizes, encode = [], Encoding.__init__

    def measured(self, *arguments):
        encode(self, *arguments)
        sizes.append(len(self.state.room))

    monkeypatch.setattr(Encoding, "__init__", measured)
    solve(line(*crowded_period(), board("late", 100, 1), board("far", 10, 3_000)), AMPLE)
    assert sizes and max(sizes) < 30
