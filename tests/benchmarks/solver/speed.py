"""The sections on time and proofs. Each prints its table and gives its verdicts."""

from tests.benchmarks.solver.results import Verdict, contradicts
from tests.benchmarks.solver.tables import (
    ENTRY_COLUMNS,
    entry_cells,
    proven,
    row,
    table,
    text,
    times_faster,
)

FULL_SECONDS = 30
CP_SAT_SECONDS = 10
CP_SAT_SECONDS_ON_OTHERS = 2
"""The rivals' limits for one revision. A rival that is cut off is charged only its limit."""


def paper(bench):
    table("`paper` and books like it, REALL", "Book", *ENTRY_COLUMNS)
    for name, folder in bench.like_paper.items():
        tasks, ours = bench.play(folder)
        row(name, *entry_cells("retakt", ours))
        yield Verdict(name, "all proven", proven(ours), ours.all_proven)
        if not bench.rivals:
            continue
        literal = bench.rival("literal", tasks, FULL_SECONDS)
        row(name, *entry_cells("literal", literal))
        yield _faster(name, "25 times faster than the literal model", 25, ours, literal)
        yield from _disagreements(name, "the literal model", ours, literal)
        ours, cp_sat = ours.re_solves(), bench.rival("CP-SAT", tasks[1:], CP_SAT_SECONDS)
        row(f"{name}, re-solves", *entry_cells("retakt", ours))
        row(f"{name}, re-solves", *entry_cells("CP-SAT", cp_sat))
        yield _faster(f"{name}, re-solves", "5 times faster than CP-SAT", 5, ours, cp_sat)
        yield from _disagreements(name, "CP-SAT", ours, cp_sat)


def scale(bench):
    table("Ten times the machines and orders", "Case", "Policy", *ENTRY_COLUMNS)
    for policy in bench.policies:
        small, large = (bench.play(folder, policy)[1] for folder in (bench.paper, bench.tenfold))
        row("paper", policy, *entry_cells("retakt", small))
        row("paper-x10", policy, *entry_cells("retakt", large))
        ratio = large.seconds / small.seconds
        yield Verdict(
            f"paper-x10, {policy}",
            "all proven; at most 20 times the time of paper; under 1 GiB",
            f"{proven(large)}; {text(ratio)} times; {large.mebibytes:.0f} MiB",
            large.all_proven and ratio <= 20 and large.mebibytes < 1024,
        )


def cases(bench):
    table("Other cases", "Case", "Policy", *ENTRY_COLUMNS)
    for name, folder in bench.others.items():
        for policy in bench.policies:
            work = f"{name}, {policy}"
            tasks, ours = bench.play(folder, policy)
            row(name, policy, *entry_cells("retakt", ours))
            yield Verdict(work, "all proven within the time limit", proven(ours), ours.all_proven)
            if bench.rivals:
                cp_sat = _cp_sat_until_decided(bench, tasks, ours)
                row(name, policy, *entry_cells("CP-SAT", cp_sat))
                yield _faster(work, "faster than CP-SAT", 1, ours, cp_sat)
                yield from _disagreements(work, "CP-SAT", ours, cp_sat)


def shaken(bench):
    """It has no target. The search is tuned on `churn`, and these show how far that carries."""
    table("`churn` with other quantities, REALL", "Book", *ENTRY_COLUMNS)
    for folder in bench.shaken:
        row(folder.name, *entry_cells("retakt", bench.play(folder)[1]))
    return []


def _cp_sat_until_decided(bench, tasks, ours):
    """A short limit first; then the full one where it was cut off, while it is still ahead."""
    entry = bench.rival("CP-SAT", tasks, CP_SAT_SECONDS_ON_OTHERS)
    for number, task in enumerate(tasks):
        if not entry.runs[number].proven and entry.seconds < ours.seconds:
            again = bench.rival("CP-SAT", [task], FULL_SECONDS)
            entry.runs[number] = again.runs[0]
            entry.mebibytes = max(entry.mebibytes, again.mebibytes)
    return entry


def _faster(work, target, factor, ours, theirs):
    met = theirs.seconds >= factor * ours.seconds
    return Verdict(work, target, times_faster(ours, theirs), met)


def _disagreements(work, rival, ours, theirs):
    for a, b in zip(ours.runs, theirs.runs, strict=True):
        if contradicts(a, b):
            measured = f"{a.objective}, bound {a.bound}, against {b.objective}, bound {b.bound}"
            yield Verdict(work, f"the same late weight as {rival}", measured, False)
