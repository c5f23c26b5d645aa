"""Playing a file of events with no server."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from retakt_schemas import InvalidEventError, Plant
from retakt_schemas.decoding import decode_event
from retakt_worker.errors import UserError
from retakt_worker.importing.event_file import read_events
from retakt_worker.operations.waiting import Console, started_solver
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.changes import Change, Gate
from retakt_worker.planning.file_times import FileTimes
from retakt_worker.planning.replay import by_period, replay
from retakt_worker.planning.revising import Solve
from retakt_worker.planning.revision import Revision
from retakt_worker.terminal import counted


def replay_file(plant: Plant, path: Path, console: Console, debounce: bool) -> Iterator[Revision]:
    """Each revision as soon as it is solved. A file that cannot be used is refused at once."""
    changes = read_changes(path, plant, console.warn)

    def revisions() -> Iterator[Revision]:
        with started_solver(console) as solver:
            yield from play(plant, changes, solver.solve, console, plant.policy, debounce)

    return revisions()


def read_changes(path: Path, plant: Plant, warn: Callable[[str], None]) -> list[Change]:
    """The file's usable events. As in the stream, a bad one is reported and the rest go on."""
    gate, times = Gate(plant), FileTimes(Calendar(plant))
    changes, lines = [], read_events(path)
    ignored: set[str] = set()
    for index, line in enumerate(lines):
        try:
            event = decode_event(line.raw)
            time = times.of(event)
            changes.append(gate.admit(event, time, time, place=(0, index)))
        except InvalidEventError as error:
            warn(f"{path}, line {line.number}: refused: {error}")
            continue
        for remark in event.remarks.ignored:
            # A sender that uses a field's name for something else does so on every line.
            if (field := remark.split()[0]) not in ignored:
                ignored.add(field)
                warn(f"Warning: {path}, line {line.number}: {remark}.")
    if not changes:
        raise UserError(f"{path}: it has no {'usable ' if lines else ''}events")
    if refused := len(lines) - len(changes):
        warn(f"Warning: left out {refused:,} of {counted(len(lines), 'event')}.")
    return changes


def play(
    plant: Plant,
    changes: Sequence[Change],
    solve: Solve,
    console: Console,
    label: str,
    debounce: bool = False,
) -> Iterator[Revision]:
    """Replay, with warnings, and with progress under `label`."""
    calendar = Calendar(plant)
    days = [calendar.day(period) for period, _ in by_period(calendar, changes)]
    console.progress(f"{label}: planning {counted(len(days), 'period')} with events")
    for revision in replay(plant, changes, solve, debounce):
        console.progress("")
        for warning in revision.warnings:
            console.warn(f"Warning: {warning}.")
        yield revision
        done = bisect_right(days, revision.schedule.effective_from)
        console.progress(f"{label}: planned {done} of {counted(len(days), 'period')}")
    console.progress("")
