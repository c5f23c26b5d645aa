"""Where in its database's log a change stands, from the fields of a record's `source`."""

from collections.abc import Mapping
from typing import Any

SOURCE_FIELDS = (
    *("snapshot", "ts_ms", "lsn", "file", "pos"),
    *("commit_lsn", "change_lsn", "event_serial_no", "commit_scn", "scn"),
)
"""Those that are read."""
_LAST_MS = 32_503_680_000_000  # the year 3000
_MOST = 2**128


def position(source: Mapping[str, Any]) -> list[Any]:
    """The log's name and then numbers, which rise with each change to any one row.

    It is empty for a database that is not known here, and for an incremental snapshot, whose
    rows are sent in order with the changes but carry the position of another.
    """
    if source.get("snapshot") == "incremental":
        return []
    try:
        found = _postgresql(source) or _mysql(source) or _sql_server(source) or _oracle(source)
    except (AttributeError, OverflowError, TypeError, ValueError):
        return []
    return found if not found or 0 <= min(found[1:]) <= max(found[1:]) < _MOST else []


def committed_ms(source: Mapping[str, Any]) -> int:
    try:
        time = int(source.get("ts_ms") or 0)
    except (OverflowError, TypeError, ValueError):
        return 0
    return time if 0 < time < _LAST_MS else 0


def _postgresql(source: Mapping[str, Any]) -> list[Any]:
    lsn = source.get("lsn")
    return [] if lsn is None else ["lsn", int(lsn)]


def _mysql(source: Mapping[str, Any]) -> list[Any]:
    """`row` is left out: it begins again with each event of a compressed transaction."""
    if not source.get("file") or source.get("pos") is None:
        return []
    name, _, number = source["file"].rpartition(".")
    return [f"binlog {name}", int(number), int(source["pos"])]


def _sql_server(source: Mapping[str, Any]) -> list[Any]:
    """A snapshot has only `commit_lsn`."""
    if not source.get("commit_lsn"):
        return []
    numbers = [_hexadecimal(source["commit_lsn"])]
    if source.get("change_lsn"):
        numbers += [_hexadecimal(source["change_lsn"]), int(source.get("event_serial_no") or 0)]
    return ["commit_lsn", *numbers]


def _oracle(source: Mapping[str, Any]) -> list[Any]:
    """A snapshot has only `scn`."""
    numbers = [int(scn) for name in ("commit_scn", "scn") if (scn := source.get(name))]
    return ["scn", *numbers] if numbers else []


def _hexadecimal(lsn: str) -> int:
    return int(lsn.replace(":", ""), 16)
