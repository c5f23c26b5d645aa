"""Where a plant stands, as one atomic look at the store shows it."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

from pydantic import BaseModel

from retakt_schemas import Plant, ScheduleUpdated
from retakt_worker.planning.debounce import Due, next_solve

Offsets = dict[str, int]
"""By "topic/partition", the offset of the next record."""

_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)


def to_ms(instant: datetime) -> int:
    """Rounded up, so that a clock which is set to a cut-off has reached it."""
    return -((_ZERO - instant) // _MILLISECOND)


def from_ms(stamp: str | bytes | None) -> datetime | None:
    """A dash stands for a manual clock that was not yet set."""
    return None if stamp in (None, "-", b"-") else _ZERO + int(stamp or 0) * _MILLISECOND


class Summary(BaseModel, frozen=True):
    """The figures of the latest revision."""

    commit: str
    effective_from: str
    orders: int
    late: int
    unplanned: int
    status: str
    gap: int
    seconds: float

    @classmethod
    def of(cls, schedule: ScheduleUpdated, commit: str) -> Self:
        return cls(
            commit=commit,
            effective_from=schedule.effective_from.isoformat(),
            orders=len(schedule.orders),
            late=schedule.late,
            unplanned=len(schedule.unplanned),
            status=schedule.solve.status,
            gap=schedule.solve.objective - schedule.solve.bound,
            seconds=schedule.solve.seconds,
        )


@dataclass(frozen=True)
class Status:
    """`meta` is the plant's meta hash; the properties say what its fields mean."""

    meta: dict[str, str]
    offsets: Offsets
    now: datetime
    server: str
    failed_over: bool
    """The store was last audited on another server, whose replica this one was."""
    entries: int
    """In the inbox."""
    workers: int
    leased: bool
    regressed: bool
    """This process has seen a later revision in the same store."""

    @classmethod
    def parse(cls, reply: str, seen: tuple[int, int]) -> Self:
        fields = json.loads(reply)
        meta = dict(fields["meta"])
        return cls(
            meta=meta,
            offsets={name: int(offset) for name, offset in dict(fields["offsets"]).items()},
            now=_ZERO + int(fields["now"]) * _MILLISECOND,
            server=fields["server"],
            failed_over=fields["failed_over"],
            entries=fields["entries"],
            workers=fields["workers"],
            leased=fields["leased"],
            regressed=(int(meta.get("epoch", 0)), int(meta.get("revision", 0))) < seen,
        )

    def number(self, field: str) -> int:
        return int(self.meta.get(field, 0))

    def seconds_since(self, field: str) -> float:
        instant = from_ms(self.meta.get(field))
        return (self.now - instant).total_seconds() if instant else 0.0

    @property
    def epoch(self) -> int:
        """0 until a worker has compared the store with Kafka."""
        return self.number("epoch")

    @property
    def revision(self) -> int:
        return self.number("revision")

    @property
    def commit(self) -> str:
        """A random name for the stored book. Unlike a count, it cannot recur after a rollback."""
        return self.meta.get("commit", "")

    @property
    def file(self) -> str | None:
        """The digest of the plant file that holds."""
        return self.meta.get("file")

    @property
    def manual(self) -> bool:
        return self.meta.get("mode") != "wall"

    @property
    def clock(self) -> datetime | None:
        return from_ms(self.meta.get("clock")) if self.manual else self.now

    @property
    def pending(self) -> int:
        """Stored events and changes of rows that are not yet in a published revision."""
        return self.number("unplanned") + self.number("unpublished") + self.number("queued_rows")

    @property
    def outbox(self) -> int:
        return self.number("outbox")

    @property
    def halted(self) -> str | None:
        return self.meta.get("halted")

    @property
    def suspect(self) -> bool:
        """Somebody has found that the store was rolled back."""
        return "suspect" in self.meta

    @property
    def audited(self) -> bool:
        """It was compared with Kafka, and Redis has not restarted or failed over since."""
        return self.meta.get("server") == self.server and not self.suspect

    @property
    def catching_up(self) -> bool:
        return "target" in self.meta or self.remapping

    @property
    def remapping(self) -> bool:
        """Some rows have not yet been judged under the sources of the plant file that holds."""
        return "remap" in self.meta or self.meta.get("mapped") != self.meta.get("mapping")

    @property
    def has_row_work(self) -> bool:
        return self.remapping or "row_entries" in self.meta

    @property
    def whole(self) -> bool:
        """The book and the inbox lack no event that was ever stored."""
        return self.audited and not (self.catching_up or self.halted or self.regressed)

    @property
    def scanned(self) -> Offsets:
        """Up to here the schedule topic holds no revision that the store lacks."""
        return {name: int(at) for name, at in json.loads(self.meta.get("scanned", "{}")).items()}

    @property
    def summary(self) -> Summary | None:
        return Summary.model_validate_json(text) if (text := self.meta.get("summary")) else None

    def due(self, plant: Plant) -> Due | None:
        """The next re-solve, if anything waits for one."""
        if "oldest" not in self.meta:
            return None
        waited, quiet = self.seconds_since("oldest_at"), self.seconds_since("newest_at")
        due = next_solve(plant, self.clock, from_ms(self.meta["oldest"]), waited, quiet)
        return Due(due.now, 0.0) if "urgent" in self.meta else due
