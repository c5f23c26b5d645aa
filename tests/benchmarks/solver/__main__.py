"""Measure the solver beside its rivals, and print Markdown. The method is in docs/benchmarks.md."""

import os
import platform
import tempfile
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from subprocess import CalledProcessError

import click

from tests.benchmarks.solver import sections
from tests.benchmarks.solver.bench import RIVALS, Bench
from tests.benchmarks.solver.isolation import RELEASE, checked_out_release

SECTIONS = {
    "paper": sections.paper,
    "flow-lines": sections.flow_lines,
    "scale": sections.scale,
    "small-tight": sections.small_tight,
    "knapsacks": sections.knapsacks,
    "routings": sections.routings,
    "full-plants": sections.full_plants,
    "steady": sections.steady,
    "further-order": sections.further_order,
    "questions": sections.questions,
    "time-limit": sections.time_limit,
    "packing": sections.packing,
}
FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)


@click.command()
@click.argument("folders", metavar="[FOLDER]...", nargs=-1, type=FOLDER)
@click.option("--only", multiple=True, type=click.Choice(list(SECTIONS)), help="Run this section.")
@click.option("--without", multiple=True, type=click.Choice(RIVALS), help="Leave this rival out.")
@click.option("--quick", is_flag=True, help="Fewer books, and two seconds for each revision.")
def main(folders, only, without, quick):
    """Measure the solver beside the first release, CP-SAT and the paper's literal model.

    A FOLDER is a further case (plant.toml and events.jsonl), or packing cases with an optima.csv.
    --only and --without may be repeated.
    """
    rivals = tuple(rival for rival in RIVALS if rival not in without)
    _check(folders, rivals)
    began = time.monotonic()
    print(_machine(["pyomo", "highspy", "numba", *(["ortools"] if "CP-SAT" in rivals else [])]))
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), rivals, quick, list(folders))
        for name in only or SECTIONS:
            SECTIONS[name](bench)
    print(f"\nThe run took {(time.monotonic() - began) / 60:.1f} minutes.")
    if bench.contradictions:
        cases = "; ".join(bench.contradictions)
        raise click.ClickException(f"A schedule is below a bound: {cases}.")


def _check(folders, rivals):
    for folder in folders:
        is_case = (folder / "plant.toml").is_file() and any(folder.glob("events.jsonl*"))
        if not is_case and not (folder / "optima.csv").is_file():
            raise click.UsageError(f"{folder} has no optima.csv, nor plant.toml and events.jsonl.")
    if "CP-SAT" in rivals and not find_spec("ortools"):
        raise click.UsageError("OR-Tools is missing: install retakt[bench], or --without CP-SAT.")
    try:
        if "release" in rivals:
            checked_out_release()
    except (CalledProcessError, FileNotFoundError):
        advice = "fetch the whole history, or give --without release"
        raise click.UsageError(f"git could not give commit {RELEASE}: {advice}.") from None


def _machine(packages):
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    hardware = f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    load = f"load {os.getloadavg()[0]:.1f} at the start"
    return f"{hardware}, {load}, Python {platform.python_version()}, {versions}."


if __name__ == "__main__":
    main()
