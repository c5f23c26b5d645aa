"""`retakt clock`."""

from datetime import date, datetime
from pathlib import Path

import click

from retakt_schemas import Plant
from retakt_schemas.fields import check_year
from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.errors import UserError
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.service.clock import move_clock
from retakt_worker.store.redis_connection import RedisSettings


@click.command("clock")
@options.plant_argument
@click.argument("instant")
@redis_options()
def command(plant_file: Path, instant: str, redis: RedisSettings) -> None:
    """Move the clock of workers that run with --clock manual. It only goes forward.

    INSTANT is like 2027-01-04T12:00:00Z. Without an offset it is in plant time, and a date alone
    is the start of that day's work. If the clock passes a cut-off, the events that are stored by
    then are first planned for that period.
    """
    plant = read_plant(plant_file)
    status, calendar = move_clock(redis, plant, _parse(instant, plant)), Calendar(plant)
    assert status.clock
    click.echo(
        f"{status.clock.astimezone(calendar.zone).isoformat()}: "
        f"new events are planned from {calendar.day(calendar.period_at(status.clock))}"
    )


def _parse(text: str, plant: Plant) -> datetime:
    text = text.strip().upper()
    try:
        if len(text) <= len("2027-01-04"):
            instant = datetime.combine(date.fromisoformat(text), plant.calendar.day_starts)
        else:
            instant = datetime.fromisoformat(text)
    except ValueError:
        raise UserError(f"{text!r} is not an instant like 2027-01-04T12:00:00Z") from None
    try:
        check_year(instant, text)
    except ValueError as error:
        raise UserError(str(error)) from None
    return instant
