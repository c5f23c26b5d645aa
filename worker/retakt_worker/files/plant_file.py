"""Reading a plant file."""

import re
from pathlib import Path

from retakt_schemas import Plant, PlantFileError, parse_plant
from retakt_worker.errors import UserError
from retakt_worker.files.text import MIB, decode, read_bytes, undecoded_line

MAX_BYTES = 32 * MIB
# Strings are matched too, so that a # inside one starts no comment.
_STRING_OR_COMMENT = re.compile(r"""("(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?)|#.*""")


def read_plant(path: Path) -> Plant:
    text = decode(read_bytes(path, MAX_BYTES), path)
    if undecoded_line(text):
        # A legacy code page does no harm in a comment. In a name it would have to be guessed.
        text = _STRING_OR_COMMENT.sub(r"\1", text)
        if line := undecoded_line(text):
            raise UserError(f"{path}: line {line} is not UTF-8; save the plant file as UTF-8")
    try:
        return parse_plant(text)
    except PlantFileError as error:
        raise UserError("\n".join(f"{path}: {line}" for line in str(error).split("\n"))) from None
