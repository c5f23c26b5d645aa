"""Events merged so that neither their order of arrival nor a repeat matters."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

Kind = Literal["created", "modified", "cancelled"]
Place = tuple[int, int]
"""In the log: a partition and an offset. A file is one partition."""

_TIE_ORDER = {"created": 0, "modified": 1, "cancelled": 2}

KEPT_STAMPS = 16
KEPT_TIES = 256


@dataclass(frozen=True, slots=True)
class Edit:
    """What one event does to an order, a day's production or a capacity change."""

    kind: Kind
    time: datetime
    version: int | None = None
    fields: dict[str, Any] = field(default_factory=dict)
    place: Place | None = None
    id: str | None = None
    """A digest of the event's `source`, `id` and own `time`, by which a repeat is known."""
    timeless: bool = False
    """It has an id, and its time is only that of the log, so a repeat would have a later one."""

    def rank(self, version: int) -> tuple[int, datetime, int, tuple[int, ...], str]:
        # Format 1 stored no place, and broke ties by content.
        content = "" if self.place else json.dumps(self.fields, sort_keys=True)
        return version, self.time, _TIE_ORDER[self.kind], self.place or (), content

    def repeats(self, other: "Edit") -> bool:
        if self.id is None or self.id != other.id:
            return self == other
        return (self.kind, self.version, self.fields) == (other.kind, other.version, other.fields)


def _own_rank(edit: Edit) -> tuple[object, ...]:
    return edit.rank(edit.version or 0)


@dataclass(slots=True)
class History:
    """The edits that can still decide a field, so its size does not grow with their number.

    Two edits with versions never change places, nor do two without. One of each can, when a
    late event raises the version that the second inherits. So each field keeps one of each.
    An overwritten edit is kept only while a repeat of it, further on in the log, would win.
    """

    edits: list[Edit] = field(default_factory=list)
    stamps: list[tuple[datetime, int]] = field(default_factory=list)
    """Times and versions of overwritten edits, for an edit without a version to inherit."""

    def add(self, edit: Edit) -> None:
        if not self.edits:
            self.edits = [edit]
            return
        first = min([*filter(edit.repeats, self.edits), edit], key=_own_rank)
        edits = [first, *(each for each in self.edits if not edit.repeats(each))]
        kept, stamps = [], set(self.stamps)
        decided: set[tuple[bool, Kind, str]] = set()
        deciding: set[tuple[object, ...]] = set()
        versions: set[int | None] = set()
        ties = timeless = 0
        for each in sorted(edits, key=_own_rank, reverse=True):
            names = each.fields if each.kind == "modified" else [""]
            decides = {(each.version is None, each.kind, name) for name in names}
            moment = each.version, each.time, each.kind
            if decides - decided:
                decided |= decides
                deciding.add(moment)
                versions.add(each.version)
            elif each.id and moment in deciding and ties < KEPT_TIES:
                ties += 1
            # A later time lets a repeat pass only the edits of its own version.
            elif each.timeless and each.version in versions and timeless < KEPT_STAMPS:
                timeless += 1
            else:
                stamps.update([(each.time, each.version)] if each.version is not None else [])
                continue
            kept.append(each)
        self.edits = kept[::-1]
        self.stamps = sorted(stamps, key=lambda stamp: stamp[::-1])[-KEPT_STAMPS:]

    def ordered(self) -> list[Edit]:
        """In ascending version, then time, then place in the log."""
        if len(self.edits) < 2:
            return self.edits
        stamps = self._all_stamps()

        def version(edit: Edit) -> int:
            if edit.version is not None:
                return edit.version
            return max((version for time, version in stamps if time <= edit.time), default=0)

        return sorted(self.edits, key=lambda edit: edit.rank(version(edit)))

    def highest_version(self) -> int | None:
        return max((version for _, version in self._all_stamps()), default=None)

    def _all_stamps(self) -> list[tuple[datetime, int]]:
        return self.stamps + [(e.time, e.version) for e in self.edits if e.version is not None]

    def fields(self) -> dict[str, Any] | None:
        """What the edits add up to: None if it was cancelled or not yet created."""
        fields: dict[str, Any] | None = None
        for edit in self.ordered():
            if edit.kind == "created":
                fields = edit.fields
            elif edit.kind == "cancelled":
                fields = None
            elif fields is not None:
                fields = fields | edit.fields
        return fields
