"""Playing a file of events offline, for `replay`, `compare`, `quote` and `explain`."""

import sys
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path

import click

from retakt_schemas import InvalidEventError, Plant
from retakt_schemas.decoding import decode_event
from retakt_worker.errors import UserError
from retakt_worker.importing.event_file import read_events
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Change, Gate
from retakt_worker.planning.replay import by_period, replay
from retakt_worker.planning.revising import Solve
from retakt_worker.planning.revision import Revision
from retakt_worker.terminal import counted, safe

_TICK = timedelta(microseconds=1)


def read_changes(path: Path, plant: Plant) -> list[Change]:
    """The file's usable events. As in the stream, a bad one is reported and the rest go on."""
    gate, calendar = Gate(plant), Calendar(plant)
    changes, lines = [], read_events(path)
    # An event without a time follows the one above it, or comes before period 1.
    time = calendar.cutoff(1) - timedelta(hours=1)
    for line in lines:
        try:
            event = decode_event(line.raw)
            time = calendar.instant(event.time) if event.time else time + _TICK
            changes.append(gate.admit(event, time, time))
        except InvalidEventError as error:
            click.echo(safe(f"{path}, line {line.number}: refused: {error}"), err=True)
    if not changes:
        raise UserError(f"{path}: it has no {'usable ' if lines else ''}events")
    if refused := len(lines) - len(changes):
        click.echo(f"Warning: left out {refused:,} of {counted(len(lines), 'event')}.", err=True)
    return changes


def play(plant: Plant, changes: Sequence[Change], solve: Solve) -> Iterator[Revision]:
    """Replay, with progress and warnings on standard error."""
    calendar = Calendar(plant)
    days = [calendar.day(period) for period, _ in by_period(calendar, changes)]
    _progress(f"{plant.policy}: planning {counted(len(days), 'period')} with events")
    for revision in replay(plant, changes, solve):
        _progress("")
        for warning in revision.warnings:
            click.echo(f"Warning: {warning}.", err=True)
        yield revision
        done = days.index(revision.schedule.effective_from) + 1
        _progress(f"{plant.policy}: planned {done} of {counted(len(days), 'period')}")
    _progress("")


def _progress(text: str) -> None:
    if sys.stderr.isatty():
        click.echo(f"\r\x1b[K{text}", err=True, nl=False)
