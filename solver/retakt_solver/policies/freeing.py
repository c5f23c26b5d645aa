"""The fewest orders to take out of overloaded cells: a covering problem."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from retakt_solver.deadline import Deadline
from retakt_solver.rules.load import Cell

Prover = Callable[[Sequence[Mapping[int, float]], set[int], Deadline], set[int] | None]
"""Given rows of shares by item and a cover, the fewest items whose shares reach 1 in every row."""


@dataclass(frozen=True, slots=True, eq=False)
class Claim:
    """An order's or a run's ticks in overloaded cells. Of equally few, the least `harm` goes."""

    key: int
    ticks: Mapping[Cell, int]
    harm: tuple[int, ...]


def fewest_to_free(
    claims: Sequence[Claim], excess: Mapping[Cell, int], prove: Prover | None, deadline: Deadline
) -> list[Claim]:
    """Claims that together give up each cell's `excess`, and of which none could be spared.

    They are the fewest, if there is a proof by the deadline.
    """
    parts = [_Cover(part, excess) for part in _connected(claims)]
    for cover in parts:
        cover.complete()
    unproven = [cover for cover in parts if len(cover.chosen) > cover.bound()]
    for number, cover in enumerate(unproven):
        if prove and not deadline.passed:
            cover.improve(prove, deadline.share(1 / min(3, len(unproven) - number)))
    for cover in parts:
        cover.swap()
    return [claim for cover in parts for claim in cover.chosen]


def _connected(claims: Sequence[Claim]) -> Iterator[list[Claim]]:
    users = _by_cell(claims)
    seen: set[Claim] = set()
    for first in claims:
        if first in seen:
            continue
        seen.add(first)
        part = [first]
        for claim in part:
            for cell in claim.ticks:
                fresh = [other for other in users.pop(cell, ()) if other not in seen]
                seen.update(fresh)
                part += fresh
        yield part


def _by_cell(claims: Iterable[Claim]) -> dict[Cell, list[Claim]]:
    users = defaultdict(list)
    for claim in claims:
        for cell in claim.ticks:
            users[cell].append(claim)
    return users


class _Cover:
    """A choice among claims that share cells, and the ticks that each cell still lacks."""

    def __init__(self, claims: Sequence[Claim], excess: Mapping[Cell, int]) -> None:
        self.claims = sorted(claims, key=lambda claim: (claim.harm, claim.key))
        self.users = _by_cell(self.claims)
        self.excess = {cell: excess[cell] for cell in sorted(self.users)}
        self.lacking = dict(self.excess)
        self.chosen: dict[Claim, None] = {}

    def complete(self) -> None:
        """Choose the claims that relieve most until nothing lacks, then spare needless ones."""
        for cell, users in sorted(self.users.items()):
            while self.lacking[cell] > 0:
                # Ranked once for a batch, so that thousands of claims stay prompt.
                ranked = sorted((c for c in users if c not in self.chosen), key=self._unrelieved)
                for claim in ranked[: 1 + len(ranked) // 50]:
                    if self.lacking[cell] > 0:
                        self._choose(claim)
        self._spare_needless()

    def bound(self) -> int:
        """No cover has fewer claims: what each period needs, less the claims counted twice."""
        needs: dict[int, int] = defaultdict(int)
        for cell, users in self.users.items():
            sums = accumulate(sorted((claim.ticks[cell] for claim in users), reverse=True))
            count = 1 + sum(total < self.excess[cell] for total in sums)
            needs[cell[0]] = max(needs[cell[0]], count)
        twice = sum(len({period for period, _ in claim.ticks}) - 1 for claim in self.claims)
        return max(sum(needs.values()) - twice, *needs.values())

    def improve(self, prove: Prover, deadline: Deadline) -> None:
        """Take the MILP's choice if, made exact in integers, it is smaller."""
        rows = [
            {claim.key: min(1, claim.ticks[cell] / excess) for claim in self.users[cell]}
            for cell, excess in self.excess.items()
        ]
        if keys := prove(rows, {claim.key for claim in self.chosen}, deadline):
            before = list(self.chosen)
            self._restart(claim for claim in self.claims if claim.key in keys)
            if len(self.chosen) >= len(before):
                self._restart(before)

    def swap(self) -> None:
        """Swap each chosen claim for a less harmful one that does the same job."""
        for claim in sorted(self.chosen, key=lambda claim: claim.harm, reverse=True):
            self._spare(claim)
            short = [cell for cell in claim.ticks if self.lacking[cell] > 0]
            if short:
                self._choose(next(c for c in self.users[short[0]] if self._suffices(c, short)))
        self._spare_needless()

    def _restart(self, claims: Iterable[Claim]) -> None:
        self.lacking, self.chosen = dict(self.excess), {}
        for claim in claims:
            self._choose(claim)
        self.complete()

    def _spare_needless(self) -> None:
        for claim in reversed(list(self.chosen)):
            if all(self.lacking[cell] + ticks <= 0 for cell, ticks in claim.ticks.items()):
                self._spare(claim)

    def _suffices(self, claim: Claim, cells: Sequence[Cell]) -> bool:
        return claim not in self.chosen and all(
            claim.ticks.get(cell, 0) >= self.lacking[cell] for cell in cells
        )

    def _unrelieved(self, claim: Claim) -> float:
        lacking = self.lacking
        return -sum(min(1, n / lacking[c]) for c, n in claim.ticks.items() if lacking[c] > 0)

    def _choose(self, claim: Claim) -> None:
        self.chosen[claim] = None
        for cell, ticks in claim.ticks.items():
            self.lacking[cell] -= ticks

    def _spare(self, claim: Claim) -> None:
        del self.chosen[claim]
        for cell, ticks in claim.ticks.items():
            self.lacking[cell] += ticks
