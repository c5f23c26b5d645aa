"""What every table of the plant file has in common."""

from pydantic import BaseModel, ConfigDict


class Table(BaseModel):
    """A misspelt key in a plant file would silently change the plan, so none is ignored."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
    )
