"""`retakt status`."""

import asyncio
import json
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from retakt_schemas import Plant
from retakt_worker.cli import options
from retakt_worker.cli.connections import redis_options
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.store.plant_store import open_store
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.store.status import Status, from_ms

_ROW_COUNTS = ("rows", "waiting_rows", "unreadable_rows", "duplicate_rows")


@click.command("status")
@options.plant_argument
@options.json_option
@redis_options()
def command(plant_file: Path, as_json: bool, redis: RedisSettings) -> None:
    """Show a plant's latest revision, and what is still to be planned.

    `pending` counts the stored events and changes of rows that are not yet in a published
    revision. Those that still wait in Kafka are not among them.
    """
    facts = asyncio.run(_read(redis, read_plant(plant_file)))
    if as_json:
        click.echo(json.dumps(facts))
        return
    for name, value in facts.items():
        if value is not None:
            text = " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())
            click.echo(f"{name.replace('_', ' '):<16}{text}")


async def _read(redis: RedisSettings, plant: Plant) -> dict[str, Any]:
    async with open_store(redis, plant.id) as store:
        status = await store.status()
        plant = await store.plant(status) or plant
    calendar = Calendar(plant)

    def local(instant: datetime | None) -> str | None:
        return instant.astimezone(calendar.zone).isoformat("T", "seconds") if instant else None

    summary = status.summary
    return {
        "plant": plant.id,
        "state": _state(status),
        "reason": status.halted or status.meta.get("error"),
        "epoch": max(1, status.epoch),
        "revision": status.revision,
        "pending": status.pending,
        "outbox": status.outbox,
        "failures": status.number("failures"),
        "workers": status.workers,
        "clock": local(status.clock),
        "next_period": calendar.day(calendar.period_at(status.clock)).isoformat(),
        "revised": local(from_ms(status.meta.get("revised_at"))),
        "effective_from": summary and summary.effective_from,
        "orders": summary and summary.orders,
        "late": summary and summary.late,
        "unplanned": summary and summary.unplanned,
        "solve": summary and summary.status,
        **{name: status.number(name) for name in _ROW_COUNTS if plant.sources},
    }


def _state(status: Status) -> str:
    states = {
        "halted": status.halted,
        "new": not status.epoch,
        "catching_up": status.suspect or status.catching_up,
        "failing": status.number("failures"),
        "publishing": status.outbox,
        "pending": "oldest" in status.meta or status.has_row_work,
    }
    return next((state for state, holds in states.items() if holds), "up_to_date")
