"""A plant's state as lines of JSON, so that a commit appends only what it changed.

Each line is a `PlantState` whose large tables hold only the entries to be set. The last line has
the other fields. Format 1 stored one such line, with whole tables.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import Field

from retakt_worker.planning.dispatch import Work
from retakt_worker.planning.state import Line, PlantState
from retakt_worker.planning.timed_routings import Routing

_ORDERS_A_LINE = 2_000
"""Parsing a line takes many times its size in memory, and holds the interpreter's lock."""
_APPENDED = b"\n\n"
"""An empty line comes before what a commit appends."""


class _Entry(PlantState):
    shared: list[str] = Field(default_factory=list)
    """The orders whose line in the baseline is that of the latest plan."""
    gone: dict[str, list[str]] = Field(default_factory=dict)
    """By table, the entries to be deleted."""


def parse_state(text: bytes | str) -> PlantState:
    """Raises pydantic's ValidationError if it is damaged."""
    state = PlantState()
    listed: set[str] = set()
    for line in text.split(b"\n") if isinstance(text, bytes) else text.split("\n"):
        if not line:
            continue
        entry = _Entry.model_validate_json(line)
        entry.orders = _patched(state.orders, entry.orders, entry, "orders")
        latest, baseline = entry.latest, entry.baseline
        latest.lines = _patched(state.latest.lines, latest.lines, entry, "latest")
        latest.routings = _patched(state.latest.routings, latest.routings, entry, "routings")
        baseline.lines.update((name, latest.lines[name]) for name in entry.shared)
        baseline.lines = _patched(state.baseline.lines, baseline.lines, entry, "baseline")
        listed.difference_update(entry.gone.get("listed", ()))
        if entry.published:
            listed.update(entry.published.order_ids)
            entry.published.order_ids = listed
        entry.running = state.running if entry.running is None else entry.running
        state = entry
    return PlantState.model_construct(**{n: getattr(state, n) for n in PlantState.model_fields})


def _patched(table: dict[str, Any], entries: Mapping[str, Any], entry: _Entry, name: str) -> Any:
    for key in entry.gone.get(name, ()):
        table.pop(key, None)
    table.update(entries)
    return table


@dataclass(frozen=True, slots=True)
class StateLog:
    """What the store holds. Lines and routings are never changed in place, so `is` compares."""

    latest: dict[str, Line] = field(default_factory=dict)
    baseline: dict[str, Line] = field(default_factory=dict)
    routings: dict[str, Routing] = field(default_factory=dict)
    listed: set[str] = field(default_factory=set)
    running: tuple[Work, ...] | None = None
    room: int = 0
    """The bytes that may still be appended before it is better written anew."""

    @classmethod
    def of(cls, state: PlantState, room: int) -> Self:
        plan, listed = state.latest, state.published.order_ids if state.published else set()
        tables = dict(plan.lines), dict(state.baseline.lines), plan.routings
        return cls(*tables, listed, state.running, room)

    @classmethod
    def read(cls, text: bytes) -> tuple[PlantState, Self]:
        state = parse_state(text)
        whole = text.find(_APPENDED)
        whole = len(text) if whole < 0 else whole
        return state, cls.of(state, whole // 2 - (len(text) - whole))

    def write(self, state: PlantState, edited: Collection[str]) -> tuple[bytes, bool, "StateLog"]:
        """The text, whether to append it, and what the store then holds.

        `edited` are the orders whose records have changed or left.
        """
        if self.room > 0 and 2 * len(edited) < len(state.orders):
            text = _APPENDED + b"\n".join(self._lines(state, edited))
            return text, True, self.of(state, self.room - len(text))
        text = b"\n".join(StateLog()._lines(state, state.orders))
        return text, False, self.of(state, len(text) // 2)

    def _lines(self, state: PlantState, edited: Collection[str]) -> Iterator[bytes]:
        latest, baseline = state.latest.lines, state.baseline.lines
        records = {name for name in edited if name in state.orders}
        new, old = _differing(latest, self.latest), _differing(baseline, self.baseline)
        shared = {name for name in old if baseline[name] is latest.get(name)}
        old -= shared
        names = sorted(records | new | old | shared)
        for start in range(0, len(names), _ORDERS_A_LINE):
            some, entry = names[start : start + _ORDERS_A_LINE], _Entry()
            entry.orders = {name: state.orders[name] for name in some if name in records}
            entry.latest.lines = {name: latest[name] for name in some if name in new}
            entry.baseline.lines = {name: baseline[name] for name in some if name in old}
            entry.shared = [name for name in some if name in shared]
            yield entry.model_dump_json(exclude_defaults=True).encode()
        yield self._last_line(state, edited).model_dump_json(exclude_defaults=True).encode()

    def _last_line(self, state: PlantState, edited: Collection[str]) -> _Entry:
        routings, published = state.latest.routings, state.published
        listed = published.order_ids if published else set()
        changed = {k: each for k, each in routings.items() if self.routings.get(k) is not each}
        gone = {
            "orders": [name for name in edited if name not in state.orders],
            "latest": [name for name in self.latest if name not in state.latest.lines],
            "baseline": [name for name in self.baseline if name not in state.baseline.lines],
            "routings": [name for name in self.routings if name not in routings],
            "listed": list(self.listed - listed),
        }
        fields: dict[str, Any] = dict(state) | {
            "running": None if state.running is self.running else state.running,
            "orders": {},
            "latest": state.latest.model_copy(update={"lines": {}, "routings": changed}),
            "baseline": state.baseline.model_copy(update={"lines": {}}),
            "published": published
            and published.model_copy(update={"order_ids": listed - self.listed}),
        }
        return _Entry.model_construct(**fields, gone={k: sorted(v) for k, v in gone.items() if v})


def _differing(new: Mapping[str, Line], old: Mapping[str, Line]) -> set[str]:
    return {name for name, line in new.items() if old.get(name) is not line}
