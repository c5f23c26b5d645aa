"""The section on vector packing instances, whose optima are published."""

import csv
from concurrent.futures import ThreadPoolExecutor

from tests.benchmarks.solver.results import Verdict
from tests.benchmarks.solver.tables import row, table

AT_ONCE = 2
"""retakt uses one core, and an instance that it cannot prove takes the whole time limit."""


def packing(bench):
    for folder in bench.packings:
        with (folder / "optima.csv").open(encoding="utf-8-sig", newline="") as file:
            optima = {line["case"]: int(line["published_optimum"]) for line in csv.DictReader(file)}
        table("Packing, in periods", "Case", "Published optimum", "retakt", "Bound", "Seconds")
        reached = proven = false = 0
        with ThreadPoolExecutor(AT_ONCE) as pool:
            played = pool.map(bench.play, [folder / name for name in optima])
            for (name, optimum), (tasks, _) in zip(optima.items(), played, strict=True):
                schedule = tasks[0].schedule
                periods = None if schedule.objective else schedule.max_earliness + 1
                bound = schedule.earliness_bound + 1
                row(name, optimum, periods, bound, schedule.seconds)
                reached += periods == optimum
                proven += periods == optimum == bound
                false += bound > optimum or schedule.bound > 0
        yield Verdict(
            folder.name,
            "the published optimum on 10 of 12; never a false proof",
            f"{reached} of {len(optima)}, {proven} proven; {false} false",
            12 * reached >= 10 * len(optima) and not false,
        )
