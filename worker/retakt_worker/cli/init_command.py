"""`retakt init`."""

import shlex
from dataclasses import replace
from pathlib import Path

import click

from retakt_schemas import parse_plant
from retakt_worker.cli import options
from retakt_worker.cli.order_files import load_orders, reading_options
from retakt_worker.errors import UserError
from retakt_worker.importing.findings import export_day
from retakt_worker.importing.orders.order_reader import OrderFile
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.plant_template import plant_template
from retakt_worker.planning.calendar import Calendar
from retakt_worker.reports.output import check_output, replacing


@click.command("init")
@click.argument("orders_file", metavar="[ORDERS]", type=options.FILE, required=False)
@click.option(
    "--out",
    type=options.FILE,
    default="plant.toml",
    show_default=True,
    metavar="FILE",
    help="The plant file to write, or - for standard output.",
)
@reading_options
def command(orders_file: Path | None, out: Path, reading: ReadOptions) -> None:
    """Write a commented plant file, with the products of ORDERS (.csv, .xlsx) filled in.

    Its stage and times are placeholders: replace them with your plant's. It keeps how ORDERS
    was read, so that the options need not be given again. No file is overwritten.
    """
    if orders_file and orders_file.suffix.lower() == ".toml":
        raise UserError(
            f"{orders_file}: the argument is an order file; name the plant's with --out"
        )
    to_file = out != Path("-")
    if to_file:
        check_output(out, suffixes=[".toml"])
        if out.exists() and out.stat().st_size:
            raise UserError(f"{out} exists; remove it, or name another file with --out")
    file = OrderFile()
    if orders_file:
        # There is no plant file yet that could allow fractions; the one written says to.
        file = load_orders(orders_file, replace(reading, fractions="round_up"), None)
    text = plant_template(out.stem if to_file else "plant", file)
    if not to_file:
        click.echo(text.encode(), nl=False)
        return
    with replacing(out) as written:
        written.write(text.encode())
    words = ["retakt", "plan", str(out), str(orders_file or "ORDERS")]
    words += ["--skip-bad-rows"] if reading.skip_bad_rows else []
    if day := export_day(Calendar(parse_plant(text)), file.orders):
        words += ["--today", str(day)]
    click.echo(
        f"Wrote {out}. Its stage and times are placeholders: put in your own, then run\n"
        f"  {shlex.join(words)} --out plan.html",
        err=True,
    )
