"""Where each revision lies on the schedule topic.

Their order there means nothing: a plant's key moves to another partition when some are added,
and a revision may be sent again after later ones.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from aiokafka.errors import OffsetOutOfRangeError

from retakt_worker.stream.clients import name_of
from retakt_worker.stream.logs import Logs
from retakt_worker.stream.revisions import Part, schedule_part


@dataclass(slots=True)
class Entry:
    """One revision of a plant."""

    epoch: int
    revision: int
    effective_from: str
    parts: int
    places: dict[int, tuple[str, int]] = field(default_factory=dict)
    """The partition and offset of each part that was found."""


class ScheduleIndex:
    def __init__(self, logs: Logs, on_progress: Callable[[], None]) -> None:
        self._logs, self._on_progress = logs, on_progress
        self._entries: defaultdict[str, dict[tuple[int, int], Entry]] = defaultdict(dict)

    async def scan(self, starts: Mapping[str, int], ends: Mapping[str, int]) -> None:
        async for record in self._logs.read(starts, ends):
            self._on_progress()
            if part := schedule_part(record.value):
                number = part.epoch, part.revision
                new = Entry(*number, part.effective_from, part.parts)
                entry = self._entries[part.plant].setdefault(number, new)
                entry.places.setdefault(part.part, (name_of(record), record.offset))

    def greatest(self, plant_id: str) -> tuple[int, int]:
        return max(self._entries[plant_id], default=(0, 0))

    def history(self, plant_id: str) -> list[Entry]:
        """The whole revisions in order, without those whose number a higher epoch used again."""
        kept: list[Entry] = []
        for _, entry in sorted(self._entries[plant_id].items()):
            if len(entry.places) == entry.parts:
                while kept and kept[-1].revision >= entry.revision:
                    kept.pop()
                kept.append(entry)
        return kept

    async def read(self, entry: Entry) -> list[Part]:
        self._on_progress()
        places = sorted(entry.places.values())
        starts, ends = dict(reversed(places)), {name: offset + 1 for name, offset in places}
        parts = [
            part
            async for record in self._logs.read(starts, ends)
            if (name_of(record), record.offset) in places and (part := schedule_part(record.value))
        ]
        if len(parts) < entry.parts:
            raise OffsetOutOfRangeError(f"revision {entry.revision} expired while it was read")
        return parts
