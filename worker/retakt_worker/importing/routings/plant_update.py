"""Putting newer stages and routings into a plant file, with its layout and comments as they are."""

from collections.abc import Iterable, Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from retakt_schemas.fields import shown
from retakt_worker.errors import UserError
from retakt_worker.importing.routings import plant_text
from retakt_worker.importing.routings.conversion import Entry, Shop
from retakt_worker.importing.routings.merging import ABOVE, Merge, as_if_imported
from retakt_worker.terminal import safe


def updated_plant(text: str, last: Shop, new: Shop) -> tuple[str, Merge]:
    """What the exports lack is not removed, since they may be partial and orders may need it."""
    try:
        document, merge = tomlkit.parse(text if text.endswith("\n") else f"{text}\n"), Merge()
    except TOMLKitError as error:
        raise UserError(safe(f"the plant file cannot be rewritten as it is: {error}")) from None
    stages, products = _tables(document, "stages"), _tables(document, "products")
    further_products, used = [], set()
    for name, routing in new.products.items():
        where = f"product {shown(name)}"
        if name in products:
            routing = _update_product(
                products[name], last.products.get(name), routing, where, merge
            )
        elif name in last.products:
            merge.kept.append(f"without {where}, which the export has")
            continue
        else:
            further_products.append(plant_text.product_text(name, routing))
            merge.changed.append(f"added {where}")
        used |= {operation.get("stage") for operation in routing}
    further_stages = []
    for name, stage in new.stages.items():
        where = f"stage {shown(name)}"
        if name in stages:
            _update_stage(stages[name], last.stages.get(name), stage, where, merge)
        elif name in last.stages and name not in used:
            merge.kept.append(f"without {where}, which the export has")
        else:
            further_stages.append(plant_text.stage_text(name, stage))
            merge.changed.append(f"added {where}")
    # Straight after the last stage's last value, since comments below it are about what follows.
    last_stage = [*stages.values()][-1]
    last_stage.item([*last_stage][-1]).trivia.trail += "".join(f"\n{s}" for s in further_stages)
    return "\n".join([document.as_string(), *further_products]), merge


def _tables(document: tomlkit.TOMLDocument, key: str) -> dict[str, Any]:
    tables = document.get(key)
    if tables is not None and not isinstance(tables, AoT):
        raise UserError(
            f"write the plant file's {key} as [[{key}]] tables, so that more can be added"
        )
    return {str(table["id"]).strip(): table for table in tables or ()}


def _update_stage(table: Any, last: Entry | None, export: Entry, where: str, merge: Merge) -> None:
    file = _values(table.unwrap(), plant_text.ASSUMED)
    given = _values(export, plant_text.ASSUMED)
    before = file if last is None else plant_text.ASSUMED | last
    merged = merge.entry(where, _values(before, given), _values(file, given), given)
    for key, value in merged.items():
        if value != file[key]:
            table[key] = value
        if plant_text.PLACEHOLDER in (trivia := table.item(key).trivia).comment:
            trivia.comment = trivia.comment_ws = ""


def _update_product(
    table: Any, last: list[Entry] | None, export: list[Entry], where: str, merge: Merge
) -> list[Entry]:
    if "operations" not in table:
        if last is not None:
            merge.kept.append(f"{where}: seconds, where the export has operations")
            return []
        merge.changed.append(
            f"{where}: operations in place of {table['seconds'].as_string().strip()}"
        )
        _set_operations(table, "seconds", export)
        return export
    file = _operations(table["operations"])
    merged = merge.routing(where, last or as_if_imported(file, export), file, export)
    if merged != file:
        _set_operations(table, "operations", merged)
    return merged


def _operations(written: Any) -> list[Entry]:
    values = written.unwrap()
    if isinstance(written, AoT):
        above = [plant_text.comments_in(table.as_string()) for table in written]
        comments: list[Entry] = [{ABOVE: lines} if lines else {} for lines in above]
    else:
        comments = plant_text.operation_comments(written.as_string(), len(values))
    # The import leaves out a key that is 0.
    return [
        {key: value for key, value in operation.items() if value != 0} | said
        for operation, said in zip(values, comments, strict=True)
    ]


def _set_operations(table: Any, replaced: str, routing: list[Entry]) -> None:
    array, old = tomlkit.array(plant_text.operations_text(routing)), table.item(replaced).trivia
    array.trivia.comment_ws, array.trivia.comment = old.comment_ws, old.comment
    if replaced != "operations":
        del table[replaced]
    table["operations"] = array


def _values(entry: Mapping[str, Any], keys: Iterable[str]) -> Entry:
    return {key: entry[key] for key in keys if key in entry}
