"""One run of the benchmark: where its books come from, and how the contenders are called."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

from tests.benchmarks.solver.generators import FAMILIES, PAPER, REPORTING_SEEDS
from tests.benchmarks.solver.isolation import ROOT, isolated
from tests.benchmarks.solver.results import contradict
from tests.benchmarks.solver.tables import row, totals

RIVALS = "release", "CP-SAT", "literal"
_MODELS = {"CP-SAT": "cp_sat.solve_all", "literal": "literal.solve_all"}
_QUICK_SECONDS = 2


@dataclass
class Bench:
    scratch: Path
    rivals: tuple[str, ...]
    quick: bool
    folders: list[Path]
    """Further cases, and sets of packing cases."""
    contradictions: list[str] = field(default_factory=list)

    def case(self, name):
        return PAPER if name == "paper" else ROOT / "tests" / "cases" / name

    def books(self, family, count):
        """The folders of a family's first books. A quick run takes a fifth of them."""
        seeds = REPORTING_SEEDS[: -(-count // 5) if self.quick else count]
        return [FAMILIES[family](seed).write(self.scratch / f"{family}-{seed}") for seed in seeds]

    def contest(self, folders, limits=None, release=True, revisions=None, first=0, **settings):
        """Each contender's results, for the revisions of each case from `first` to `revisions`.

        `limits` has the seconds of each model that takes part. `first` is for a single case.
        """
        limits = {name: n for name, n in (limits or {}).items() if name in self.rivals}
        if self.quick:
            limits = dict.fromkeys(limits, _QUICK_SECONDS)
            settings["time_limit"] = _QUICK_SECONDS
        play = "playing.play_all"
        ours, solved = self._call("retakt", folders, play, settings, bool(limits), revisions)
        results = {"retakt": ours[first:]}
        if release and "release" in self.rivals:
            # Its later revisions start from its own plans.
            theirs, _ = self._call("release", folders, play, settings, False, revisions)
            results["release"] = theirs[first:]
        for name, seconds in limits.items():
            _progress(name, folders)
            results[name] = isolated(_MODELS[name], solved[first:], seconds)
            if any(map(contradict, results["retakt"], results[name])):
                self.contradictions.append(f"{name} and retakt, on {folders[0].name}")
        return results

    def report(self, label, folders, limits=None, **terms):
        """A row of totals for each contender."""
        for name, own in self.contest(folders, limits, **terms).items():
            row(label, name, *totals(own))

    def _call(self, name, folders, function, *arguments):
        _progress(name, folders)
        return isolated(function, folders, *arguments, release=name == "release")


def _progress(contender, folders):
    more = f" and {len(folders) - 1} more" if len(folders) > 1 else ""
    print(f"... {contender} on {folders[0].name}{more}", file=sys.stderr, flush=True)
