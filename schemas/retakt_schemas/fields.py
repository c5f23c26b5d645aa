"""Field types that read values as order systems write them, and the limits on those values."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

MAX_TEXT = 256
MAX_QUANTITY = 10**12
MAX_WEIGHT = 10**6
MAX_PERIODS = 3_660
MAX_VERSION = 2**63 - 1
DECIMAL_PLACES = 24

_WHOLE = re.compile(r"[+-]?[0-9]{1,30}(\.0*)?")
# "1.000" is one to some writers and a thousand to others.
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.000")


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

Text = Annotated[str, Field(min_length=1, max_length=MAX_TEXT), BeforeValidator(_text)]
Quantity = Annotated[int, Field(ge=0, le=MAX_QUANTITY), Whole]
Weight = Annotated[int, Field(ge=1, le=MAX_WEIGHT), Whole]
Periods = Annotated[int, Field(ge=1, le=MAX_PERIODS), Whole]
Version = Annotated[int, Field(ge=0, le=MAX_VERSION), Whole]
Machines = Annotated[int, Field(ge=0, le=10**6), Whole]
Hours = Annotated[Decimal, Field(ge=0, le=10**6), AfterValidator(_short_decimal)]
Seconds = Annotated[Decimal, Field(ge=0, le=10**10), AfterValidator(_short_decimal)]
Day = Annotated[date, BeforeValidator(_day)]
DayOrInstant = Annotated[datetime | date, BeforeValidator(_day_or_instant)]
Policy = Annotated[Literal["REALL", "REMAT", "RENON"], BeforeValidator(_upper)]
