"""Cutting a file of events into records. Decoding them is left to the caller."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from retakt_worker.errors import UserError
from retakt_worker.text import MIB, decode, read_bytes

MAX_BYTES = 256 * MIB
MAX_LINES = 5_000_000
_BETWEEN = re.compile(r"[\s,\ufeff\x1e]*")
# Only the extent of a value is wanted here, so numbers of any size stay text.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, strict=False)


class EventLine(NamedTuple):
    number: int
    """The line on which the record begins, counted from 1."""
    raw: bytes


def is_event_file(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith((".jsonl", ".ndjson", ".json"))


def read_events(path: Path) -> list[EventLine]:
    """JSON Lines, pretty-printed objects or one array. A bad line stays a record of its own."""
    raw = read_bytes(path, MAX_BYTES)
    text = "" if raw.startswith(b"PK\3\4") else decode(raw, path)
    if raw.startswith(b"PK\3\4") or (text.strip() and "{" not in text):
        raise UserError(f"{path}: not a file of events, which has one JSON object a line")
    if text.count("\n") > MAX_LINES:
        raise UserError(f"{path}: it has more lines than the limit of {MAX_LINES:,}")
    whole = text.strip()
    records = None
    if whole.startswith("[") and whole.endswith("]"):
        records = _values(text.replace("[", " ", 1).rstrip()[:-1], 1)
    return [
        EventLine(number, record.encode(errors="surrogateescape"))
        for number, record in (_records(text) if records is None else records)
    ]


def _records(text: str) -> Iterator[tuple[int, str]]:
    for first, lines in _blocks(text.split("\n")):
        if (values := _values("\n".join(lines), first)) is not None:
            yield from values
        elif lines[0].strip() == "{":
            yield first, "\n".join(lines).strip()
        else:
            for number, line in enumerate(lines, first):
                values = _values(line, number)
                yield from [(number, line.strip())] if values is None else values


def _blocks(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """A line that opens an object, with the lines up to the next one that is indented no more."""
    first, depth = 0, None
    for index, line in enumerate(lines):
        bare = line.lstrip().lstrip("\ufeff")
        indent = len(line) - len(line.lstrip())
        if bare.startswith("{") and (depth is None or indent <= depth):
            if index > first:
                yield first + 1, lines[first:index]
            first, depth = index, indent
    yield first + 1, lines[first:]


def _values(text: str, number: int) -> list[tuple[int, str]] | None:
    """The JSON values that make up this text, with their lines; None if it is anything else."""
    values = []
    counted = end = 0
    while (between := _BETWEEN.match(text, end)) and (start := between.end()) < len(text):
        try:
            _, end = _DECODER.raw_decode(text, start)
        except (ValueError, RecursionError):
            return None
        number += text.count("\n", counted, start)
        counted = start
        values.append((number, text[start:end]))
    return values
