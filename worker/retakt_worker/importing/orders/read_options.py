"""What the user says about an order file, in options and in the plant file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

from retakt_schemas import Plant
from retakt_schemas.row_mapping import OrderFileSettings
from retakt_worker.importing.tables.table_options import TableOptions


@dataclass(frozen=True)
class ReadOptions(TableOptions):
    open: tuple[str, ...] = ()
    """The only statuses that mean open, each as `STATUS` or `COLUMN=STATUS`."""
    closed: tuple[str, ...] = ()
    """Further statuses that mean closed, likewise."""
    weights: Mapping[str, int] = field(default_factory=dict)
    default_due: date | None = None
    fractions: str = "refuse"
    kept: OrderFileSettings = field(default_factory=OrderFileSettings)
    """For its statuses, which it gives by column."""

    def over(self, plant: Plant) -> Self:
        """These options, and the plant file's settings where they say nothing."""
        kept = plant.order_file
        return replace(
            self.over_file(kept, kept.columns),
            date_order=self.date_order or kept.date_order,
            weights=self.weights or kept.weights,
            default_due=self.default_due or kept.default_due,
            fractions=plant.fractions,
            kept=kept,
        )
