"""A case: a folder with a plant file and its events, cut into periods as `replay` cuts them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, Self

from retakt_schemas import InvalidEventError, Plant, encode_input
from retakt_schemas.decoding import decode_event
from retakt_worker.errors import UserError
from retakt_worker.importing.event_file import read_events
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Gate
from retakt_worker.planning.file_times import FileTimes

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
        gate, times = Gate(plant), FileTimes(calendar)
        for number, value in read_events(events_file):
            try:
                event = decode_event(value)
                time = times.of(event)
                if not event.time:  # The worker would take Kafka's, which is not the case's clock.
                    gate.admit(event, time, time)  # Once rewritten, a fraction would pass.
                    event_id = event.id or f"line/{number}"
                    value = encode_input(event.data, event_id, "/retakt/demo", time)
            except InvalidEventError as error:
                refusals.append(f"{events_file}, line {number}: refused: {error}")
                continue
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
