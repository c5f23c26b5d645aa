"""A table's rows as they are kept, and which of two changes to a row is the later one.

These tuples are stored as JSON arrays: a new field goes at the end, with a default.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from pydantic_core import to_json

from retakt_schemas.row_mapping import code

UNAVAILABLE = "__debezium_unavailable_value"
"""Stands for a large value that an update left alone, and that the database did not log."""
_CLOCK_MARGIN_MS = 5_000

Columns = dict[str, Any]
Kind = Literal["snapshot", "upsert", "delete", "tombstone"]


class RowChange(NamedTuple):
    """What one record says of a row."""

    row_id: str
    kind: Kind
    columns: Columns
    """Of a deleted row, only those of its key."""
    position: list[Any]
    """The name of the database's log, then the place in it. Empty if the record does not say."""
    committed_ms: int
    """By the database's clock; 0 if the record does not say."""
    partition: int
    offset: int
    sent_ms: int

    @property
    def deletes(self) -> bool:
        return self.kind in ("delete", "tombstone")

    @property
    def origin(self) -> "Origin":
        return Origin(self.row_id, self.partition, self.offset, self.sent_ms)

    @property
    def time_ms(self) -> int:
        return self.committed_ms or self.sent_ms


class Origin(NamedTuple):
    """The Kafka record that a row's values came in."""

    row_id: str
    partition: int
    offset: int
    sent_ms: int


class Row(NamedTuple):
    """A row as its latest change left it. A deleted one is kept, so that no replay revives it."""

    latest: RowChange
    streamed: Sequence[Any] = ()
    """Where `latest` is of a snapshot, the position of the last change that was not."""
    replayed_delete: bool = False
    """The last record was an old delete, so the tombstone after it is old too."""


def row_id(topic: str, key: Sequence[object]) -> str:
    return f"{topic} {key_text(key)}"


def key_text(values: Sequence[object]) -> str:
    """The same for 7 and "7", since two tables may give one id different types."""
    if len(values) == 1 and type(values[0]) is int:  # the commonest key, and so worth the time
        return f'["{values[0]}"]'
    return to_json([code(value) for value in values]).decode()


def topic_of(row: str) -> str:
    return row.partition(" ")[0]


def applied(row: Row | None, change: RowChange) -> Row | None:
    """The row after a change, or None if that leaves it as it is."""
    if row is None:
        return Row(change)
    latest = row.latest
    if _was_read(latest, change):
        return None
    if change.kind == "tombstone":
        if row.replayed_delete:
            return row._replace(replayed_delete=False)
        if latest.deletes:
            return None
    elif not _is_later(row, change):
        return row._replace(replayed_delete=True) if change.deletes else None
    if not change.position:
        change = change._replace(position=latest.position)
    if unsent := [name for name, value in change.columns.items() if value == UNAVAILABLE]:
        known = {name: latest.columns.get(name, UNAVAILABLE) for name in unsent}
        change = change._replace(columns=change.columns | known)
    if change.kind != "snapshot":
        return Row(change)
    return Row(change, row.streamed if latest.kind == "snapshot" else latest.position)


def _was_read(latest: RowChange, change: RowChange) -> bool:
    """The timestamp tells a topic that was made anew, whose offsets begin again."""
    return (
        change.partition == latest.partition
        and change.offset <= latest.offset
        and change.sent_ms <= latest.sent_ms
    )


def _is_later(row: Row, change: RowChange) -> bool:
    """In the database's order. Where positions tie or cannot be compared, Kafka's decides."""
    latest = row.latest
    if not change.position or change.position[:1] != latest.position[:1]:
        return True
    if change.position > latest.position:
        return True
    if change.position == latest.position:
        return change.kind != "snapshot" or latest.kind == "snapshot"
    timed = bool(change.committed_ms and latest.committed_ms)
    later_by = change.committed_ms - latest.committed_ms
    if timed and later_by > _CLOCK_MARGIN_MS:
        return True  # A restore or a failover has begun the log anew.
    return (
        # A transaction that was open during the snapshot wrote before it and committed after it.
        latest.kind == "snapshot"
        and change.kind != "snapshot"
        and change.partition == latest.partition
        and change.position > list(row.streamed)
        and not (timed and later_by < -_CLOCK_MARGIN_MS)
    )
