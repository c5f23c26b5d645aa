import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from retakt_solver import Order, Plant, Problem, Product, Quote, Stage, explain, solve
from retakt_worker.solver_process import SolverClosed, SolverProcess
from retakt_worker.solver_process.link import Link
from tests.oracles import rules
from tests.unit.solver.one_line import board, line, rush

PARENT = """
from retakt_worker.solver_process import SolverProcess
from tests.unit.solver_process.test_solver_process import hard_book
solver = SolverProcess()
solver.start()
print(solver.pid, flush=True)
solver.solve(hard_book(), 120)
"""


def hard_book():
    """Ten stages that all bind and twice the work that fits: minutes from a proof."""
    draw, stages = random.Random(1), [f"s{n}" for n in range(10)]
    products = [Product(f"P{n}", {s: draw.randint(1, 400) for s in stages}) for n in range(200)]
    orders = [Order(p.id, p.id, 1, 20, weight=draw.randint(8, 12)) for p in products]
    return Problem(Plant([Stage(s, 1000) for s in stages], products), orders, max_earliness=20)


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def wait_for_work(pid, seconds=0.3):
    child = psutil.Process(pid)
    idle = child.cpu_times().user
    until(lambda: child.cpu_times().user > idle + seconds)


def ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def solver():
    with SolverProcess() as solver:
        yield solver


def test_one_child_gives_the_solvers_own_answers_and_shrugs_off_bad_input_and_ctrl_c(solver):
    pid = solver.pid
    assert solver.solve(rush("REALL")).runs == solve(rush("REALL")).runs
    with pytest.raises(ValueError, match="quantity must be at least 0"):
        solver.solve(line(board("A", -1, 3)))
    os.kill(pid, signal.SIGINT)
    assert solver.quote(line(), "board", 250, available=3) == Quote(5, exact=True)
    assert solver.explain(rush("RENON"), "R1") == explain(rush("RENON"), "R1")
    assert solver.pid == pid != os.getpid()


@pytest.mark.slow
def test_a_hung_child_is_replaced_and_the_schedule_is_still_valid(solver, caplog):
    pid = solver.pid
    os.kill(pid, signal.SIGSTOP)
    problem = line(*(board(f"{n:0>400}", 7, 2 + n % 30) for n in range(300)))  # Overfills a pipe.
    assert not rules.faults(problem, solver.solve(problem, 0.1))
    assert "hung" in caplog.text and ended(pid)
    assert solver.solve(rush("REALL"), 60).objective == 0


@pytest.mark.slow
def test_a_child_that_is_slow_to_start_is_not_taken_for_hung(tmp_path, monkeypatch, caplog):
    gate = tmp_path / "go"
    wait = f"import os, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    (tmp_path / "sitecustomize.py").write_text(wait)
    monkeypatch.syspath_prepend(tmp_path)
    with closing(SolverProcess()) as solver:
        assert not rules.faults(rush("REALL"), solver.solve(rush("REALL"), 0.01))
        assert "still starting" in caplog.text
        pid = solver.pid
        gate.touch()
        assert solver.solve(rush("REALL"), 60).objective == 0
        assert solver.pid == pid


@pytest.mark.slow
def test_what_a_child_found_before_it_hung_is_kept(solver, caplog, monkeypatch):
    def receive(link, deadline):
        if answers:
            return "hung", None
        answers.append(true_receive(link, deadline))
        return answers[0]

    true_receive, answers = Link.receive, []
    monkeypatch.setattr(Link, "receive", receive)
    schedule = solver.solve(hard_book(), 60)
    ((kind, reported),) = answers
    assert kind == "progress" and schedule.runs is reported.runs
    assert "hung" in caplog.text and not rules.faults(hard_book(), schedule)


@pytest.mark.slow
def test_a_child_killed_while_idle_or_at_work_costs_no_schedule(solver, caplog):
    os.kill(pid := solver.pid, signal.SIGKILL)
    until(lambda: ended(pid))
    assert solver.solve(rush("REALL"), 60).status == "optimal"
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(solver.solve, hard_book(), 3)
        wait_for_work(solver.pid, 0.1)
        os.kill(solver.pid, signal.SIGKILL)
        assert not rules.faults(hard_book(), pending.result())
    assert "died" in caplog.text


def test_closing_ends_a_solve_on_another_thread(solver):
    pid = solver.pid
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(solver.solve, hard_book(), 120)
        wait_for_work(pid)
        solver.close()
        assert ended(pid)
        with pytest.raises(SolverClosed):
            pending.result(timeout=60)
    with pytest.raises(SolverClosed):
        solver.solve(rush("REALL"))


def test_the_child_outlives_the_thread_that_started_it():
    solver = SolverProcess()
    with ThreadPoolExecutor() as pool:
        pool.submit(solver.start).result()
    with solver:
        pid = solver.pid
        assert solver.solve(rush("REALL")).objective == 0
        assert solver.pid == pid


@pytest.mark.slow
def test_the_child_ends_in_mid_search_when_its_parent_is_killed():
    root = Path(__file__).parents[3]
    command = [sys.executable, "-c", PARENT]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=root) as parent:
        try:
            pid = int(parent.stdout.readline())
            wait_for_work(pid, 1.5)
        finally:
            parent.kill()
    until(lambda: ended(pid))
