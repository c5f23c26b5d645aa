"""Prints a Markdown table. docs/benchmarks.md has the method."""

import os
import platform

import click

from tests.benchmarks.worker import ingest, large_books, latency, memory, plants
from tests.servers.broker import shared_broker

SECTIONS = {
    "ingest": ingest,
    "latency": latency,
    "large": large_books,
    "plants": plants,
    "memory": memory,
}
RESULTS = {None: "", True: "met", False: "**missed**"}


@click.command()
@click.option("--only", type=click.Choice(list(SECTIONS)), multiple=True, help="Repeatable.")
@click.option(
    "--scale",
    type=click.FloatRange(0.05, 4),
    default=1.0,
    help="Multiplies the events, bursts and rounds.",
)
def main(only, scale):
    """Measure the worker on real Kafka and Redis. Run it on an idle machine."""
    load = os.getloadavg()[0]
    with shared_broker() as broker:
        if not broker.real:
            raise click.ClickException("it needs real Kafka: Docker, or Java 17 and Maven")
        click.echo(
            f"{os.cpu_count()} cores, load {load:.1f} at the start, "
            f"Python {platform.python_version()}, {broker.description}.\n"
        )
        click.echo("| Work | Measured | Target | Result |\n|---|---|---|---|")
        for name in only or SECTIONS:
            for row in SECTIONS[name].measure(broker.hosts, scale):
                click.echo(f"| {row.work} | {row.measured} | {row.target} | {RESULTS[row.met]} |")


if __name__ == "__main__":
    main()
