"""`retakt init`."""

import shlex
from collections import Counter
from dataclasses import replace
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.order_files import load_orders, reading_options, warn
from retakt_worker.cli.routing_files import checked_plant, export_options, load_shop, write_plant
from retakt_worker.errors import UserError
from retakt_worker.importing.findings import export_day, unknown_products
from retakt_worker.importing.orders.order_reader import OrderFile
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.plant_template import plant_template
from retakt_worker.importing.routings.exports import Choices
from retakt_worker.importing.routings.last_import import Import
from retakt_worker.importing.routings.loading import Exports
from retakt_worker.importing.tables.spellings import Spellings, distinct
from retakt_worker.planning.calendar import Calendar
from retakt_worker.reports.output import check_output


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
@export_options
@reading_options
def command(orders_file: Path | None, out: Path, exports: Exports, reading: ReadOptions) -> None:
    """Write a commented plant file from exports (.csv, .xlsx) of orders, routings and work centres.

    Without --routings, it has the products of ORDERS with placeholders for their times. It keeps
    how the exports were read, so that the options need not be given again. No plant file is
    overwritten.
    """
    if not exports.routings and exports != Exports((), None, Choices()):
        raise click.UsageError("Give --routings too.")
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
    loaded = None
    if exports.routings:
        products = distinct(Counter(order.product for order in file.orders))
        loaded = load_shop(exports, reading, Import(1), None, products)
    text = plant_template(out.stem if to_file else "plant", file, loaded.shop if loaded else None)
    plant = checked_plant(text, exports)
    if loaded:
        known = Spellings({product.id for product in plant.products})
        warn(unknown_products(plant, [o for o in file.orders if not known.knows(o.product)]))
    if not to_file:
        click.echo(text.encode(), nl=False)
        return
    write_plant(out, text, loaded)
    words = ["retakt", "plan", str(out), str(orders_file or "ORDERS")]
    words += ["--skip-bad-rows"] if reading.skip_bad_rows else []
    if day := export_day(Calendar(plant), file.orders):
        words += ["--today", str(day)]
    advice = "Its stage and times are placeholders: put in your own"
    if loaded:
        advice = "Check its calendar and each stage's hours"
    click.echo(f"Wrote {out}. {advice}, then run\n  {shlex.join(words)} --out plan.html", err=True)
