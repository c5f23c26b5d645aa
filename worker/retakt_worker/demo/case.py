"""A case: a folder with a plant file and its events, cut into periods as `replay` cuts them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple, Self

from retakt_schemas import InvalidEventError, Plant, encode_input
from retakt_schemas.decoding import decode_event
from retakt_worker.errors import UserError
from retakt_worker.importing.event_file import read_events
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.calendar import Calendar

PAPER = Path(__file__).parents[1] / "cases" / "paper"
_EVENTS = "events.jsonl", "events.jsonl.gz"


class Record(NamedTuple):
    event_type: str
    time: datetime
    value: bytes


@dataclass(frozen=True)
class Case:
    plant_file: Path
    events_file: Path
    plant: Plant
    periods: dict[int, list[Record]]
    """In ascending order."""
    refusals: list[str]
    """Of the lines that are no events."""

    @classmethod
    def read(cls, folder: Path, *, needs_events: bool = True) -> Self:
        plant_file = _find(folder, "plant.toml")
        plant = read_plant(plant_file)
        if not needs_events and not any((folder / name).exists() for name in _EVENTS):
            return cls(plant_file, folder / _EVENTS[0], plant, {}, [])
        events_file = _find(folder, *_EVENTS)
        calendar = Calendar(plant)
        periods: defaultdict[int, list[Record]] = defaultdict(list)
        refusals = []
        time = calendar.cutoff(1) - timedelta(hours=1)
        for number, value in read_events(events_file):
            try:
                event = decode_event(value)
            except InvalidEventError as error:
                refusals.append(f"{events_file}, line {number}: refused: {error}")
                continue
            if event.time:
                time = calendar.instant(event.time)
            else:  # The worker would take Kafka's timestamp, which is not the case's clock.
                time += timedelta(microseconds=1)
                value = encode_input(event.data, f"line/{number}", "/retakt/demo", time)
            periods[calendar.period_at(time)].append(Record(event.data.event_type, time, value))
        if not periods:
            raise UserError("\n".join([*refusals[:5], f"{events_file}: it has no usable events"]))
        return cls(plant_file, events_file, plant, dict(sorted(periods.items())), refusals)


def _find(folder: Path, *names: str) -> Path:
    for name in names:
        if (folder / name).exists():
            return folder / name
    fault = f"it has no {names[0]}" if folder.is_dir() else "there is no such folder"
    raise UserError(f"{folder}: {fault}; a case is a folder with plant.toml and events.jsonl")
