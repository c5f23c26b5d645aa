"""A routing, as a product in the plant file or an order's event gives it."""

from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    model_validator,
)

from retakt_schemas.faults import describe
from retakt_schemas.fields import AsNumber, Blankable, Seconds, Text, Whole, optional, shown

MAX_OPERATIONS = 200
MAX_LEAD = 1_000


class Operation(BaseModel):
    """One step of a routing."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    stage: Annotated[Text | None, Blankable] = optional()
    """Left out, the operation takes time only: outside processing, curing, transport."""
    seconds: Annotated[Seconds, AsNumber] = Field(Decimal(0), exclude_if=Decimal(0).__eq__)
    """For each unit."""
    setup: Annotated[Seconds, AsNumber] = Field(Decimal(0), exclude_if=Decimal(0).__eq__)
    """Seconds for each run, unless it follows the order's last run without a break."""
    wait: Annotated[int, Field(ge=0, le=MAX_LEAD), Whole] = Field(0, exclude_if=(0).__eq__)
    """It starts this many periods after the last period of the operation before it."""
    periods: Annotated[int, Field(ge=1, le=MAX_LEAD), Whole] | None = optional()
    """How long it lasts. By default, as long as one machine needs for the setup and one unit."""

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        return {k: v for k, v in data.items() if v is not None} if isinstance(data, dict) else data

    @model_validator(mode="after")
    def _work_has_a_stage(self) -> Self:
        if self.stage is None and (self.seconds or self.setup):
            raise ValueError("it has seconds or a setup but no stage; time alone is `periods`")
        return self


Operations = Annotated[tuple[Operation, ...], Field(min_length=1, max_length=MAX_OPERATIONS)]


def read_routing(value: Any, validate: ValidatorFunctionWrapHandler, owner: str) -> Any:
    """Validate a list of operations. A fault names `owner`, a product or an order."""
    if value is None:
        return None
    if not isinstance(value, list | tuple):
        raise ValueError(f"{owner} needs a list of operations, not {shown(value)}")
    if not value:
        raise ValueError(f"{owner} has no operations")
    if len(value) > MAX_OPERATIONS:
        raise ValueError(f"{owner} has {len(value):,} operations; the limit is {MAX_OPERATIONS}")
    try:
        operations = validate(value)
    except ValidationError as error:
        first = error.errors()[0]
        cause = describe({**first, "loc": first["loc"][1:]})
        raise ValueError(f"{owner}, operation {int(first['loc'][0]) + 1}: {cause}") from None
    lead = 0
    for number, operation in enumerate(operations, 1):
        lead += operation.wait + (operation.periods or 1) - 1
        if lead > MAX_LEAD:
            raise ValueError(
                f"{owner}, operation {number}: it ends {lead:,} periods after the routing "
                f"begins; the limit is {MAX_LEAD:,}"
            )
    return operations
