"""Events merged so that neither their order of arrival nor a repeat matters."""

import json
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel

Kind = Literal["created", "modified", "cancelled"]
_TIE_ORDER = {"created": 0, "modified": 1, "cancelled": 2}

KEPT_STAMPS = 16


class Edit(BaseModel, frozen=True):
    """What one event does to an order, a day's production or a capacity change."""

    kind: Kind
    time: datetime
    version: int | None = None
    fields: dict[str, Any] = {}

    def rank(self, version: int) -> tuple[int, datetime, int, str]:
        return version, self.time, _TIE_ORDER[self.kind], json.dumps(self.fields, sort_keys=True)


class History(BaseModel):
    """The edits that can still decide a field, so its size does not grow with their number.

    Two edits with versions never change places, nor do two without. One of each can, when a
    late event raises the version that the second inherits. So each field keeps one of each.
    """

    edits: list[Edit] = []
    stamps: list[tuple[datetime, int]] = []
    """Times and versions of overwritten edits, for an edit without a version to inherit."""

    def add(self, edit: Edit) -> None:
        if not self.edits:
            self.edits = [edit]
            return
        kept, stamps = [], set(self.stamps)
        decided: set[tuple[bool, Kind, str]] = set()
        for each in sorted([*self.edits, edit], key=lambda e: e.rank(e.version or 0), reverse=True):
            names = each.fields if each.kind == "modified" else [""]
            decides = {(each.version is None, each.kind, name) for name in names}
            if decides - decided:
                decided |= decides
                kept.append(each)
            elif each.version is not None and each not in kept:
                stamps.add((each.time, each.version))
        self.edits = kept[::-1]
        self.stamps = sorted(stamps, key=lambda stamp: stamp[::-1])[-KEPT_STAMPS:]

    def ordered(self) -> list[Edit]:
        """In ascending version, then time."""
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
