"""`retakt plan`."""

import sys
from datetime import date
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.order_files import day_option, load_orders, reading_options, warn
from retakt_worker.cli.solving import started_solver
from retakt_worker.importing import findings
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.replay import plan_once
from retakt_worker.reports import plan_summary
from retakt_worker.reports.output import check_output, write_revisions
from retakt_worker.reports.plan_tables import schedule_csv


@click.command("plan")
@options.plant_argument
@click.argument("orders_file", metavar="ORDERS", type=options.FILE)
@day_option("--today", "Plan from this day instead of today.")
@click.option(
    "--out",
    "outputs",
    type=options.FILE,
    multiple=True,
    metavar="FILE",
    help="Write a report (.html), a workbook (.xlsx), the schedule (.csv) or the output events "
    "(.jsonl). May be repeated.",
)
@options.time_limit_option
@reading_options
def command(
    plant_file: Path,
    orders_file: Path,
    today: date | None,
    outputs: tuple[Path, ...],
    time_limit: float | None,
    reading: ReadOptions,
) -> None:
    """Plan the orders of a CSV or XLSX file, with no server.

    The plan starts today, or on the plant's first working day after it. A terminal gets a
    summary; a pipe or a file gets the schedule as CSV. How the file was read goes to standard
    error.
    """
    for out in outputs:
        check_output(out, plant_file, orders_file)
    plant = options.load_plant(plant_file, time_limit=time_limit)
    orders = load_orders(orders_file, reading, plant).orders
    calendar = Calendar(plant)
    warn(findings.unknown_products(plant, orders))
    warn(findings.start_after(calendar, today) if today else findings.old_export(calendar, orders))
    at_terminal = sys.stdout.isatty()
    if sys.stderr.isatty():
        click.echo(f"Planning, for about {plant.time_limit:g} s at most ...", err=True)
    with started_solver() as solver:
        revision = plan_once(plant, orders, today or findings.today(calendar), solver.solve)
    # Files first: a reader that stops early, as `head` does, must not cost the user them.
    for out in outputs:
        write_revisions(out, plant, [revision])
    if at_terminal:
        click.echo(f"\n{plan_summary.summary(revision.schedule)}\n")
    else:
        click.echo(plan_summary.headline(revision.schedule), err=True)
        click.echo(schedule_csv(revision).encode(), nl=False)
    for out in outputs:
        click.echo(f"Wrote {out}", err=True)
    if at_terminal and not outputs:
        click.echo("For the whole plan, add --out plan.html or --out plan.xlsx.", err=True)
