"""The one mapping from a row to an order, for exports and for database tables alike.

Each reader first turns its own encoding into plain values, so that a row here holds text, numbers,
dates, booleans and None.
"""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Literal

from pydantic import ValidationError

from retakt_schemas import OrderCreated
from retakt_schemas.faults import describe
from retakt_schemas.fields import MAX_QUANTITY, shown
from retakt_schemas.row_mapping import RowMapping, code

ID_JOINER = "/"
_NAMES = ("order_id", "product", "customer_order")
_AMOUNTS = ("quantity", "delivered", "remaining", "factor")
# A factor such as 1/3 is stored rounded, which must not turn 3 times it into a fraction.
_NOISE = Decimal("1e-6")

Values = Mapping[str, object]
"""A row, by column. A column that is not there counts as empty."""
RowState = Literal["open", "finished", "not_open"]


class RowError(ValueError):
    """A row that should be an order and cannot be one."""

    def __init__(self, mapping: RowMapping, field: str, cause: str) -> None:
        self.field, self.cause = field, cause
        columns = " + ".join(map(shown, mapping.columns.get(field, ())))
        super().__init__(f"{field}{f' (column {columns})' if columns else ''}: {cause}")


def row_state(mapping: RowMapping, row: Values) -> RowState:
    if mapping.finished and _holds(mapping.finished, row):
        return "finished"
    return "open" if _holds(mapping.open, row) else "not_open"


def row_id(mapping: RowMapping, row: Values) -> str:
    parts = [code(row.get(column)) for column in mapping.columns.get("order_id", ())]
    if not parts or not all(parts):
        raise RowError(mapping, "order_id", "it is empty")
    return ID_JOINER.join(parts)


def row_order(mapping: RowMapping, row: Values, fractions: str) -> OrderCreated:
    """The order of an open or a finished row. `fractions` is the plant's."""
    fields: dict[str, object] = {"order_id": row_id(mapping, row)}
    for field in mapping.columns.keys() - {"order_id", *_AMOUNTS}:
        if values := _filled(mapping, row, field):
            fields[field] = ID_JOINER.join(map(code, values)) if field in _NAMES else values[0]
    if mapping.weights and "weight" in fields:
        # A new priority must not cost the plant an order.
        fields["weight"] = mapping.weights.get(code(fields["weight"]))
    try:
        return OrderCreated.model_validate(fields | _units(mapping, row, fractions))
    except ValidationError as error:
        first = error.errors()[0]
        place, *inside = first["loc"] or ("order_id",)
        empty = first["type"] == "missing" and not inside
        cause = "it is empty" if empty else describe({**first, "loc": tuple(inside)})
        raise RowError(mapping, str(place), cause) from None


def units_left(order: OrderCreated) -> int:
    """Those that the order system does not count as done."""
    return max(order.quantity - (order.delivered or 0), 0)


def _holds(conditions: Mapping[str, Sequence[str]], row: Values) -> bool:
    return all(code(row.get(column)) in codes for column, codes in conditions.items())


def _filled(mapping: RowMapping, row: Values, field: str) -> list[object]:
    values = map(row.get, mapping.columns.get(field, ()))
    return [v for v in values if v is not None and (not isinstance(v, str) or v.strip())]


def _units(mapping: RowMapping, row: Values, fractions: str) -> dict[str, int]:
    """`quantity` and `delivered`, in whole stock units."""
    quantities, delivered, remaining, factors = (
        [_amount(mapping, field, value) for value in _filled(mapping, row, field)]
        for field in _AMOUNTS
    )
    if not quantities:
        raise RowError(mapping, "quantity", "it is empty")
    quantity, factor = quantities[0], factors[0] if factors else Decimal(1)
    if quantity < 0:
        raise RowError(mapping, "quantity", f"{quantity.normalize():f} is below 0")
    if factor <= 0 < quantity:
        raise RowError(mapping, "factor", f"{factor.normalize():f} is not above 0")
    # Each of these counts the same units, so they are never added up.
    done = [*delivered, *(quantity - left for left in remaining)]
    if row_state(mapping, row) == "finished":
        done.append(quantity)

    def whole(field: str, amount: Decimal) -> int:
        units = amount * factor
        if abs(units - round(units)) <= (0 if factor == 1 else _NOISE * abs(units)):
            return round(units)
        if fractions != "round_up":
            advice = 'to plan it rounded up, set fractions = "round_up" in the plant file'
            raise RowError(mapping, field, f"{units.normalize():f} is not a whole number; {advice}")
        return math.ceil(units)

    units = {"quantity": whole("quantity", quantity)}
    if done:
        # It is what is left that is rounded up: 12.5 of 12.5 delivered leaves nothing.
        left = whole(
            "delivered" if delivered else "remaining", max(quantity - max(done), Decimal())
        )
        units["delivered"] = max(units["quantity"] - left, 0)
    return units


def _amount(mapping: RowMapping, field: str, value: object) -> Decimal:
    try:
        amount = value if isinstance(value, Decimal) else Decimal(code(value))
    except InvalidOperation:
        raise RowError(mapping, field, f"{shown(value)} is not a number") from None
    if not amount.is_finite() or amount.copy_abs() > MAX_QUANTITY:
        raise RowError(mapping, field, f"{shown(value)} is past the limit of {MAX_QUANTITY:,}")
    return round(amount, 12)
