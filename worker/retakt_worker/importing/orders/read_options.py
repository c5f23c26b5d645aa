"""What the user says about an order file where it cannot be told from the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """By field, the name or letter of its column. An empty name means none."""
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    closed: tuple[str, ...] = ()
    """Further statuses that mean closed."""
    skip_bad_rows: bool = False
