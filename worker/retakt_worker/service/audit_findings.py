"""What it means when a plant's store and Kafka disagree."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from retakt_worker.store.status import Offsets, Status
from retakt_worker.stream.clients import partition_of
from retakt_worker.stream.logs import Committed


@dataclass(frozen=True)
class Inputs:
    """The input partitions. `ends` are read after the store and the rest before it, so that a
    worker which goes on meanwhile cannot make the store look behind or ahead."""

    committed: Mapping[str, Committed]
    beginnings: Offsets
    ends: Offsets

    def of(self, topics: Collection[str]) -> "Inputs":
        names = [name for name in self.ends if partition_of(name).topic in topics]
        return Inputs(
            {name: self.committed[name] for name in names if name in self.committed},
            {name: self.beginnings[name] for name in names},
            {name: self.ends[name] for name in names},
        )

    def group_offsets(self) -> Offsets:
        """Without those of a partition that has since been replaced by a shorter one."""
        return {n: at.offset for n, at in self.committed.items() if at.offset <= self.ends[n]}


@dataclass(frozen=True)
class Findings:
    rolled_back: bool
    """The store has lost writes, or may have."""
    target: Offsets | None
    """How far it must read before it is planned, if it is behind."""
    expired: list[str]
    """Partitions that no longer have records which the store lacks."""
    skip_to: Offsets
    """Where to start in partitions whose expired records are of no concern."""
    replaced: list[str]
    """Partitions that now end before the stored offset, and so are read from their beginning."""

    @property
    def any(self) -> bool:
        return bool(self.target or self.skip_to or self.replaced)


def compare(plant_id: str, status: Status, inputs: Inputs, published: tuple[int, int]) -> Findings:
    """`published` is the greatest (epoch, revision) found on the schedule topic."""
    stored, group = status.offsets, inputs.group_offsets()
    served = {name for name, at in inputs.committed.items() if at.covers(plant_id)}
    lagging = {name for name, offset in group.items() if stored.get(name, 0) < offset}
    rolled_back = (
        status.suspect
        or bool(status.halted)  # It gets another chance: the settings may have been mended.
        or status.regressed
        or status.failed_over  # The old master may hold revisions that Kafka has yet to get.
        or published > (status.epoch, status.revision)
        or bool(lagging & served and not status.catching_up)
    )
    replaced = [name for name, end in inputs.ends.items() if stored.get(name, 0) > end]
    short = {n: first for n, first in inputs.beginnings.items() if stored.get(n, -1) < first}
    emptied = not stored and rolled_back
    expired = [
        name
        for name, first in short.items()
        if first > 0 and (name in stored or name in served or emptied)
    ]
    behind = rolled_back or lagging or status.catching_up or inputs.ends.keys() - stored.keys()
    return Findings(
        rolled_back=rolled_back,
        target=inputs.ends if behind else None,
        expired=[] if "accept_loss" in status.meta else sorted(expired),
        skip_to=short,
        replaced=replaced,
    )
