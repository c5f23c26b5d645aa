"""The choices with which an order file was read, as a plant file keeps them."""

from retakt_schemas.row_mapping import OrderFileSettings
from retakt_worker.importing.orders.read_options import ReadOptions
from retakt_worker.importing.orders.statuses import Conditions, Statuses
from retakt_worker.importing.tables.table import Table

_MOST_STATUSES = 50


def found_settings(table: Table, statuses: Statuses, options: ReadOptions) -> OrderFileSettings:
    """`open` is only what the user gave: a status that this export lacks may come in the next."""

    def by_name(conditions: Conditions) -> dict[str, tuple[str, ...]]:
        return {
            table.header.reference(column): tuple(dict.fromkeys(codes))[:_MOST_STATUSES]
            for column, codes in conditions.items()
            if codes
        }

    closed = {
        column: [
            *statuses.closed.get(column, ()),
            *(s for s in statuses.found(column) if statuses.ending(column, s) == "closed"),
        ]
        for column in statuses.columns
    }
    return OrderFileSettings(
        columns=table.choices(),
        open=by_name(statuses.open),
        closed=by_name(closed),
        weights=dict(options.weights),
        default_due=options.default_due,
        date_order=options.date_order,
        sheet=options.sheet,
        encoding=options.encoding,
        decimal=options.decimal,
    )
