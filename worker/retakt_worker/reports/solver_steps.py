"""What the solver's steps did in one re-solve, for `replay --verbose`."""

import textwrap

from retakt_solver.model.schedule import Step
from retakt_worker.planning.revision import Revision
from retakt_worker.terminal import table

_HEADER = ("step", "calls", "seconds", "share", "improved")


def steps_table(revision: Revision) -> str:
    """In the sequence in which they first ran. The rest is the time that none accounts for."""
    whole, steps = revision.schedule.solve.seconds, revision.statistics

    def time(seconds: float) -> tuple[str, str]:
        return f"{seconds:.3f}", f"{seconds / whole:.0%}" if whole else ""

    rows: list[tuple[object, ...]] = [
        (step.name.replace("_", " "), step.calls, *time(step.seconds), _improved(step))
        for step in steps
    ]
    rest = max(0.0, whole - sum(step.seconds for step in steps))
    rows.append(("the rest", None, *time(rest), None))
    return textwrap.indent(table(_HEADER, rows, right=(2, 3)), " " * 4) + "\n"


def _improved(step: Step) -> str:
    found = (("the schedule", step.schedules), ("the bound", step.bounds))
    return " and ".join(what for what, times in found if times)
