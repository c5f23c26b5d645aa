"""Measure the solver beside its rivals, and print Markdown. The method is in docs/benchmarks.md."""

import os
import platform
import tempfile
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import click

from tests.benchmarks.solver import calm, generator, packing, quotes, speed
from tests.benchmarks.solver.bench import Bench
from tests.benchmarks.solver.tables import row, table

CASES = Path(__file__).parents[2] / "cases"
POLICIES = "REALL", "REMAT", "RENON"
SECTIONS = {
    "paper": speed.paper,
    "scale": speed.scale,
    "cases": speed.cases,
    "shaken": speed.shaken,
    "moves": calm.moves,
    "small": calm.small,
    "quotes": quotes.quotes,
    "packing": packing.packing,
}
FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)


@click.command(context_settings={"show_default": True})
@click.argument("folders", metavar="[FOLDER]...", nargs=-1, type=FOLDER)
@click.option("--only", multiple=True, type=click.Choice(list(SECTIONS)), help="Run this section.")
@click.option("--policy", multiple=True, type=click.Choice(POLICIES), help="For scale and cases.")
@click.option("--seeds", default=3, type=click.IntRange(0), help="Books like paper and churn.")
@click.option("--rivals/--no-rivals", default=True, help="Without them, only retakt runs.")
@click.option(
    "--patience",
    default=1.0,
    type=click.FloatRange(0, min_open=True),
    help="A factor on the rivals' time limits.",
)
def main(folders, only, policy, seeds, rivals, patience):
    """Measure the solver beside the paper's literal model and CP-SAT.

    A FOLDER is a further case (plant.toml and events.jsonl), or packing cases with an optima.csv.
    --only and --policy may be repeated.
    """
    if rivals and not find_spec("ortools"):
        raise click.UsageError("OR-Tools is missing: install retakt[bench], or give --no-rivals.")
    packings = [folder for folder in folders if (folder / "optima.csv").is_file()]
    others = [CASES / "churn", *(folder for folder in folders if folder not in packings)]
    for folder in others:
        if not ((folder / "plant.toml").is_file() and any(folder.glob("events.jsonl*"))):
            raise click.UsageError(f"{folder} has no optima.csv, nor plant.toml and events.jsonl.")
    began = time.monotonic()
    print(_machine(["pyomo", "highspy", "numba", *(["ortools"] if rivals else [])]))
    with tempfile.TemporaryDirectory() as scratch:
        books = [generator.write_case(n + 1, Path(scratch, f"seed-{n + 1}")) for n in range(seeds)]
        shaken = [
            generator.write_shaken(n + 1, CASES / "churn", Path(scratch, f"shaken-{n + 1}"))
            for n in range(seeds)
        ]
        bench = Bench(
            like_paper={folder.name: folder for folder in [generator.PAPER, *books]},
            tenfold=CASES / "paper-x10",
            others={folder.name: folder for folder in others},
            shaken=shaken,
            packings=packings,
            policies=list(policy or POLICIES),
            rivals=rivals,
            patience=patience,
        )
        verdicts = [verdict for name in only or SECTIONS for verdict in SECTIONS[name](bench)]
    table("Targets", "Work", "Target", "Measured", "Result")
    for verdict in verdicts:
        row(verdict.work, verdict.target, verdict.measured, "met" if verdict.met else "**missed**")
    print(f"\nThe run took {(time.monotonic() - began) / 60:.1f} minutes.")


def _machine(packages):
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    hardware = f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    return f"{hardware}, Python {platform.python_version()}, {versions}."


if __name__ == "__main__":
    main()
