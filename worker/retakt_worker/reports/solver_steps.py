"""What the solver's steps did in one re-solve, for `replay --verbose`."""

import textwrap

from retakt_worker.planning.revision import Revision
from retakt_worker.terminal import table

_HEADER = ("step", "calls", "seconds", "share", "better schedules", "better bounds")


def steps_table(revision: Revision) -> str:
    """The slowest first. The rest is the time that no step accounts for."""
    whole = revision.schedule.solve.seconds
    steps = sorted(revision.statistics, key=lambda step: -step.seconds)

    def time(seconds: float) -> tuple[str, str]:
        return f"{seconds:.3f}", f"{seconds / whole:.0%}" if whole else ""

    rows: list[tuple[object, ...]] = [
        (step.name, step.calls, *time(step.seconds), step.schedules or None, step.bounds or None)
        for step in steps
    ]
    rest = max(0.0, whole - sum(step.seconds for step in steps))
    rows.append(("the rest", None, *time(rest), None, None))
    return textwrap.indent(table(_HEADER, rows, right=(2, 3, 4, 5)), " " * 4) + "\n"
