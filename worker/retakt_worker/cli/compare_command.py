"""`retakt compare`."""

from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.solving import CONSOLE
from retakt_worker.operations.comparing import PLOTTED_LATE_COSTS, Comparison
from retakt_worker.reports import revision_rows
from retakt_worker.reports.comparison_tables import objective_totals, policy_totals
from retakt_worker.reports.output import check_output, write_report


@click.command("compare")
@options.plant_argument
@options.events_argument
@options.time_limit_option
@click.option("--out", type=options.FILE, metavar="FILE", help="Write a report (.html).")
def command(
    plant_file: Path, events_file: Path, time_limit: float | None, out: Path | None
) -> None:
    """Replay a file of events under each policy and each objective.

    For REALL, REMAT and RENON it prints each revision's late orders, orders moved, horizon, peak
    inventory and time, as in Table 3 of Sawik's paper. Totals follow for fewest_late and steady,
    and for the policies. They count each order that ends late once. With --out, steady is tried
    at several values of late_cost, and the report plots late weight against moves.
    """
    if out:
        check_output(out, plant_file, events_file, suffixes=(".html",))
    plant = options.load_plant(plant_file, time_limit=time_limit)
    comparison = Comparison(plant, events_file, CONSOLE)
    click.echo(f"policy  {revision_rows.header()}")
    for revision in comparison.run(PLOTTED_LATE_COSTS if out else ()):
        click.echo(f"{revision.schedule.policy:6}  {revision_rows.row(revision)}")
    click.echo(f"\n{objective_totals(plant.policy, comparison.objectives)}")
    click.echo(f"\n{policy_totals(comparison.policies)}")
    if out:
        write_report(out, plant, comparison.policies, comparison.objectives)
        click.echo(f"Wrote {out}", err=True)
