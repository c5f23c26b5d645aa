"""Reading a column's value as the field that it is mapped to, where no schema said its type."""

import contextlib
import re
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from pydantic_core import from_json

from retakt_schemas.logical_types import converted, from_days, from_ticks, from_variable_scale
from retakt_schemas.sources import Source
from retakt_worker.planning.sources.rows import Columns

_DATES = ("due", "available")
_LISTS = ("pin", "operations")
_COUNTS = ("weight", "max_periods", "version")
_NO_DATE = re.compile(r"0000-?00-?00.*|0001-01-01.*|1753-01-01.*")
"""What MySQL, SAP and Dynamics write for none."""
_WHOLE = re.compile(r"[0-9]{1,30}\.0*")
_MOST_DAYS = 3_000_000  # past the year 9999
# Each unit's dates from 1980 to 9999 are larger numbers than any of the unit before it.
_UNITS = ((3 * 10**11, 1), (3 * 10**14, 10**3), (3 * 10**17, 10**6))


def as_fields(source: Source, values: Columns) -> Columns:
    """The values as `row_order` takes them."""
    values = dict(values)
    for field, columns in source.columns.items():
        for column in columns:
            if (value := values.get(column)) is None:
                continue
            if field in _DATES:
                values[column] = _in_zone(_date(value), source.timezone)
            elif field in _LISTS and isinstance(value, str):
                with contextlib.suppress(ValueError):
                    values[column] = from_json(value)
            elif field in _COUNTS and isinstance(value, str) and _WHOLE.fullmatch(value):
                values[column] = int(value.partition(".")[0])
            elif isinstance(value, dict):
                values[column] = converted(from_variable_scale, value)
    return values


def _date(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int:
        value = converted(_from_number, value)
    if not isinstance(value, str):
        return value
    if value == "infinity":
        return date.max.isoformat()
    if _NO_DATE.fullmatch(value):
        return None
    return value[:10] if value[10:] == "Z" else value


def _from_number(number: int) -> str | None:
    """Its size tells days since 1970 from YYYYMMDD, and from seconds or parts of one."""
    if number == 0:
        return None
    if abs(number) < _MOST_DAYS:
        return from_days(number)
    if abs(number) < 10**8:
        return date.fromisoformat(str(number)).isoformat()
    if -(2**31) <= number < 0:
        raise ValueError("it is days past any calendar")
    return from_ticks(number, next((n for most, n in _UNITS if abs(number) < most), 10**9))


def _in_zone(value: Any, zone: str | None) -> Any:
    if zone and isinstance(value, str) and len(value) > len("2027-01-31"):
        with contextlib.suppress(ValueError):
            moment = datetime.fromisoformat(value)
            return moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(zone))
    return value
