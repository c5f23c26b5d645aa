"""Validation errors in words that name the cause and the place."""

import difflib
from collections.abc import Iterable

from pydantic_core import ErrorDetails

from retakt_schemas.fields import shown


def nearest(word: str, known: Iterable[str]) -> str:
    """A hint that names the known word most like this one."""
    by_fold = {name.casefold(): name for name in known}
    match = difflib.get_close_matches(word.casefold(), by_fold, n=1, cutoff=0)
    return f"; the nearest is {shown(by_fold[match[0]])}" if match else ""


def place(location: Iterable[int | str]) -> str:
    """A path such as `stages[2].hours`, counting from 1 as people do."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in location)
    return "".join(steps).lstrip(".")


def describe(error: ErrorDetails) -> str:
    where = place(error["loc"])
    if error["type"] == "missing":
        return f"{where} is missing"
    if error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    else:
        cause = error["msg"].replace("Input should", "should") + f", not {shown(error['input'])}"
    return f"{where}: {cause}" if where else cause
