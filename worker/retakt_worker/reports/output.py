"""Writing revisions to the file that `--out` names."""

import os
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from retakt_schemas import Plant
from retakt_schemas.envelope import encode_output
from retakt_worker.errors import UserError
from retakt_worker.planning.revision import Revision
from retakt_worker.reports.html_report import Runs, render_report
from retakt_worker.reports.outcome import ObjectiveOutcome
from retakt_worker.reports.plan_tables import schedule_csv

SUFFIXES = (".csv", ".xlsx", ".jsonl", ".html")


def check_output(path: Path, *inputs: Path, suffixes: Sequence[str] = SUFFIXES) -> None:
    """Refuse, before any work is done, a file that could not or should not be written."""
    if path.suffix.lower() not in suffixes:
        raise UserError(f"{path}: the name should end in {' or '.join(suffixes)}")
    if path.is_dir():
        raise UserError(f"{path}: this is a folder")
    folder = path.resolve().parent
    if not folder.is_dir():
        raise UserError(f"{path}: the folder {path.parent} does not exist")
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise UserError(f"{path}: there is no permission to write it")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise UserError(f"{path}: this is an input; choose another name for the output")


def write_revisions(path: Path, plant: Plant, revisions: Sequence[Revision]) -> None:
    """`.jsonl` and `.html` get every revision; `.csv` and `.xlsx` get the last."""
    check_output(path)
    suffix = path.suffix.lower()
    last = revisions[-1] if revisions else None
    if suffix == ".html":
        write_report(path, plant, {last.schedule.policy if last else plant.policy: revisions})
        return
    with replacing(path) as file:
        if suffix == ".jsonl":
            time = datetime.now(UTC)
            for revision in revisions:
                for data in (revision.schedule, revision.inventory):
                    file.writelines(message + b"\n" for message in encode_output(data, time))
        elif suffix == ".csv":
            # Without the mark, Excel reads the file in the local code page.
            file.write(schedule_csv(last).encode("utf-8-sig"))
        else:
            from retakt_worker.reports.plan_workbook import write_workbook

            write_workbook(file, last)


def write_report(
    path: Path, plant: Plant, policies: Runs, objectives: Sequence[ObjectiveOutcome] = ()
) -> None:
    with replacing(path) as file:
        file.write(render_report(plant, policies, objectives).encode())


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is written in full."""
    target = path.resolve()
    draft = target.with_name(f".retakt-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield file
        draft.replace(target)
    except OSError as error:
        raise UserError(f"{path}: cannot write it: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)
