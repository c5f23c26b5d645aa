"""retakt: a case played as `retakt replay` plays it, and single questions put to its revisions."""

import gc
import time
from dataclasses import replace

from retakt_solver import quote, solve
from retakt_solver.policies.fixing import fix
from retakt_solver.rules.capacity import Capacity
from retakt_solver.solve import warm_up
from retakt_worker.cli.options import load_plant
from retakt_worker.cli.replaying import read_changes
from retakt_worker.planning.replay import replay
from tests.benchmarks.solver.results import Run, Task, count_moved

REPEATS = 3


def play(folder, policy):
    """The task and the run of each revision, under the plant file's time limit."""
    plant = load_plant(folder / "plant.toml", policy, None)
    changes = read_changes(next(folder.glob("events.jsonl*")), plant)
    tasks, runs = [], []

    def recorded(problem, time_limit):
        _set_aside_the_heap()
        began = time.process_time()
        schedule = solve(problem, time_limit)
        cpu_seconds = time.process_time() - began
        result = schedule.objective, schedule.bound, schedule.status == "optimal"
        runs.append(
            Run(schedule.seconds, *result, count_moved(problem, schedule.runs), cpu_seconds)
        )
        planned = [order for order in problem.orders if order.id in schedule.runs]
        fixed = fix(problem, Capacity(problem.plant), planned, time_limit).runs
        tasks.append(Task(replace(problem, orders=planned), dict(fixed), schedule))
        return schedule

    warm_up()
    for _ in replay(plant, changes, recorded):
        pass
    return tasks, runs


def time_solves(problems):
    warm_up()
    return [_timed(solve, problem) for problem in problems]


def time_quotes(problem, enquiries):
    """The re-solve, and then each quote with no schedule at hand, as `retakt quote` asks it."""
    warm_up()
    return _timed(solve, problem), [_timed(quote, problem, *enquiry) for enquiry in enquiries]


def _timed(function, *arguments):
    """The median seconds, and the result."""
    seconds = []
    for _ in range(REPEATS):
        _set_aside_the_heap()
        began = time.perf_counter()
        result = function(*arguments)
        seconds.append(time.perf_counter() - began)
    return sorted(seconds)[REPEATS // 2], result


def _set_aside_the_heap():
    """The worker's solver process holds no events or past revisions for the collector to walk."""
    gc.collect()
    gc.freeze()
