"""The plant file and the events as pydantic models. `__all__` is the public API."""

from retakt_schemas.decoding import InvalidEventError
from retakt_schemas.envelope import decode_output, encode_input, join_parts
from retakt_schemas.inputs import (
    CapacityChanged,
    OrderCancelled,
    OrderCreated,
    OrderModified,
    ProductionReported,
    Run,
)
from retakt_schemas.outputs import DispatchRow, InventorySnapshot, ScheduleUpdated
from retakt_schemas.plant import Plant
from retakt_schemas.plant_file import PlantFileError, parse_plant
from retakt_schemas.routing import Operation

__all__ = [
    "CapacityChanged",
    "DispatchRow",
    "InvalidEventError",
    "InventorySnapshot",
    "Operation",
    "OrderCancelled",
    "OrderCreated",
    "OrderModified",
    "Plant",
    "PlantFileError",
    "ProductionReported",
    "Run",
    "ScheduleUpdated",
    "decode_output",
    "encode_input",
    "join_parts",
    "parse_plant",
]
