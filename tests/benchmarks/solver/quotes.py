"""The section on the time of a quote."""

from statistics import mean

from tests.benchmarks.solver.isolation import isolated
from tests.benchmarks.solver.results import Verdict
from tests.benchmarks.solver.tables import row, table, text

ENQUIRIES = [("P1", 100), ("P4", 1_000), ("P6", 3_000), ("P9", 5_000), ("P2", 10_000)]


def quotes(bench):
    columns = "Re-solve", "Mean quote", "Slowest quote", "Exact"
    table("Quotes on `paper`, REALL, in seconds", "Revision", *columns)
    re_solves, slowest, exact = [], [], True
    for number, task in enumerate(bench.play(bench.paper)[0][1:], start=2):
        ((re_solve, _), timed), _ = isolated("ours.time_quotes", task.problem, ENQUIRIES)
        seconds, proven = [taken for taken, _ in timed], sum(quote.exact for _, quote in timed)
        row(number, re_solve, mean(seconds), max(seconds), f"{proven} of {len(timed)}")
        re_solves.append(re_solve)
        slowest.append(max(seconds))
        exact = exact and proven == len(timed)
    worst = max(quote / re_solve for quote, re_solve in zip(slowest, re_solves, strict=True))
    yield Verdict(
        "paper, quotes",
        "exact; none longer than two re-solves of its revision",
        f"{'all' if exact else 'not all'} exact; at most {text(worst)} re-solves",
        exact and worst <= 2,
    )
