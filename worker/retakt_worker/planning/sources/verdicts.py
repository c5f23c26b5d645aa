"""What a source's row, with the rows joined to it, means for the order book."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from retakt_schemas.fields import shown
from retakt_schemas.row_mapping import code
from retakt_schemas.sources import REQUIRED, Source
from retakt_worker.planning.row_orders import RowError, RowState, row_order, row_state
from retakt_worker.planning.sources.column_values import as_fields
from retakt_worker.planning.sources.rows import UNAVAILABLE, Columns

_BASE64 = re.compile(r"([A-Za-z0-9+/]{4})*[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]{2}")

Fields = dict[str, Any]
"""Those of a created order, as JSON."""


class Unreadable(ValueError):
    """The message names the column and its value."""

    def __init__(self, column: str, cause: str) -> None:
        super().__init__(cause)
        self.column = column


class Verdict(NamedTuple):
    state: RowState
    fields: Fields | None = None
    """A finished row that cannot be read has none."""


NOT_OPEN = Verdict("not_open")


def closed_state(source: Source, values: Columns) -> RowState | None:
    """The row's state, if these columns show that it is not open whatever the others hold."""
    if not source.finished or _fails(source.finished, values):
        return "not_open" if _fails(source.open, values) else None
    known = all(column in values for column in source.finished)
    return "finished" if known and row_state(source, values) == "finished" else None


def judge(source: Source, values: Columns, fractions: str) -> Verdict:
    """Raises `Unreadable` for a row that may be an open order and cannot be read as one."""
    state = row_state(source, values)
    if state == "not_open":
        if not _fails(source.open, values):
            _require(list(source.open), values)
        return NOT_OPEN
    try:
        fields = _fields(source, values, fractions)
    except Unreadable:
        if state == "open":
            raise
        return Verdict(state)
    delivered = "delivered" in fields and fields["delivered"] >= fields["quantity"]
    return Verdict("finished" if delivered else state, fields)


def _fails(conditions: Mapping[str, Sequence[str]], values: Columns) -> bool:
    for column, codes in conditions.items():
        value = values.get(column, UNAVAILABLE)
        if value != UNAVAILABLE and code(value) not in codes:
            return True
    return False


def _fields(source: Source, values: Columns, fractions: str) -> Fields:
    if UNAVAILABLE in values.values():
        _require([column for column, value in values.items() if value == UNAVAILABLE], values)
    try:
        order = row_order(source, as_fields(source, values), fractions)
    except RowError as error:
        columns = source.columns.get(error.field) or source.columns["quantity"]
        if error.field in REQUIRED:
            _require(columns, values)
        raise Unreadable(columns[0], f"{error}{_advice(error, values.get(columns[0]))}") from None
    return order.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def _require(columns: Sequence[str], values: Columns) -> None:
    for column in columns:
        if column not in values:
            raise Unreadable(column, f"it has no column {shown(column)}")
        if values[column] == UNAVAILABLE:
            raise Unreadable(
                column,
                f"column {shown(column)} is {shown(UNAVAILABLE)}, and no earlier record had its "
                "value: set REPLICA IDENTITY FULL on the table, or take a new snapshot",
            )


def _advice(error: RowError, value: object) -> str:
    if value is None:
        return " (null)"
    if "not a number" in error.cause and isinstance(value, str) and _BASE64.fullmatch(value):
        return (
            "; if it is a decimal sent without its schema, set decimal.handling.mode=string "
            "on the connector"
        )
    return ""
