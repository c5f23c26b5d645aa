"""Both ends of the pipe keep the last problem's orders, so only new ones are sent."""

from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

from retakt_solver import Order, Problem

Packed = tuple[Problem, list[str | tuple[Any, ...]]]
"""A problem without its orders, and for each of those its id or else its fields."""

_FIELDS = attrgetter(*(field.name for field in fields(Order)))


class SentOrders:
    """One end's. Each problem that one packs, the other must unpack."""

    def __init__(self) -> None:
        self._orders: dict[str, Order] = {}

    def pack(self, problem: Problem) -> Packed:
        known = self._orders
        rows = [o.id if known.get(o.id) is o else _FIELDS(o) for o in problem.orders]
        self._orders = {order.id: order for order in problem.orders}
        return replace(problem, orders=()), rows

    def unpack(self, packed: Packed) -> Problem:
        problem, rows = packed
        orders = [Order(*row) if isinstance(row, tuple) else self._orders[row] for row in rows]
        self._orders = {order.id: order for order in orders}
        return replace(problem, orders=orders)
