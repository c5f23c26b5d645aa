"""The name of a time zone, as the plant file gives it."""

from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator

from retakt_schemas.faults import nearest
from retakt_schemas.fields import shown


def _known(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = nearest(name, sorted(available_timezones()))
        raise ValueError(f"unknown time zone {shown(name)}{hint}") from None
    return name


TimeZone = Annotated[str, AfterValidator(_known)]
