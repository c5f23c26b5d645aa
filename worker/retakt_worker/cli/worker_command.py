"""`retakt worker`."""

import asyncio
import gc
import logging
import os
import sys
from collections import Counter
from pathlib import Path

import click

from retakt_worker.cli import options
from retakt_worker.cli.connections import kafka_options, redis_options, registry_options
from retakt_worker.errors import UserError
from retakt_worker.service.environment import forget_library_settings
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.kafka_connection import KafkaSettings
from retakt_worker.stream.registry_connection import RegistrySettings
from retakt_worker.web.endpoint import Endpoint


@click.command("worker")
@click.argument("plant_files", metavar="PLANT...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "--clock",
    type=click.Choice(["wall", "manual"], case_sensitive=False),
    default="wall",
    show_default=True,
    envvar="RETAKT_CLOCK",
    help="A manual clock is moved by `retakt clock`.",
)
@click.option(
    "--http",
    metavar="HOST:PORT",
    envvar="RETAKT_HTTP",
    help="Serve the page, the API, /healthz, /readyz and /metrics. A bare port is on loopback; "
    "any other host needs RETAKT_HTTP_TOKEN.",
)
@options.policy_option
@click.option(
    "--lease-seconds",
    type=click.IntRange(1, 300),
    default=10,
    show_default=True,
    envvar="RETAKT_LEASE_SECONDS",
    help="How long a silent worker keeps its plants and partitions from the others.",
)
@click.option(
    "--log-level",
    type=click.Choice(["debug", "info", "warning", "error"], case_sensitive=False),
    default="info",
    show_default=True,
    envvar="RETAKT_LOG_LEVEL",
)
@kafka_options()
@redis_options()
@registry_options
def command(
    plant_files: tuple[Path, ...],
    clock: str,
    http: str | None,
    policy: str | None,
    lease_seconds: int,
    log_level: str,
    kafka: KafkaSettings,
    redis: RedisSettings,
    registry: RegistrySettings | None,
) -> None:
    """Read order events from Kafka, and publish each plant's schedule and inventory.

    Run as many workers as you like, all with the same plant files. A worker waits for Kafka and
    Redis while they are down, logs JSON on standard error, and stops on SIGTERM or Ctrl-C.
    """
    forget_library_settings()  # before the libraries are imported
    from retakt_worker.service.json_log import log_as_json
    from retakt_worker.service.worker import Settings, Worker
    from retakt_worker.stream.logs import MAX_PLANTS

    if len(plant_files) > MAX_PLANTS:
        raise UserError(f"a group of workers serves at most {MAX_PLANTS} plants")
    plants = [options.load_plant(path, policy) for path in plant_files]
    [(commonest, count)] = Counter(plant.id for plant in plants).most_common(1)
    if count > 1:
        paths = [
            str(path) for path, p in zip(plant_files, plants, strict=True) if p.id == commonest
        ]
        raise UserError(f"{' and '.join(paths)} have the same id, {commonest!r}")
    endpoint = Endpoint.parse(http) if http else None
    log_as_json(log_level)
    # Reading a book makes many objects and few cycles; collecting so often would add a third.
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    code = 1
    try:
        worker = Worker(Settings(plants, kafka, redis, clock, lease_seconds, endpoint, registry))
        asyncio.new_event_loop().run_until_complete(worker.run())
        code = 0
    except UserError as error:
        click.echo(f"Error: {error}", err=True)
    except Exception:
        logging.getLogger(__name__).exception("The worker crashed")
    # A client's thread that waits for an unreachable broker would keep the process alive.
    sys.stderr.flush()
    os._exit(code)
