"""Dates as people write them. The column as a whole says whether the day or the month is first."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

from retakt_schemas.fields import shown
from retakt_worker.importing.tables.cells import Cell, as_text, folded

ORDERS = ("dmy", "mdy", "ymd")
# English, German, French, Spanish, Italian and Dutch. Any start of a name that fits one month does.
_MONTHS = (
    "january januar janner janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_TIME = re.compile(r"(?:,? (?:at )?|T)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?$", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_PART = r"(\d{1,4})(?:st|nd|rd|th)?|([^\W\d_]{3,10})"
_BETWEEN = r"(?: de |[-/., 年月년월]{0,3})"
_THREE_PARTS = re.compile(_BETWEEN.join([rf"(?<!\d)(?:{_PART})(?!\d)"] * 3) + r"[.日일]?")
_SHORT = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{4})\.?")
_NO_DATE = re.compile(r"(0001|1753|1900)-01-01|0?1[-/.]0?1[-/.](0001|1753|1900)")
_SERIALS = range(20_000, 2_958_466)  # 1954 to 9999; a smaller number is more likely a count
_EXAMPLE = "2027-01-31"


def is_blank(cell: Cell) -> bool:
    """For no date SAP writes zeros, and other systems the first day of their calendar."""
    text = as_text(cell)
    return not text.strip("0-./ ") or bool(_NO_DATE.match(text))


def _bare(text: str) -> str:
    return _TIME.sub("", _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", text).split())))


def read_date(cell: Cell, order: str, epoch: date) -> date | datetime:
    """A date, or a timestamp if the cell gives an offset from UTC."""
    if isinstance(cell, datetime):
        if cell.year < 1950:
            raise ValueError(f"{cell.date()} is not a likely date")
        return cell.date()
    text = _bare(as_text(cell)[:100])
    with suppress(ValueError, OverflowError):
        day = _from_text(text, order, epoch)
        if day.year >= 1950:
            return day
    if _SHORT.fullmatch(text) and any(_reading(text, other) for other in ORDERS[:2]):
        raise ValueError(f"{shown(cell)} is not a date in the column's order, {order}")
    raise ValueError(f"{shown(cell)} is not a date like {_EXAMPLE}")


def _from_text(text: str, order: str, epoch: date) -> date | datetime:
    if grouped := re.fullmatch(r"(\d\d)([,. ])(\d{3})\2(\d{3})", text):  # formatted as a number
        text = "".join(grouped.group(1, 3, 4))
    if re.fullmatch(r"\d{8}(\d{6}|\.0)?", text):
        return date.fromisoformat(text[:8])
    if serial := re.fullmatch(r"(\d{5}|2958465)([.,]\d+)?", text):
        if int(serial[1]) not in _SERIALS:
            raise ValueError
        return epoch + timedelta(days=int(serial[1]))
    if re.match(r"\d{4}-\d\d-\d\d[T ]\d", text, re.IGNORECASE):
        return datetime.fromisoformat(text.upper().replace(" UTC", "Z"))
    text = re.sub(r"(?<=\d)([^\W\d_]{3,})(?=\d)", r" \1 ", text)  # 04JAN2027
    if not (match := _THREE_PARTS.fullmatch(text)):
        raise ValueError
    parts = [part for part in match.groups() if part]
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif not parts[0].isdigit():
        order = "mdy"
    elif not parts[1].isdigit() and order != "ymd":
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4):
        raise ValueError
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return date(century + int(year), _month(month), int(day))


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    start = f" {folded(text)}"
    (month,) = (n for n, names in enumerate(_MONTHS, 1) if start in f" {names}")
    return month


def date_order(column: Sequence[Cell], elsewhere: Iterable[Cell]) -> tuple[str, str | None]:
    """The order of day and month, and a note if it matters. Raises where there is no clue."""
    texts = _short_dates(column)
    if not texts:
        return "dmy", None
    order = _voted(texts) or _voted(_short_dates(elsewhere))
    if not order and all("." in text for text in texts):
        order = "dmy"  # nobody who writes dots puts the month first
    doubtful = (text for text in texts if _reading(text, "dmy") != _reading(text, "mdy"))
    if not order and (text := next(doubtful, None)):
        raise ValueError(
            f"{shown(text)} is {_words(_reading(text, 'dmy'))} or {_words(_reading(text, 'mdy'))}, "
            "and no other date says which; use --date-order dmy or --date-order mdy"
        )
    order = order or "dmy"
    _refuse_year_first(texts, order)
    if not (example := next((text for text in texts if _reading(text, order)), None)):
        return order, None
    note = f"{shown(example)} is read as {_words(_reading(example, order))} (see --date-order)"
    real = [cell for cell in column if isinstance(cell, datetime)]
    if real and all(cell.day <= 12 for cell in real):
        note += "; its other cells are Excel dates, whose day and month Excel may have swapped"
    return order, note


def _refuse_year_first(texts: list[str], order: str) -> None:
    """27-01-04 and 27-01-29 are also days in 2004 and 2029, but far less likely to be."""
    usual, year_first = ([_reading(text, each) for text in texts] for each in (order, "ymd"))
    if not all(year_first):
        return
    years = [{day.year for day in days if day} for days in (usual, year_first)]
    if years[0] and max(years[0]) - min(years[0]) > max(years[1]) - min(years[1]) + 1:
        raise ValueError(
            f"{shown(texts[0])} is {_words(usual[0])} or {_words(year_first[0])}; "
            f"use --date-order {order} or --date-order ymd"
        )


def _short_dates(cells: Iterable[Cell]) -> list[str]:
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str) and 6 <= len(cell) <= 40)
    return [bare for text in texts if _SHORT.fullmatch(bare := _bare(text))]


def _voted(texts: list[str]) -> str | None:
    possible = ([order for order in ORDERS[:2] if _reading(text, order)] for text in texts)
    votes = Counter(orders[0] for orders in possible if len(orders) == 1)
    return votes.most_common(1)[0][0] if votes else None


def _reading(text: str, order: str) -> date | None:
    try:
        return _from_text(text, order, date.min)
    except ValueError:
        return None


def _words(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else "no date"
