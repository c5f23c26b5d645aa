"""Cases played as `retakt replay` plays them. It runs on this code and on the first release."""

import gc
import time
import tomllib
from importlib.util import find_spec
from itertools import islice

from retakt_schemas import Plant
from retakt_solver import solve
from retakt_worker.planning.replay import replay
from tests.benchmarks.solver.isolation import peak_mebibytes
from tests.benchmarks.solver.results import Result

IS_RELEASE = find_spec("retakt_solver.solving") is not None
if IS_RELEASE:
    from retakt_solver.solving import warm_up
    from retakt_worker.cli.replaying import read_changes
else:
    from retakt_solver.solve import warm_up
    from retakt_worker.operations.replaying import read_changes

LATE_COST = 10


def play_all(folders, settings, keep=False, revisions=None):
    """The result of each revision and, if they are to be kept, its problem and schedule."""
    warm_up()
    played = [pair for f in folders for pair in islice(play(f, settings, keep), revisions)]
    return [result for result, _ in played], [solved for _, solved in played]


def read(folder, settings):
    text = (folder / "plant.toml").read_text(encoding="utf-8")
    plant = Plant.model_validate(tomllib.loads(text) | settings)
    events = next(folder.glob("events.jsonl*"))
    return plant, read_changes(events, plant) if IS_RELEASE else read_changes(events, plant, print)


def play(folder, settings, keep):
    plant, changes = read(folder, settings)
    solved = []

    def recorded(problem, time_limit):
        gc.freeze()  # The worker's solver process holds no events for the collector to walk.
        solved[:] = problem, solve(problem, time_limit)
        gc.unfreeze()
        return solved[1]

    began = time.monotonic()
    for revision in replay(plant, changes, recorded):
        seconds = time.monotonic() - began
        moved = sum(order.change == "moved" for order in revision.schedule.orders)
        yield _result(*solved, moved, seconds), tuple(solved) if keep else None
        began = time.monotonic()


def _result(problem, schedule, moved, seconds):
    late = [order for order in problem.orders if order.id in schedule.late]
    delay = sum(order.weight * (max(schedule.runs[order.id]) - order.due) for order in late)
    chosen = schedule.earliness_bound, schedule.max_earliness
    return Result(
        schedule.seconds,
        schedule.objective,
        schedule.bound,
        schedule.status == "optimal",
        moved,
        cost=LATE_COST * schedule.objective + delay + moved,
        earliness=None if schedule.earliness_bound is None else chosen,
        seconds_around=seconds - schedule.seconds,
        mebibytes=peak_mebibytes(),
    )
