"""The choices with which an order file was read, as a plant file keeps them."""

from collections.abc import Iterable, Mapping
from typing import Any

import tomlkit

from retakt_worker.importing.orders import order_headers as headers
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.statuses import Statuses
from retakt_worker.importing.tables.header import Column
from retakt_worker.importing.tables.table import Table

_MOST_STATUSES = 50
_ONLY_THESE = """\
# These statuses were taken as open. To plan only some, list those and remove the # marks.
"""


def found_settings(table: Table, statuses: Statuses, options: ReadOptions) -> str:
    """The `[order_file]` tables, as TOML."""

    def by_name(conditions: Mapping[Column, Iterable[str]]) -> dict[str, list[str]]:
        lists = {table.header.reference(c): [*dict.fromkeys(s)] for c, s in conditions.items()}
        return {name: codes for name, codes in lists.items() if codes}

    def found(column: Column, ending: str | None) -> list[str]:
        alike = [s for s in statuses.found(column) if statuses.ending(column, s) == ending]
        return alike[:_MOST_STATUSES]

    # Cancelled statuses are left out, since a closed row does not cancel its order.
    closed = {c: [*statuses.closed.get(c, ()), *found(c, "closed")] for c in statuses.columns}
    settings: dict[str, Any] = {
        name: getattr(options, name)
        for name in ("default_due", "date_order", "decimal", "sheet", "encoding")
    }
    settings |= {
        "columns": {
            f: names if names[1:] else "".join(names) for f, names in table.choices().items()
        },
        "weights": dict(options.weights),
        "open": by_name(statuses.open),
        "closed": by_name(closed),
    }
    text = tomlkit.dumps({"order_file": {key: value for key, value in settings.items() if value}})
    # Only as a comment: a status that this export lacks may come in the next.
    named = (c for c in table.columns.get("status", ()) if c.key not in headers.FLAGS)
    if not statuses.open and (taken := by_name({column: found(column, None) for column in named})):
        lines = tomlkit.dumps({"order_file": {"open": taken}}).rstrip("\n").split("\n")
        text += f"\n{_ONLY_THESE}" + "".join(f"# {line}\n" for line in lines)
    return text
