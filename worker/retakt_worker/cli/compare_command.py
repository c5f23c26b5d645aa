"""`retakt compare`."""

from collections.abc import Sequence
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.solving import CONSOLE
from retakt_worker.operations.comparing import Comparison
from retakt_worker.planning.revision import Revision, ending_late, moved
from retakt_worker.reports import revision_rows
from retakt_worker.reports.output import check_output, replacing
from retakt_worker.terminal import table


@click.command("compare")
@options.plant_argument
@options.events_argument
@options.time_limit_option
@click.option("--out", type=options.FILE, metavar="FILE", help="Write a report (.html).")
def command(
    plant_file: Path, events_file: Path, time_limit: float | None, out: Path | None
) -> None:
    """Replay a file of events under REALL, REMAT and RENON.

    For each policy and revision it prints the late orders, the orders moved, the horizon, the
    peak inventory and the time, as in Table 3 of Sawik's paper. The totals count each order that
    ends late once, whichever revision made it so.
    """
    if out:
        check_output(out, plant_file, events_file, suffixes=(".html",))
    plant = options.load_plant(plant_file, time_limit=time_limit)
    comparison = Comparison(plant, events_file, CONSOLE)
    click.echo(f"policy  {revision_rows.header()}")
    for revision in comparison.run():
        click.echo(f"{revision.schedule.policy:6}  {revision_rows.row(revision)}")
    runs = comparison.policies
    header = ("total", "orders ending late", "moves", "peak inventory", "seconds")
    click.echo(
        "\n" + table(header, [(policy, *_totals(runs[policy])) for policy in runs], right=(4,))
    )
    if out:
        from retakt_worker.reports.html_report import render_report

        with replacing(out) as file:
            file.write(render_report(plant, runs).encode())
        click.echo(f"Wrote {out}", err=True)


def _totals(revisions: Sequence[Revision]) -> tuple[int, int, int, str]:
    return (
        ending_late(revisions),
        sum(moved(revision.schedule) for revision in revisions),
        max(map(revision_rows.peak_inventory, revisions), default=0),
        f"{sum(revision.schedule.solve.seconds for revision in revisions):.2f}",
    )
