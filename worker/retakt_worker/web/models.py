"""The API's own bodies. Schedules and inventory are the `data` of the published events."""

from typing import Annotated

from pydantic import Field

from retakt_schemas.fields import MAX_QUANTITY, Text, Whole
from retakt_schemas.inputs import Payload
from retakt_schemas.outputs import ScheduledOrder, UnplannedOrder


class PlantList(Payload):
    plants: tuple[str, ...]


class ProductList(Payload):
    products: tuple[str, ...]


class OrderAnswer(Payload):
    """An open order in the latest revision. One of `scheduled` and `unplanned` is null."""

    plant: str
    epoch: int
    revision: int
    scheduled: ScheduledOrder | None
    unplanned: UnplannedOrder | None


class QuoteRequest(Payload):
    product: Text
    quantity: Annotated[int, Field(ge=1, le=MAX_QUANTITY), Whole]


class Refusal(Payload):
    error: str
    """The cause, as a sentence."""
