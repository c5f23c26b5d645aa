"""Numbers as people write them. The column as a whole says what `1.400` means."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from retakt_schemas.fields import shown
from retakt_worker.importing.tables.cells import Cell

_PIECES = re.compile(r"(?<=[\d ])(pcs?|pce|pieces?|ea|units?|stk?|stück|szt)\.?$", re.IGNORECASE)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_AMOUNT = re.compile(r"\d[\d.,]*([.,])\d\d")
_OTHER = {".": ",", ",": "."}
_USUAL_DECIMAL: dict[str | None, str] = {",": ".", ";": ","}  # by a CSV file's separator


def _form(decimal: str) -> re.Pattern[str]:
    group = f"[{_OTHER[decimal]} '\u2019]"
    # Groups of two are India's.
    whole = rf"\d{{1,30}}|[1-9]\d{{0,2}}(?:{group}\d{{2,3}}){{0,8}}{group}\d{{3}}"
    return re.compile(rf"([+-]?(?:{whole}))(?:[{decimal}](\d{{0,30}}))?([eE][+-]?\d\d?)?")


_FORMS = {decimal: _form(decimal) for decimal in _OTHER}


def _bare(text: str) -> str:
    text = _PIECES.sub("", unicodedata.normalize("NFKC", text)).strip()
    return f"0{text}" if text[:1] in _OTHER and text[1:].isdigit() else text


def number(cell: Cell, decimal: str) -> Decimal:
    if isinstance(cell, int | float):
        # A formula's result may be off in the last binary place.
        value = Decimal(f"{cell:.15g}")
    elif isinstance(cell, str) and (match := _FORMS[decimal].fullmatch(_bare(cell))):
        digits = re.sub(r"[^\d-]", "", match[1])
        value = Decimal(f"{digits}.{match[2] or 0}{match[3] or ''}")
    elif isinstance(cell, str) and _FORMS[_OTHER[decimal]].fullmatch(_bare(cell)):
        raise ValueError(f"{shown(cell)} is not a number where the decimal mark is '{decimal}'")
    else:
        raise ValueError(f"{shown(cell)} is not a number")
    if not value.is_finite():
        raise ValueError(f"{shown(cell)} is not a number")
    return value


@lru_cache(maxsize=2**16)
def any_number(cell: Cell) -> Decimal | None:
    """With either decimal mark: good enough to judge what a column holds."""
    for decimal in _OTHER:
        with suppress(ValueError):
            return number(cell, decimal)
    return None


def decimal_mark(
    column: Sequence[Cell], elsewhere: Iterable[Cell], separator: str | None
) -> tuple[str, str | None]:
    """The column's decimal mark, and a note if it is a guess. Raises where there is no clue."""
    texts: Counter[str] = Counter()
    for cell, count in Counter(column).items():
        if isinstance(cell, str):
            texts[_bare(cell)] += count
    votes: Counter[str] = Counter()
    for text, count in texts.items():
        if len(marks := _readable_with(text)) == 1:
            votes[marks[0]] += count
    doubtful = [text for text in texts if _AMBIGUOUS.fullmatch(text)]
    if votes or not doubtful:
        return max(_OTHER, key=votes.__getitem__), None
    example, mark = doubtful[0], doubtful[0][-4]
    amounts = {m[1] for c in elsewhere if isinstance(c, str) and (m := _AMOUNT.fullmatch(c))}
    plain = [len(text) for text in texts if text.isdigit() and text != "0"]
    # Small numbers have no decimals and no large one lacks the mark: it may group thousands.
    groups = max(plain, default=0) <= 3 and (plain or any(t[-3:] != "000" for t in doubtful))
    if len(amounts) == 1:
        decimal = amounts.pop()
    elif groups and _USUAL_DECIMAL.get(separator) != mark:
        decimal = _OTHER[mark]
    else:
        raise ValueError(
            f"{shown(example)} is {_reading(example, mark)} or {_reading(example, _OTHER[mark])}; "
            "name the decimal mark with --decimal point or --decimal comma"
        )
    other = "comma" if decimal == "." else "point"
    return decimal, (
        f"{shown(example)} is read as {_reading(example, decimal)}; "
        f"if that is wrong, use --decimal {other}"
    )


def _readable_with(text: str) -> list[str]:
    return [decimal for decimal, form in _FORMS.items() if form.fullmatch(text)]


def _reading(text: str, decimal: str) -> str:
    return f"{float(text.replace(_OTHER[decimal], '').replace(',', '.')):g}"
