"""One run of the benchmark: its cases, its limits, and what each contender did with them."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

from tests.benchmarks.solver.isolation import isolated
from tests.benchmarks.solver.results import Entry

RIVALS = {"literal": "literal.solve_all", "CP-SAT": "cp_sat.solve_all"}


@dataclass
class Bench:
    like_paper: dict[str, Path]
    tenfold: Path
    others: dict[str, Path]
    shaken: list[Path]
    packings: list[Path]
    policies: list[str]
    rivals: bool
    patience: float
    """A factor on the rivals' time limits."""
    _played: dict = field(default_factory=dict)

    @property
    def paper(self):
        return next(iter(self.like_paper.values()))

    def play(self, folder, policy="REALL"):
        """retakt's tasks and entry. A case is played once, whichever sections ask for it."""
        if (folder, policy) not in self._played:
            _progress(f"retakt on {folder.name}, {policy}")
            (tasks, runs), mebibytes = isolated("ours.play", folder, policy)
            self._played[folder, policy] = tasks, Entry(runs, mebibytes)
        return self._played[folder, policy]

    def rival(self, name, tasks, seconds):
        _progress(f"{name} on {len(tasks)} revisions")
        return Entry(*isolated(RIVALS[name], tasks, seconds * self.patience))

    def fewest_moves(self, tasks, seconds):
        _progress(f"CP-SAT on the moves of {len(tasks)} revisions")
        return isolated("cp_sat.calm_all", tasks, seconds * self.patience)[0]


def _progress(text):
    print(f"... {text}", file=sys.stderr, flush=True)
