"""Users' text, and tables of it, for a terminal."""

import unicodedata
from collections.abc import Iterable, Sequence

# Controls, invisible and direction marks, lone surrogates, and line and paragraph separators.
_UNSAFE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def safe(value: object) -> str:
    """One line of text in which nothing can move the cursor or hide other text."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _UNSAFE else c for c in text)


def counted(number: int, noun: str) -> str:
    """Such as "1 order" and "1,930 orders"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], right: Sequence[int] = ()
) -> str:
    """Aligned columns. Those of numbers, and those whose index is in `right`, align right."""
    body = list(rows)
    numeric = {n for row in body for n, value in enumerate(row) if isinstance(value, int | float)}
    lines = [[_cell(value) for value in row] for row in (header, *body)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def pad(column: int, text: str) -> str:
        space = " " * (widths[column] - _width(text))
        return space + text if column in numeric or column in right else text + space

    return "\n".join("  ".join(pad(*cell) for cell in enumerate(line)).rstrip() for line in lines)


def _cell(value: object) -> str:
    if value is None:
        return ""
    return f"{value:,}" if type(value) in (int, float) else safe(value)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)
