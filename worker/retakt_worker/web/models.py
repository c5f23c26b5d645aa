"""The API's own bodies. Schedules and inventory are the `data` of the published events."""

import datetime as dt
from typing import Annotated

from pydantic import Field

from retakt_schemas.fields import MAX_QUANTITY, Text, Whole
from retakt_schemas.inputs import Payload
from retakt_schemas.outputs import DispatchRow, ScheduledOrder, UnplannedOrder


class PlantList(Payload):
    plants: tuple[str, ...]


class ProductList(Payload):
    products: tuple[str, ...]


class OrderAnswer(Payload):
    """An order in the latest revision. At least one of `scheduled` and `unplanned` is null.

    Both are null for an order whose last work is in the running period.
    """

    plant: str
    epoch: int
    revision: int
    scheduled: ScheduledOrder | None
    unplanned: UnplannedOrder | None
    dispatch: tuple[DispatchRow, ...]
    """Its work in the running period and the later ones."""


class DispatchAnswer(Payload):
    """One day's work in the latest revision."""

    plant: str
    epoch: int
    revision: int
    date: dt.date | None
    """Null if no date was asked for and the plant's first period has not begun."""
    dispatch: tuple[DispatchRow, ...]


class QuoteRequest(Payload):
    product: Text
    quantity: Annotated[int, Field(ge=1, le=MAX_QUANTITY), Whole]


class Refusal(Payload):
    error: str
    """The cause, as a sentence."""
