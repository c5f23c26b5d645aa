"""The record of a plant file's last import, which tells changes by hand from the ERP's."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from retakt_worker.errors import UserError
from retakt_worker.importing.routings.conversion import Shop
from retakt_worker.importing.routings.exports import Choices, Routings, WorkCentres
from retakt_worker.text import MIB, read_bytes

_MAX_BYTES = 256 * MIB


@dataclass
class Import:
    format: Literal[1]
    choices: Choices = field(default_factory=Choices)
    routings: Routings = field(default_factory=dict)
    centres: WorkCentres = field(default_factory=dict)
    """With the routings, what either export is joined with when it is loaded alone."""
    shop: Shop = field(default_factory=Shop)
    """What they gave for the plant file."""


_RECORD = TypeAdapter(Import)


def record_path(plant_file: Path) -> Path:
    return plant_file.with_suffix(".imported.json")


def read_record(plant_file: Path) -> Import:
    """An empty one if there is none."""
    if not (path := record_path(plant_file)).exists():
        return Import(1)
    try:
        return _RECORD.validate_json(read_bytes(path, _MAX_BYTES))
    except ValidationError:
        raise UserError(
            f"{path}: this record of the last import is damaged. Restore it, or remove it to let "
            f"the exports replace the values in {plant_file}"
        ) from None


def record_bytes(record: Import) -> bytes:
    return _RECORD.dump_json(record, exclude_defaults=True) + b"\n"
