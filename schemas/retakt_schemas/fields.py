"""Field types that read values as order systems write them, and the limits on those values."""

import math
import operator
import re
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, ValidationInfo

MAX_TEXT = 256
MAX_QUANTITY = 10**12
MAX_WEIGHT = 10**6
MAX_PERIODS = 3_660
MAX_VERSION = 2**63 - 1
DECIMAL_PLACES = 24
YEARS = range(1970, 3000)
"""Those of a clock or a calendar's start. A due date may be in any year."""
FIRST_DAY = date(YEARS[0], 1, 1)

_WHOLE = re.compile(r"[+-]?[0-9]{1,30}(\.0*)?")
_NUMBER = re.compile(r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})")
# "1.000" is one to some writers and a thousand to others.
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.000")


@dataclass(slots=True)
class Remarks:
    """Pass it as the `context` of a validation, to learn what was not read as it was written."""

    ignored: list[str] = field(default_factory=list)
    """A warning for each field that was left out."""
    fractions: dict[str, Decimal] = field(default_factory=dict)
    """By field, each quantity that was rounded up, as it was written."""


def optional() -> Any:
    """A field that is left out of the JSON when it has no value."""
    return Field(None, exclude_if=partial(operator.is_, None))


def check_year(moment: date, written: object = None) -> None:
    """Raise ValueError unless it is in `YEARS`. The message quotes it as it was `written`."""
    if moment.year not in YEARS:
        raise ValueError(f"{shown(written or moment)} is not between {YEARS[0]} and {YEARS[-1]}")


def is_number(value: object) -> bool:
    """Whether it is a number, or the text of one."""
    if isinstance(value, str):
        return bool(_NUMBER.fullmatch(value.strip()))
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def shown(value: object) -> str:
    """A value as an error message quotes it: short, with control characters escaped."""
    text = str(value) if isinstance(value, Decimal | date) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _is_whole(value: object) -> bool:
    if isinstance(value, float | Decimal):
        # Past 2**53 a float has already lost digits.
        number = Decimal(value)
        return number.is_finite() and -(2**53) < number < 2**53 and number == int(number)
    return type(value) is int


def _whole(value: Any) -> int:
    if _is_whole(value):
        return int(value)
    if isinstance(value, str) and _WHOLE.fullmatch(text := value.strip()):
        if _THOUSANDS.fullmatch(text):
            raise ValueError(f"{shown(value)} is ambiguous: write it without a separator")
        return int(Decimal(text))
    raise ValueError(f"{shown(value)} is not a whole number")


def _units(value: Any, info: ValidationInfo) -> int:
    """Only the plant knows whether it takes fractions, so with `Remarks` the refusal waits."""
    try:
        return _whole(value)
    except ValueError:
        if not (isinstance(info.context, Remarks) and is_number(value)):
            raise
        number = Decimal(str(value))
        if not (number.is_finite() and 0 < number < MAX_QUANTITY and number % 1):
            raise
        info.context.fractions[str(info.field_name)] = number
        return math.ceil(number)


def _as_number(value: Decimal) -> int | float | str:
    """A JSON number, or text where a number would lose digits."""
    if value == int(value):
        return int(value)
    return float(value) if Decimal(repr(float(value))) == value else str(value)


def _text(value: Any) -> Any:
    if isinstance(value, str) and not value.strip():
        raise ValueError("it is empty")
    return str(int(value)) if _is_whole(value) else value


def _blank_is_none(value: Any) -> Any:
    return None if isinstance(value, str) and not value.strip() else value


def _day_or_instant(value: Any) -> date | datetime:
    if isinstance(value, date):
        return value
    try:
        text = value.strip().upper()
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
    except (AttributeError, ValueError):
        raise ValueError(
            f"{shown(value)} is not a date like 2027-01-31 or a timestamp like 2027-01-31T12:00:00Z"
        ) from None


def _day(value: Any) -> date:
    try:
        day = _day_or_instant(value)
        if not isinstance(day, datetime):
            return day
        if day.time() == datetime.min.time() and day.tzinfo is None:
            return day.date()
    except ValueError:
        pass
    raise ValueError(f"{shown(value)} is not a date like 2027-01-31")


def _short_decimal(value: Decimal) -> Decimal:
    if int(value.as_tuple().exponent) < -DECIMAL_PLACES:
        raise ValueError(f"it has more than {DECIMAL_PLACES} decimal places")
    return value


def _upper(value: Any) -> Any:
    return value.strip().upper() if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


Whole = BeforeValidator(_whole)
Lower = BeforeValidator(_lower)
Blankable = BeforeValidator(_blank_is_none)
AsNumber = PlainSerializer(_as_number)

Text = Annotated[str, Field(min_length=1, max_length=MAX_TEXT), BeforeValidator(_text)]
Units = Annotated[int, Field(ge=0, le=MAX_QUANTITY), Whole]
Quantity = Annotated[int, Field(ge=0, le=MAX_QUANTITY), BeforeValidator(_units)]
Weight = Annotated[int, Field(ge=1, le=MAX_WEIGHT), Whole]
Periods = Annotated[int, Field(ge=1, le=MAX_PERIODS), Whole]
Version = Annotated[int, Field(ge=0, le=MAX_VERSION), Whole]
Machines = Annotated[int, Field(ge=0, le=10**6), Whole]
Hours = Annotated[Decimal, Field(ge=0, le=10**6), AfterValidator(_short_decimal)]
Seconds = Annotated[Decimal, Field(ge=0, le=10**10), AfterValidator(_short_decimal)]
Day = Annotated[date, BeforeValidator(_day)]
DayOrInstant = Annotated[datetime | date, BeforeValidator(_day_or_instant)]
Policy = Annotated[Literal["REALL", "REMAT", "RENON"], BeforeValidator(_upper)]
