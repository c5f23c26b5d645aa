"""The compiled search: it keeps within its arrays, and no valid schedule depends on it."""

import os
import random
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from retakt_solver import solve
from retakt_solver.compilation import Compiler
from retakt_solver.deadline import Deadline
from retakt_solver.heuristics.annealing import annealer
from retakt_solver.heuristics.annealing.annealer import Annealer
from retakt_solver.heuristics.annealing.encoding import Encoding
from retakt_solver.heuristics.annealing.oscillation import search
from retakt_solver.heuristics.construction import add_late, earliest_due_date
from retakt_solver.instance.partial_schedule import PartialSchedule
from retakt_solver.instance.parts import split
from retakt_solver.params import AnnealingParams, Params, StabilityParams
from retakt_solver.policies.fixing import fix
from tests.oracles import books, routed_books, rules
from tests.unit.solver.objectives.test_stability import AMPLE, moved
from tests.unit.solver.one_line import board, line


def crowded_period():
    """Period 2 has 50 too much, and the large order's leaving spares five small moves."""
    small = [board(f"small{number}", 10, 3, baseline={2: 10}) for number in range(5)]
    return [*small, board("large", 50, 3, baseline={2: 50}), board("rush", 50, 2)]


def annealing(problem, periods):
    """A search that starts with each order in the period given for it."""
    [part] = split(fix(problem).free)
    runs = {job: {periods(job.id): job.left} for job in part.jobs}
    return Annealer.of(PartialSchedule(part, runs), part.jobs, Deadline(AMPLE))


@pytest.mark.parametrize("params", [StabilityParams().annealing, StabilityParams().polishing])
def test_long_and_short_excursions_both_trade_five_moves_for_one(params):
    own = annealing(line(*crowded_period()), lambda name: 3 if "small" in name else 2)
    assert own.cool(params, 500_000, Deadline(AMPLE))
    assert {name for name, runs in own.best().by_id().items() if 3 in runs} == {"large"}
    assert not own.cool(params, 50_000, Deadline(AMPLE))


def test_replicas_repeat_their_result_and_are_never_behind_the_first_alone():
    def cooled(seed, replicas):
        draw = random.Random(seed).randint
        orders = [board(f"o{number}", draw(10, 70), draw(1, 8)) for number in range(40)]
        [part] = split(fix(line(*orders)).free)
        start = earliest_due_date(part)
        add_late(start)
        own = Annealer.of(start, list(start.runs), Deadline(AMPLE))
        own.cool(StabilityParams().polishing, 2_000_000, Deadline(AMPLE), replicas)
        best = own.best()
        return best.late_weight(), best.cost()

    alone, together, again = ([cooled(seed, n) for seed in range(4)] for n in (1, 3, 3))
    assert together == again != alone
    assert all(several <= one for several, one in zip(together, alone, strict=True))


def test_a_frozen_search_saves_no_move_by_a_delay():
    # A and B are late, and have swapped places. Swapping back saves two moves, but A ends later.
    orders = board("A", 60, 1, baseline={3: 60}), board("B", 60, 1, baseline={2: 60})
    free, frozen = (annealing(line(*orders), {"A": 2, "B": 3}.get) for _ in range(2))
    frozen.freeze()
    for own, periods in (free, {3: 60}), (frozen, {2: 60}):
        own.cool(StabilityParams().polishing, 100_000, Deadline(AMPLE))
        assert own.best().by_id()["A"] == periods


def test_a_tuning_number_below_zero_is_refused():
    with pytest.raises(ValueError, match=r"AnnealingParams\.toll is -1"):
        AnnealingParams(toll=-1)


def uncompiled(state, until):
    records = (table.view(np.recarray) if table.dtype.names else table for table in state)
    with np.errstate(over="ignore"):
        search(state._make(records), until)


def annealed(function, part):
    """The runs after a little of each kind of annealing."""
    params, deadline, start = Params(), Deadline(AMPLE), earliest_due_date(part)
    on_time = Annealer(function, start.copy(), part.jobs, leaves_out=True, seed=1)
    on_time.cool(params.service.tightening, 400, deadline)
    add_late(start)
    whole = Annealer(function, start, list(start.runs), leaves_out=False, seed=1)
    whole.cool(params.stability.annealing, 800, deadline)
    whole.freeze()
    whole.cool(params.timing.annealing, 400, deadline)
    return on_time.best().by_id(), whole.best().by_id()


@pytest.mark.slow
def test_on_numpy_which_checks_every_index_the_search_takes_the_same_steps():
    flow_lines = [books.re_solve(seed, 9, False) for seed in range(6)]
    problems = *flow_lines, *(routed_books.any_book(seed) for seed in range(6))
    parts = [part for problem in problems for part in split(fix(problem).free) if part.stages]
    for part in parts:
        assert annealed(uncompiled, part) == annealed(annealer.load_search(Deadline(AMPLE)), part)
    assert len(parts) >= 10


def test_a_re_solve_ends_while_the_compiler_is_still_at_work(monkeypatch):
    begun, may_end = threading.Event(), threading.Event()
    compiler = Compiler(lambda: begun.set() or (may_end.wait() and None))
    monkeypatch.setattr(annealer, "load_search", compiler)
    problem = line(*crowded_period(), board("late", 100, 1))
    try:
        assert not rules.faults(problem, solve(problem, 1)) and begun.wait(AMPLE)
    finally:
        may_end.set()


def test_without_numba_the_schedules_are_valid_and_proven(monkeypatch, caplog):
    def fails():
        raise OSError("libllvmlite.so cannot be loaded")

    monkeypatch.setattr(annealer, "load_search", Compiler(fails))
    for seed in range(30):
        problem = books.any_book(seed)
        schedule = solve(problem, AMPLE)
        assert not rules.faults(problem, schedule) and schedule.status == "optimal", seed
    assert caplog.text.count("Numba failed") == 1


@pytest.mark.slow
def test_a_damaged_cache_is_passed_over(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "from retakt_solver.compilation import compile_cached\n"
        "def double(number): return 2 * number\n"
        "print(compile_cached(double, (0,))(21))"
    )
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}

    def run():
        return subprocess.run([sys.executable, program], env=settings, capture_output=True)

    assert not run().stderr
    [index] = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    damaged = run()
    assert damaged.stdout.strip() == b"42" and b"without a cache" in damaged.stderr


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
        sizes.append(len(self.state.cells))

    monkeypatch.setattr(Encoding, "__init__", measured)
    solve(line(*crowded_period(), board("late", 100, 1), board("far", 10, 3_000)), AMPLE)
    assert sizes and max(sizes) < 30
