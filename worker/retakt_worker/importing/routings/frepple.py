"""frePPLe keeps operations and their resources in two tables. This joins them into one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from retakt_worker.errors import UserError
from retakt_worker.importing.routings import routing_headers as headers
from retakt_worker.importing.tables.account import Account, quoted
from retakt_worker.importing.tables.cells import Cell, Row, as_text, folded
from retakt_worker.importing.tables.header import Header, TableKind, keys
from retakt_worker.importing.tables.table import NoSuchTableError, Table, read_table
from retakt_worker.importing.tables.table_options import TableOptions
from retakt_worker.terminal import safe

_OPERATIONS = replace(
    headers.ROUTINGS,
    names={
        **{name: (name,) for name in ("name", "type", "item", "owner", "priority", "duration")},
        "run": keys("duration per unit, duration per"),
        "any_duration": keys("duration, duration per unit, duration per"),
        "wait": keys("post-op time, posttime"),
        "from": keys("effective start"),
        "to": keys("effective end"),
    },
    required=("name", "type", "any_duration"),
    sheets=keys("operation, operations"),
    find=None,
)
_RESOURCES = replace(
    _OPERATIONS,
    names={"operation": ("operation",), "resource": ("resource",)},
    required=("operation", "resource"),
    sheets=keys("operation resource, operation resources"),
)
_JOINED = {
    "product": "Item",
    "routing": "Owner",
    "sequence": "Priority",
    "operation": "Name",
    "work_centre": "Resource",
    "setup": "Duration",
    "run": "Duration per unit",
    "wait": "Post-op time",
    "valid_from": "Effective start",
    "valid_to": "Effective end",
    "outside": "No resource",
}
_PARENTS = ("routing", "alternate", "split")


def frepple_table(paths: Sequence[Path], options: TableOptions, account: Account) -> Table | None:
    """From one workbook, or from a file for each table. None if these are not frePPLe's."""
    options = replace(options, columns={}, kept_columns={})
    if not (table := _first(paths, _OPERATIONS, options)):
        return None
    resources = _resources(table, paths, replace(options, sheet=None), account)
    named = {table.text(row, "name"): row for row in table.rows}
    steps = [row for row in table.rows if folded(table.text(row, "type")) not in _PARENTS]
    # Of an item's alternatives, the one with the lowest priority number comes first.
    steps.sort(key=lambda row: table.text(_routing(table, row, named), "priority").zfill(9))
    rows = [_joined(table, row, named, resources) for row in steps]
    if idle := [as_text(row.at(list(_JOINED).index("operation"))) for row in rows if not row.at(0)]:
        account.warn(f"{table.path}: left out for lack of an item: {quoted(idle)}")
    titles = Row(table.header.row.number, list(_JOINED.values()))
    header = Header(titles, headers.ROUTINGS, TableOptions(columns=_JOINED))
    return replace(
        table, header=header, rows=[row for row in rows if row.at(0)], columns=dict(header.chosen)
    )


def _routing(table: Table, step: Row, named: Mapping[str, Row]) -> Row:
    """An operation that is no step of a routing is one by itself."""
    owner = named.get(table.text(step, "owner"), step)
    return owner if folded(table.text(owner, "type")) == "routing" else step


def _joined(table: Table, step: Row, named: Mapping[str, Row], resources: Mapping[str, str]) -> Row:
    """The cells of `_JOINED`."""
    routing = _routing(table, step, named)
    owners = (routing, named.get(table.text(routing, "owner"), routing), step)
    item = next(filter(None, (table.text(row, "item") for row in owners)), "")
    name = table.text(step, "name")
    resource = resources.get(name, "")
    place = [item, table.text(routing, "name"), table.text(step, "priority"), name, resource]
    times = [_cell(table, step, field) for field in ("duration", "run", "wait")]
    valid = [_cell(table, routing, field) for field in ("from", "to")]
    return Row(step.number, [*place, *times, *valid, "" if resource else "yes"])


def _first(paths: Sequence[Path], kind: TableKind, options: TableOptions) -> Table | None:
    for path in paths:
        try:
            table = read_table(path, kind, options, ())
        except NoSuchTableError:
            continue
        for field in kind.names:
            table.use(field, table.header.inferred(field)[:1])
        return table
    return None


def _resources(
    operations: Table, paths: Sequence[Path], options: TableOptions, account: Account
) -> dict[str, str]:
    """By operation, its first resource."""
    if not (table := _first(paths, _RESOURCES, options)):
        raise UserError(
            safe(f"{operations.path}: these are frePPLe's operations, which name no resources. ")
            + 'Export "operation resource" too: in the same workbook, or as a second --routings'
        )
    found = defaultdict(list)
    for row in table.rows:
        found[table.text(row, "operation")].append(table.text(row, "resource"))
    if several := [name for name, resources in found.items() if len(set(resources)) > 1]:
        account.warn(f"{table.path}: only the first resource is planned for {quoted(several)}")
    return {name: resources[0] for name, resources in found.items()}


def _cell(table: Table, row: Row, field: str) -> Cell:
    return row.at(table.columns[field][0].index) if field in table.columns else ""
