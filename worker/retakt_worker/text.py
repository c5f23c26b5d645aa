"""The one place where a file's bytes become text."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from retakt_worker.errors import UserError

MIB = 1024 * 1024
_GZIP = b"\x1f\x8b"
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, unpacked if it is gzipped, and refused past `limit` bytes."""
    try:
        with path.open("rb") as file:
            raw = file.read(limit + 1)
        if raw.startswith(_GZIP) and len(raw) <= limit:
            raw = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(limit + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UserError(f"{path}: the gzip file is damaged: {error}") from None
    except OSError as error:
        raise UserError(f"{path}: {error.strerror or error}") from None
    if len(raw) > limit:
        raise UserError(f"{path}: the content is larger than the limit of {limit // MIB} MiB")
    return raw


def decode(raw: bytes, path: Path, encoding: str | None = None) -> str:
    """The text, with `\\n` line ends. A byte-order mark wins over `encoding`.

    With neither, bytes that are not UTF-8 are kept as they are: see `undecoded_line`.
    """
    encoding = _marked(raw) or encoding
    if raw.startswith(codecs.BOM_UTF8):
        encoding = None
    try:
        text = raw.decode(encoding) if encoding else raw.decode(errors="surrogateescape")
    except LookupError:
        raise UserError(f"unknown encoding {encoding!r}; try a name like windows-1250") from None
    except UnicodeError as error:
        raise UserError(f"{path}: the file is not {encoding} text: {error}") from None
    # Ctrl-Z ends files that `copy` has joined; NUL pads those of some older systems.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def undecoded_line(text: str) -> int | None:
    """The first line, counted from 1, with bytes that were not UTF-8."""
    found = _UNDECODED.search(text)
    return text.count("\n", 0, found.start()) + 1 if found else None


def _marked(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero that is half of each ASCII character.
    head = raw[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
