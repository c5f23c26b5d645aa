"""The comparisons. Each prints one table, and docs/benchmarks.md gives its method."""

import csv
from statistics import mean

from tests.benchmarks.solver.isolation import isolated
from tests.benchmarks.solver.tables import TOTALS, row, table, text, total, totals

POLICIES = "REALL", "REMAT", "RENON"
LOADS = 85, 120
"""Of the busiest stage, in per cent. `busy` has 100."""
HARD_BOOKS = (
    ("job-shop-120", 2),
    ("job-shop-120", 10),
    ("one-off-overloaded", 2),
    ("one-off-overloaded", 10),
    ("routed-x10", 1),
    ("paper-x100", 3),
    ("paper-x100", 5),
)
"""Families, each with a time limit that may cut its search."""


def paper(bench):
    table("`paper`, by revision", "Revision", "Solver", "Seconds", "Late weight", "Bound", "Moved")
    results = bench.contest([bench.case("paper")], {"literal": 30, "CP-SAT": 10})
    for number in range(len(results["retakt"])):
        for name, own in results.items():
            result = own[number]
            figures = float(result.seconds), result.late_weight, result.bound, result.moved
            row(number + 1, name, *figures)


def flow_lines(bench):
    table("Flow lines", "Case", "Solver", *TOTALS)
    further = [folder for folder in bench.folders if (folder / "plant.toml").is_file()]
    for folder in [*map(bench.case, ["paper", "paper-x10", "churn"]), *further]:
        bench.report(folder.name, [folder], policy="REALL")


def scale(bench):
    table("The paper's plant, scaled", "Orders", "Solver", *TOTALS, "Seconds around the solves")
    for factor in (10 if bench.quick else 100,):
        for name, own in bench.contest(bench.books(f"paper-x{factor}", 1), revisions=2).items():
            row(816 * factor, name, *totals(own), total(own, "seconds_around"))


def small_tight(bench):
    table("Small tight books", "Books", "Solver", *TOTALS)
    books = bench.books("small-tight", 15)
    bench.report(len(books), books, {"CP-SAT": 10})


def knapsacks(bench):
    books = [*bench.books("multiple-knapsack", 5), *bench.books("multidimensional-knapsack", 2)]
    results = bench.contest(books, {"CP-SAT": 10})
    table("Knapsacks: late weight (bound), seconds", "Book", *results)
    for book, *own in zip(books, *results.values(), strict=True):
        row(book.name, *map(_with_bound, own))
    table("Knapsacks: more books", "Books", "Solver", *TOTALS)
    for family, count in ("multiple-knapsack", 21), ("multidimensional-knapsack", 9):
        bench.report(family, bench.books(family, count), release=False)


def routings(bench):
    table("Routings", "Case", "Solver", *TOTALS)
    terms = {"release": False, "time_limit": 10}
    for policy in POLICIES:
        books = [bench.case("routed")]
        bench.report(f"routed, {policy}", books, {"CP-SAT": 10}, policy=policy, **terms)
    (book,) = bench.books("one-off", 1)
    bench.report(book.name, [book], {"CP-SAT": 10}, revisions=4, **terms)
    for family in () if bench.quick else ("routed", "routed-x10"):
        (book,) = bench.books(family, 1)
        bench.report(book.name, [book], revisions=4, **terms)


def full_plants(bench):
    table("Full plants, `fewest_late`: four revisions", "Case", "Solver", *TOTALS)
    for book in _full_plants(bench):
        bench.report(book.name, [book], revisions=4)
    table("Full plants, `fewest_late`: the first re-solve", "Case", "Solver", *TOTALS)
    for book in _full_plants(bench):
        bench.report(book.name, [book], {"CP-SAT": 30}, release=False, first=1, revisions=2)


def steady(bench):
    columns = "Seconds", "Cost", "Late weight", "Moved"
    table("Full plants, `steady`: the first re-solve", "Case", "Solver", *columns)
    terms = {"release": False, "first": 1, "revisions": 2, "objective": "steady"}
    for book in _full_plants(bench):
        for name, (own,) in bench.contest([book], {"CP-SAT": 20}, **terms).items():
            row(book.name, name, float(own.seconds), own.cost, own.late_weight, own.moved)


def further_order(bench):
    columns = "Orders tried", "On time", "Mean moved", "Mean seconds", "Slowest"
    table("Full plants, `steady`: one further small order", "Case", *columns)
    for book in _full_plants(bench):
        tries = isolated("questions.further_orders", book)
        on_time, moved, seconds = zip(*tries, strict=True)
        row(book.name, len(tries), sum(on_time), float(mean(moved)), mean(seconds), max(seconds))


def questions(bench):
    columns = "Question", "Asked", "Mean seconds", "Slowest"
    table("Quotes and explanations", "Case", *columns)
    further = () if bench.quick else (bench.case("churn"), *_full_plants(bench))
    for book in bench.case("paper"), *further:
        for question, seconds in isolated("questions.ask", book).items():
            row(book.name, question, len(seconds), mean(seconds), max(seconds))


def time_limit(bench):
    table("The slowest of two revisions, as a share of the time limit", "Case", "Limit", "Share")
    for family, limit in HARD_BOOKS[: 1 if bench.quick else None]:
        books = bench.books(family, 1)
        results = bench.contest(books, release=False, revisions=2, time_limit=limit)["retakt"]
        row(books[0].name, limit, max(result.seconds for result in results) / limit)


def packing(bench):
    for folder in (folder for folder in bench.folders if (folder / "optima.csv").is_file()):
        with (folder / "optima.csv").open(encoding="utf-8-sig", newline="") as file:
            optima = {line["case"]: int(line["published_optimum"]) for line in csv.DictReader(file)}
        results = bench.contest([folder / name for name in optima])
        table("Packing: periods (bound), seconds", "Case", "Published optimum", *results)
        for (name, optimum), *own in zip(optima.items(), *results.values(), strict=True):
            cells = (f"{r.earliness[1] + 1} ({r.earliness[0] + 1}), {text(r.seconds)}" for r in own)
            row(name, optimum, *cells)
            if own[0].earliness[0] >= optimum or own[0].bound:
                bench.contradictions.append(f"the published optimum and retakt, on {name}")


def _full_plants(bench):
    generated = (bench.books(f"job-shop-{load}", 1)[0] for load in LOADS if not bench.quick)
    return [bench.case("busy"), *generated]


def _with_bound(result):
    return f"{text(result.late_weight)} ({text(result.bound)}), {text(float(result.seconds))}"
