"""Reading the text of a plant file."""

import tomllib
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from retakt_schemas.faults import describe, nearest, place
from retakt_schemas.fields import shown
from retakt_schemas.plant import Plant

MOST_FAULTS = 20


class PlantFileError(ValueError):
    """A plant file that cannot be used. The message has one fault a line."""


def parse_plant(text: str) -> Plant:
    """The plant that this TOML describes."""
    try:
        # Decimals keep 0.1 exact, which capacity checks rely on.
        tables = tomllib.loads(text.removeprefix("\ufeff"), parse_float=Decimal)
    except RecursionError:
        raise PlantFileError("not valid TOML: it is nested too deeply") from None
    except ValueError as error:
        raise PlantFileError(f"not valid TOML: {error}") from None
    try:
        return Plant.model_validate(tables)
    except ValidationError as error:
        errors = [each for each in error.errors() if not _follows_from_another(each)]
    errors.sort(key=lambda e: e["type"] != "extra_forbidden")
    lines = [_describe(error) for error in errors[:MOST_FAULTS]]
    if len(errors) > MOST_FAULTS:
        lines.append(f"and {len(errors) - MOST_FAULTS} more")
    raise PlantFileError("\n".join(lines))


def _follows_from_another(error: ErrorDetails) -> bool:
    # A list is also "too short" once its faulty entries are dropped.
    shortened = error["type"] == "too_short" and bool(error["input"])
    return shortened or error["type"] == "default_factory_not_called"


def _describe(error: ErrorDetails) -> str:
    if error["type"] != "extra_forbidden":
        return describe(error)
    *path, key = error["loc"]
    if path and key in Plant.model_fields:
        hint = "; it belongs at the top of the file, above the first table"
    else:
        hint = nearest(str(key), _keys(path))
    return f"{place(path) + ': ' if path else ''}unknown key {shown(key)}{hint}"


def _keys(path: list[int | str]) -> list[str]:
    model: type[BaseModel] = Plant
    for key in path:
        if field := model.model_fields.get(str(key)):
            model = _table(field.annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _table(annotation: Any) -> type[BaseModel] | None:
    """The model in a type such as `tuple[Stage, ...]`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table, get_args(annotation))), None)
