"""How exports mark work that is done outside the plant."""

import re

from retakt_worker.importing.tables.cells import Row, as_text, folded, is_no
from retakt_worker.importing.tables.header import Column, keys

# PP02 is SAP's standard control key for external processing.
_OUTSIDE = re.compile(r"outside|outsourc|subcon|extern|fremd|vendor|supplier|^(osp|pp02|ext)$")
_NAMES = keys("""
    outside, outside processing, outside service, osp, outsourced, external, subcon, subcontract,
    subcontracting, subcontractor""")
KINDS = keys("""
    type, category, operation type, op type, control key, ctrl key, steus, steuerschlüssel,
    operation control profile""")


def says_outside(row: Row, column: Column) -> bool:
    """A column of kinds says so in words. Any other holds a flag or the supplier."""
    cell = row.at(column.index)
    if column.key in KINDS:
        return bool(_OUTSIDE.search(folded(as_text(cell))))
    return not is_no(cell) and folded(as_text(cell)) not in ("internal", "inhouse")


def is_outside_name(centre: str) -> bool:
    """The whole name must say so, since `External grinding` is a machine."""
    return folded(centre) in _NAMES
