"""What each of the solver's steps earns: `python -m tests.benchmarks.solver.ablation`.

Generated books are played with every step on. Each revision is then solved again without each step
that ran in it. The solver's clock is CPU time here, so a busy machine changes little.
"""

import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import click

from retakt_solver.deadline import Deadline
from retakt_solver.instance.parts import split
from retakt_solver.objectives.context import Context
from retakt_solver.objectives.optimisation import optimise
from retakt_solver.params import Params
from retakt_solver.policies.fixing import fix
from retakt_solver.solve import warm_up
from retakt_solver.statistics import Statistics
from tests.benchmarks.solver.generators import FAMILIES, REPORTING_SEEDS
from tests.benchmarks.solver.playing import play
from tests.benchmarks.solver.tables import row, table
from tests.oracles import books

STEADY = {"objective": "steady"}
BOOKS = [
    ("small-tight", 4, {}),
    ("small-tight", 1, STEADY),
    ("multiple-knapsack", 4, {}),
    ("multidimensional-knapsack", 1, {}),
    ("job-shop-100", 1, {}),
    ("job-shop-120", 1, STEADY),
    ("routed", 1, {}),
    ("one-off", 1, STEADY),
    ("paper", 3, {}),
    ("paper-x10", 1, {}),
]
"""The family, how many of its books, and settings."""
COLUMNS = "Unproven", "Late weight", "Bound", "Cost", "Timing", "CPU seconds"
"""The cost is objective 3 or the steady cost. The timing is objective 4, in thousands. They are
compared only where neither run is unproven."""


@click.command()
@click.option("--times", default=1, help="Take this many times as many books.")
@click.option("--revisions", default=2, help="How many of each book's first revisions count.")
@click.option("--time-limit", default=2.0, help="CPU seconds for each revision.")
@click.option("--only", multiple=True, help="Switch off only this step. May be repeated.")
def main(times, revisions, time_limit, only):
    """Switch off each step in turn, and print in Markdown what that changes."""
    warm_up()
    whole, changes = Counter(), defaultdict(Counter)
    with patch("retakt_solver.deadline.time", SimpleNamespace(monotonic=time.process_time)):
        for name, problem in _problems(times, revisions, time_limit):
            figures, steps = measure(problem, time_limit)
            whole.update(figures)
            for step in (step for step in steps if not only or step in only):
                without = measure(problem, time_limit, step)[0]
                if figures["Unproven"] or without["Unproven"]:  # The limit may have cut either.
                    without |= {column: figures[column] for column in ("Cost", "Timing")}
                changes[step].update(without)
                changes[step].subtract(figures | {"Revisions": 0})
                click.echo(f"{name}, {step}: {_differences(figures, without)}", err=True)
    table("Without each step", "Step switched off", "Revisions", *COLUMNS)
    row("none (totals)", whole["Revisions"], *(round(whole[column]) for column in COLUMNS))
    for step, change in changes.items():
        row(f"`{step}`", change["Revisions"], *(f"{round(change[c], 1) + 0:+g}" for c in COLUMNS))


def measure(problem, time_limit, *off):
    """The figures of one re-solve, and the steps in it that can be switched off."""
    free, steps, run = fix(problem).free, {}, Context.run

    def noted(context, step, *arguments):
        steps[step.__name__] = None
        return run(context, step, *arguments)

    began = time.process_time()
    with patch.object(Context, "run", noted):
        params = Params(off=frozenset(off))
        solution = optimise(free, Deadline(time_limit), Statistics(), params=params)
    seconds = time.process_time() - began
    placed = [(p.costs, job, solution.runs[job.id]) for p in split(free) for job in p.jobs]
    late = sum(job.weight for _, job, runs in placed if max(runs) > job.due)
    chosen = solution.earliness_bound in (None, solution.max_earliness)
    # A knapsack's weights are in the hundreds, and its delays would drown all the others.
    priced = placed if all(order.weight <= 10 for order in problem.orders) else []
    figures = (
        int(problem.objective != "steady" and (solution.gap > 0 or not chosen)),
        late,
        late - solution.gap,
        sum(c.of(job, runs) / c.period for c, job, runs in priced),
        sum(c.timing(job, runs) for c, job, runs in priced) / 1_000,
        seconds,
    )
    return dict(zip(COLUMNS, figures, strict=True), Revisions=1), list(steps)


def _problems(times, revisions, time_limit):
    for seed in REPORTING_SEEDS[: 20 * times]:
        yield f"tiny-{seed}", replace(books.re_solve(seed, 8, False), **STEADY)
    with tempfile.TemporaryDirectory() as scratch:
        for family, count, settings in BOOKS:
            for seed in REPORTING_SEEDS[: count * times]:
                folder = FAMILIES[family](seed).write(Path(scratch, f"{family}-{seed}"))
                terms = settings | {"time_limit": time_limit}
                for _, (problem, _) in islice(play(folder, terms, keep=True), revisions):
                    yield f"{folder.name} in period {problem.now}", problem


def _differences(figures, without):
    changes = ((column, round(without[column] - figures[column], 1)) for column in COLUMNS)
    return ", ".join(f"{column} {change:+g}" for column, change in changes if change)


if __name__ == "__main__":
    main()
