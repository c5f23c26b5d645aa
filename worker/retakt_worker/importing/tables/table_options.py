"""What the user says about a table where it cannot be told from the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from retakt_schemas.row_mapping import FileSettings

Choices = Mapping[str, str | Sequence[str]]
"""By field, the names or letters of its columns: a list, or `A+B`. An empty one means none."""


@dataclass(frozen=True)
class TableOptions:
    columns: Choices = field(default_factory=dict)
    kept_columns: Choices = field(default_factory=dict)
    """The plant file's. They yield to `columns`, and to inference where a file lacks them."""
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    """`point` or `comma`."""
    skip_bad_rows: bool = False

    def over_file(self, kept: FileSettings, columns: Choices) -> Self:
        """These options, and the plant file's settings where they say nothing."""
        return replace(
            self,
            kept_columns=columns,
            sheet=self.sheet or kept.sheet,
            encoding=self.encoding or kept.encoding,
            decimal=self.decimal or kept.decimal,
        )
