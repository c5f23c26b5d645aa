"""The plant file's account of how a row, of an export or of a database table, is an order."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from retakt_schemas.faults import nearest
from retakt_schemas.fields import Day, Lower, Text, Weight, shown
from retakt_schemas.toml_table import Table

ROW_FIELDS = (
    *("order_id", "product", "quantity", "due", "delivered", "remaining", "factor", "available"),
    *("weight", "max_periods", "customer_order", "version", "pin", "operations"),
)
"""Those of a created order, its open units, and the stock units in each unit of the row."""
_OF_ONE_COLUMN = {
    *("version", "quantity", "remaining", "factor", "weight", "max_periods", "pin", "operations")
}


def code(value: object) -> str:
    """A value as statuses compare and ids are joined: 1, 1.0 and "1" are one code, -1 another."""
    if isinstance(value, str):
        return value.strip()
    if type(value) is int:
        return str(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime | date):
        return value.isoformat()
    if isinstance(value, float | Decimal) and abs(float(value)) < 1e40 and value == int(value):
        return str(int(value))
    return "" if value is None else str(value).strip()


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_names(value: Any) -> Any:
    return [] if value == "" else _as_list(value)


def _as_code(value: Any) -> Any:
    return value if isinstance(value, list | dict) else code(value)


Columns = Annotated[tuple[Text, ...], Field(max_length=100), BeforeValidator(_as_names)]
Codes = Annotated[
    tuple[Annotated[str, BeforeValidator(_as_code)], ...],
    Field(min_length=1, max_length=1_000),
    BeforeValidator(_as_list),
]


class RowMapping(Table):
    columns: dict[str, Columns] = Field(default_factory=dict)
    """By field, its column. Of a list, names are joined with `/`, a date is the first that is
    set, and `delivered` is the greatest."""
    open: dict[str, Codes] = Field(default_factory=dict)
    """A row is an order while each of these columns has one of its values."""
    finished: dict[str, Codes] = Field(default_factory=dict)
    """A row's order is delivered in full once each of these columns has one of its values."""
    weights: dict[str, Weight] = Field(default_factory=dict)
    """The weight for each value of the `weight` column, where that holds priorities. Any other
    value has the default weight."""

    @classmethod
    def fields(cls) -> tuple[str, ...]:
        return ROW_FIELDS

    @field_validator("columns")
    @classmethod
    def _known_fields(cls, columns: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        for field, names in columns.items():
            if field not in cls.fields():
                raise ValueError(f"unknown field {shown(field)}{nearest(field, cls.fields())}")
            if field in _OF_ONE_COLUMN and len(names) > 1:
                raise ValueError(f"{field} takes one column, not {len(names)}")
        return columns


class FileSettings(Table):
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Annotated[Literal["point", "comma"] | None, Lower] = None


class OrderFileSettings(FileSettings, RowMapping):
    """How this plant's order exports are read. Each key has an option that overrides it."""

    closed: dict[str, Codes] = Field(default_factory=dict)
    """A row is left out if any of these columns has one of its values."""
    default_due: Day | None = None
    """For rows with no date."""
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, Lower] = None

    @classmethod
    def fields(cls) -> tuple[str, ...]:
        not_in_cells = ("version", "pin", "operations")
        of_an_order = (name for name in ROW_FIELDS if name not in not_in_cells)
        return (*of_an_order, "schedule_line", "unit", "status")
