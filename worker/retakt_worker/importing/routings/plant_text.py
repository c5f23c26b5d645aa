"""Stages and products as the text of a plant file, and the comments in such text."""

import re
from collections.abc import Sequence

import tomlkit

from retakt_worker.importing.routings.conversion import COMMENT, Entry, Value
from retakt_worker.importing.routings.exports import USUAL_HOURS
from retakt_worker.importing.routings.merging import ABOVE
from retakt_worker.terminal import safe

ASSUMED: Entry = {"machines": 1, "hours": int(USUAL_HOURS)}
PLACEHOLDER = "PLACEHOLDER: no export gives this"
_KEYS = ("stage", "seconds", "setup", "wait", "periods")
_TOKEN = re.compile(r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|[{}\n]""")


def stage_text(name: str, stage: Entry) -> str:
    lines = [f"id = {toml_value(name)}{_comment(stage) if stage.get(COMMENT) != name else ''}"]
    for key, assumed in ASSUMED.items():
        note = "" if key in stage else f"  # {PLACEHOLDER}"
        lines.append(f"{key} = {toml_value(stage.get(key, assumed))}{note}")
    return "\n".join(["[[stages]]", *lines, ""])


def product_text(name: str, routing: Sequence[Entry]) -> str:
    return f"[[products]]\nid = {toml_value(name)}\noperations = {operations_text(routing)}\n"


def operations_text(routing: Sequence[Entry]) -> str:
    lines = []
    for operation in routing:
        lines += [f"  {line}" for line in str(operation.get(ABOVE, "")).splitlines()]
        pairs = ", ".join(
            f"{key} = {toml_value(operation[key])}" for key in _KEYS if key in operation
        )
        lines.append(f"  {{ {pairs} }},{_comment(operation)}")
    return "\n".join(["[", *lines, "]"])


def operation_comments(text: str, count: int) -> list[Entry]:
    """For each operation in the text of a list, the comments above it and on its line."""
    found: list[Entry] = [{} for _ in range(count)]
    closed, on_its_line = 0, False
    for token in _TOKEN.findall(text):
        if token == "}":
            closed, on_its_line = closed + 1, True
        elif token in ("\n", "{"):
            on_its_line = False
        elif token[0] == "#" and on_its_line:
            found[closed - 1][COMMENT] = token[1:].strip()
        elif token[0] == "#":
            entry = found[min(closed, count - 1)]
            entry[ABOVE] = f"{entry.get(ABOVE, '')}{token.strip()}\n"
    return found


def _comment(entry: Entry) -> str:
    return f"  # {safe(entry[COMMENT])}" if COMMENT in entry else ""


def toml_value(value: Value) -> str:
    if isinstance(value, str):
        # Escaped where it could hide other text from whoever reads the file.
        quoted = tomlkit.string(value.encode(errors="replace").decode()).as_string()
        return "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in quoted)
    return repr(value)


def comments_in(text: str) -> str:
    return "".join(f"{token.strip()}\n" for token in _TOKEN.findall(text) if token[0] == "#")
