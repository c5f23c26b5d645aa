"""The arguments and options that the offline commands share."""

from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from retakt_schemas import Plant
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.operations.overrides import with_options as with_options

Redis = TypeVar("Redis")

FILE = click.Path(path_type=Path)


class _Seconds(click.FloatRange):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        if seconds != seconds:
            self.fail(f"{value} is not a number.", param, ctx)
        return seconds


plant_argument = click.argument("plant_file", metavar="PLANT", type=FILE)
events_argument = click.argument("events_file", metavar="EVENTS", type=FILE)
policy_option = click.option(
    "--policy",
    type=click.Choice(["REALL", "REMAT", "RENON"], case_sensitive=False),
    metavar="REALL|REMAT|RENON",
    help="Instead of the plant file's policy.",
)
time_limit_option = click.option(
    "--time-limit",
    type=_Seconds(0, 86_400, min_open=True),
    help="For each re-solve, instead of the plant file's.",
)
events_option = click.option(
    "--events",
    "events_file",
    type=FILE,
    metavar="FILE",
    help="Ask in the last period of this file of events, instead of the live state.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def load_plant(path: Path, policy: str | None = None, time_limit: float | None = None) -> Plant:
    return with_options(read_plant(path), policy, time_limit)


def events_or_redis(events_file: Path | None, redis: Redis | None) -> Path | Redis:
    """`--events` wins over a Redis that only the environment names."""
    typed = click.get_current_context().get_parameter_source("redis") is ParameterSource.COMMANDLINE
    chosen = events_file or redis
    if chosen is None or (events_file and typed):
        raise click.UsageError("Give either --events or --redis.")
    return chosen
