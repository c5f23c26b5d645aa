"""The sections on how little moves."""

from dataclasses import replace
from statistics import mean

from retakt_solver import Order
from tests.benchmarks.solver.isolation import isolated
from tests.benchmarks.solver.results import Verdict, count_moved
from tests.benchmarks.solver.tables import row, table, text
from tests.oracles import rules

CP_SAT_SECONDS = 6
SMALL_UNITS = 20
DISTANT_PERIODS = 3_000


def moves(bench):
    columns = "Revision", "Moved by retakt", "Fewest that CP-SAT finds", "Its bound", "Allowed"
    table("Orders moved under REALL", "Case", *columns)
    for name, folder in {"paper": bench.paper, "churn": bench.others["churn"]}.items():
        tasks, ours = bench.play(folder)
        # With nothing moved there is nothing to improve on.
        numbers = [number for number, run in enumerate(ours.runs) if run.moved]
        if not bench.rivals:
            for number in numbers:
                row(name, number + 1, ours.runs[number].moved, None, None, None)
            continue
        found = bench.fewest_moves([tasks[number] for number in numbers], CP_SAT_SECONDS)
        pairs = []
        for number, best in zip(numbers, found, strict=True):
            moved = ours.runs[number].moved
            fewest = moved if best.objective is None else min(moved, best.objective)
            row(name, number + 1, moved, best.objective, best.bound, _allowed(fewest))
            pairs.append((moved, fewest))
        over = sum(moved > _allowed(fewest) for moved, fewest in pairs)
        totals = f"{sum(a for a, _ in pairs)} against {sum(b for _, b in pairs)} in all"
        yield Verdict(
            f"{name}, orders moved",
            "in each revision at most 1.25 times (+2) the fewest CP-SAT finds",
            f"{totals}; {over} of {len(tasks) - 1} re-solves over",
            not over,
        )


def _allowed(fewest):
    return fewest * 5 // 4 + 2


def small(bench):
    first, *re_solves = bench.play(bench.paper)[0]
    full = [task.problem for task in re_solves]
    added = list(_with_a_small_order(_rolled_on(first, full[0].now)))
    distant = [_with_a_distant_order(problem) for problem in full]
    table("One further order in `paper`, REALL", "Re-solve", "Tried", "Mean seconds", "Moved")
    seconds, moved = {}, {}
    for name, problems in (
        ("A wave of changes", full),
        ("One small order that fits", added),
        (f"A wave, and one order due in {DISTANT_PERIODS:,} periods", distant),
    ):
        timed = isolated("ours.time_solves", problems)[0]
        seconds[name] = mean(taken for taken, _ in timed)
        moved[name] = sum(count_moved(p, s.runs) for p, (_, s) in zip(problems, timed, strict=True))
        row(name, len(problems), seconds[name], moved[name])
    (wave, one, far), (_, moved_by_one, _) = seconds.values(), moved.values()
    yield Verdict(
        "paper, one small order",
        "nothing else moves; under 0.1 of a full re-solve's time",
        f"{moved_by_one} moved; {text(one / wave)}",
        not moved_by_one and one < 0.1 * wave,
    )
    target = "at most twice the time without it"
    yield Verdict("paper, one distant order", target, f"{text(far / wave)} times", far <= 2 * wave)


def _rolled_on(task, now):
    """The problem in a later period, if all went to plan and nothing changed."""
    orders = []
    for order in task.problem.orders:
        runs = task.schedule.runs[order.id]
        made = {period: units for period, units in runs.items() if period < now}
        ahead = {period: units for period, units in runs.items() if period >= now}
        if ahead or order.due >= now:
            orders.append(replace(order, made=made, baseline=ahead))
    earliness = task.schedule.max_earliness
    return replace(task.problem, orders=orders, now=now, max_earliness=earliness)


def _with_a_small_order(problem):
    """One for each product, at due periods spread over the plan, where there is room for it."""
    plan = {order.id: order.baseline for order in problem.orders}
    for number, product in enumerate(problem.plant.products):
        order = Order("small", product.id, SMALL_UNITS, problem.now + 2 * number)
        grown = replace(problem, orders=[*problem.orders, order])
        window = range(rules.first_period(grown, order, grown.max_earliness), order.due + 1)
        if any(rules.fits(grown, plan | {order.id: {t: SMALL_UNITS}}) for t in window):
            yield grown


def _with_a_distant_order(problem):
    order = Order("far", problem.plant.products[0].id, SMALL_UNITS, problem.now + DISTANT_PERIODS)
    return replace(problem, orders=[*problem.orders, order])
