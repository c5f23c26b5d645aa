"""`retakt replay`."""

from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.solving import CONSOLE
from retakt_worker.operations.replaying import replay_file
from retakt_worker.reports import revision_rows
from retakt_worker.reports.output import check_output, write_revisions
from retakt_worker.reports.solver_steps import steps_table


@click.command("replay")
@options.plant_argument
@options.events_argument
@options.policy_option
@options.time_limit_option
@click.option(
    "--debounce",
    is_flag=True,
    help="Make a revision wherever a worker's debounce would have, not one for each period.",
)
@click.option(
    "--verbose", is_flag=True, help="Say on standard error what each of the solver's steps did."
)
@click.option(
    "--out",
    type=options.FILE,
    metavar="FILE",
    help="Write all output events (.jsonl), a report (.html), or the last plan (.csv, .xlsx).",
)
def command(
    plant_file: Path,
    events_file: Path,
    policy: str | None,
    time_limit: float | None,
    debounce: bool,
    verbose: bool,
    out: Path | None,
) -> None:
    """Plan a file of events as a worker would have, with no server.

    EVENTS has one structured CloudEvent a line. Each event's own time is the clock, and each
    period with changes gets one revision. An event that a worker would refuse is reported with
    its line, and the rest are planned.
    """
    if out:
        check_output(out, plant_file, events_file)
    plant = options.load_plant(plant_file, policy, time_limit)
    revisions, kept = replay_file(plant, events_file, CONSOLE, debounce), []
    click.echo(revision_rows.header())
    for revision in revisions:
        click.echo(revision_rows.row(revision))
        if verbose:
            click.echo(steps_table(revision), err=True)
        if out:
            kept.append(revision)
    if out:
        write_revisions(out, plant, kept)
        click.echo(f"Wrote {out}", err=True)
