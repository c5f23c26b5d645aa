"""Reading a plant file."""

import re
from pathlib import Path

from retakt_schemas import Plant, PlantFileError, parse_plant
from retakt_worker.errors import UserError
from retakt_worker.text import MIB, decode, read_bytes, undecoded_line

MAX_BYTES = 32 * MIB
# Strings are matched too, so that a # inside one starts no comment.
_STRING = r"""("(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?)"""
_STRING_OR_PADDING = re.compile(_STRING + r"|#.*|[\xa0\u202f\u3000]")


def read_plant(path: Path) -> Plant:
    text = decode(read_bytes(path, MAX_BYTES), path)
    if not text.isascii():
        # A legacy code page does no harm in a comment, nor does a web page's no-break space
        # between values. In a name, the code page would have to be guessed.
        text = _STRING_OR_PADDING.sub(lambda found: found[1] or " ", text)
    if line := undecoded_line(text):
        raise UserError(f"{path}: line {line} is not UTF-8; save the plant file as UTF-8")
    try:
        return parse_plant(text)
    except PlantFileError as error:
        raise UserError("\n".join(f"{path}: {line}" for line in str(error).split("\n"))) from None
