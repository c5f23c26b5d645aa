"""What the HTTP server needs from the worker."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Protocol

from pydantic import BaseModel, ConfigDict

from retakt_schemas.plant import Plant

if TYPE_CHECKING:
    from retakt_worker.planning.answers import QuoteAnswer


class UnavailableError(Exception):
    """The worker cannot answer just now. The message is shown to the caller, with a 503."""


class PlantStatus(BaseModel):
    """How far a plant's planning has come."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    plant: str
    epoch: int
    revision: int
    """0 until the first revision."""
    published: datetime | None
    """When that revision was made, by the real clock."""
    pending: int
    """Stored events that are not yet in a published revision."""
    open_from: date | None = None
    """The first working day that can still be planned. The days before it have begun."""
    running: date | None = None
    """The working day that began last, by the plant's clock. Null before the first."""
    fault: str | None = None
    """Why the plan is not renewed, such as a re-solve that failed."""


class Backend(Protocol):
    """No method may block the event loop. Plant ids are always keys of `plants`."""

    @property
    def plants(self) -> Mapping[str, Plant]: ...

    async def status(self, plant_id: str) -> PlantStatus:
        """Must be cheap: every open page asks for it every second or two."""

    async def messages(self, plant_id: str) -> Sequence[bytes]:
        """All schedule and inventory messages of the latest revision, as they are published."""

    async def quote(self, plant_id: str, product: str, quantity: int) -> "QuoteAnswer": ...

    async def health(self) -> str | None:
        """Why the worker makes no progress, or None if it does."""

    async def readiness(self) -> str | None:
        """Why the worker is not ready, or None if it is."""

    async def metrics(self) -> bytes:
        """In the Prometheus text format."""
