"""Sawik's models MaxSL, MinME and MaxSL(E), equation by equation, on Pyomo and HiGHS.

The paper has orders of one or two periods, in continuous fractions. Three things are added so that
it can take the same problems as the solver: weights in (2), `fixed` runs taken off the capacity
in place of (27), (31), (32) and (35), and a horizon long enough for every order.
"""

import time
from dataclasses import dataclass

import pyomo.environ as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers.highs import Highs

from tests.oracles import rules


@dataclass
class Result:
    objective: int | None
    bound: int
    max_earliness: int | None
    proven: bool
    runs: dict


def expresses(problem):
    """Whether every order takes one period or two, and no period is lost or gained."""
    return not any(stage.exceptions for stage in problem.plant.stages) and all(
        rules.left(order) <= 2 * rules.most_units(problem, order) and order.max_periods == 1
        for order in rules.open_orders(problem)
    )


def solve(problem, fixed, time_limit=60.0, horizon=None):
    """MaxSL(E) (20), or for a first plan MaxSL (21) and then MinME (22).

    The horizon starts at (25) and (26), or at `horizon`, and grows while there is no schedule.
    """
    deadline = time.monotonic() + time_limit
    orders = [order for order in rules.open_orders(problem) if order.id not in fixed]
    late = rules.late_orders(problem, fixed)
    sunk = sum(order.weight for order in problem.orders if order.id in late)
    if not orders:
        return Result(sunk, sunk, problem.max_earliness or 1, True, dict(fixed))
    horizon = max(horizon or 0, least_horizon(problem))
    while True:
        model = _max_service_level(problem, orders, fixed, horizon)
        found = _run(model, deadline)
        if found.termination_condition != TerminationCondition.infeasible:
            break
        horizon += 1
    bound = sunk + round(max(0, found.best_objective_bound or 0) + 0.499)
    if found.best_feasible_objective is None:
        return Result(None, bound, problem.max_earliness, False, {})
    weight, earliness = round(found.best_feasible_objective), problem.max_earliness
    proven = bound >= sunk + weight
    if earliness is None:
        _min_max_earliness(model, orders, weight)
        found = _run(model, deadline)
        proven = proven and found.termination_condition == TerminationCondition.optimal
        earliness = found.best_feasible_objective and round(found.best_feasible_objective)
    runs = {order.id: {} for order in orders}
    sizes = {order.id: rules.left(order) for order in orders}
    for (j, t), fraction in model.y.items():
        if units := round(fraction.value * sizes[j]):
            runs[j][t] = units
    return Result(sunk + weight, bound, earliness, proven, fixed | runs)


def least_horizon(problem):
    """(25) and (26): long enough for each stage's work, and for every due period."""
    orders = rules.open_orders(problem)
    work = rules.load(problem, {order.id: {0: rules.left(order)} for order in orders})
    horizon = max(problem.now, *(max(order.due, order.available) for order in orders))
    for (stage, _), ticks in work.items():
        period = problem.now
        while (ticks := ticks - rules.capacity(problem, stage, period)) > 0:
            period += 1
        horizon = max(horizon, period)
    return horizon


def _max_service_level(problem, orders, fixed, h):
    d = {o.id: o.due for o in orders}
    s = {o.id: rules.left(o) for o in orders}
    p = {o.id: rules.routing(problem, o) for o in orders}
    a = {o.id: rules.first_period(problem, o, problem.max_earliness) for o in orders}  # (28)
    b = {o.id: min(rules.product_of(problem, o).lot, s[o.id] // 2) for o in orders}
    small = [o.id for o in orders if s[o.id] <= rules.most_units(problem, o)]
    large = [o.id for o in orders if s[o.id] > rules.most_units(problem, o)]
    periods = {j: range(a[j], h + 1) for j in d}
    taken = rules.load(problem, fixed)

    model = pyo.ConcreteModel()
    pairs = [(j, t) for j in d for t in periods[j]]
    u = model.u = pyo.Var(list(d), domain=pyo.Binary)  # (16)
    x = model.x = pyo.Var(pairs, domain=pyo.Binary)  # (17)
    y = model.y = pyo.Var(pairs, bounds=(0, 1))  # (18)
    model.tardy = pyo.Objective(expr=sum(o.weight * u[o.id] for o in orders))  # (2)
    model.rows = pyo.ConstraintList()
    row = model.rows.add
    for j in d:
        row(sum(y[j, t] for t in periods[j]) == 1)  # (6)
    for j in small:
        row(sum(x[j, t] for t in periods[j]) == 1)  # (3)
        for t in periods[j]:
            row(x[j, t] == y[j, t])  # (7)
        row(u[j] == sum(x[j, t] for t in periods[j] if t > d[j]))  # (10)
    for j in large:
        for t in periods[j]:
            if t <= h - 1:
                row(x[j, t] + x[j, t + 1] <= 2)  # (4)
            for later in range(t + 2, h + 1):
                row(x[j, t] + x[j, later] <= 1)  # (5)
            row(x[j, t] >= y[j, t])  # (8)
            row(y[j, t] >= b[j] * x[j, t] / s[j])  # (9)
        row(u[j] >= sum(y[j, t] for t in periods[j] if t > d[j]))  # (11)
        row(u[j] <= sum(x[j, t] for t in periods[j] if t > d[j]))  # (12)
    for i in (stage.id for stage in problem.plant.stages):
        scale = max(1, rules.capacity(problem, i) / 10**6)  # Ticks can be too large for HiGHS.
        for t in range(problem.now, h + 1):
            if work := [p[j][i] * s[j] / scale * y[j, t] for j in d if i in p[j] and t >= a[j]]:
                row(sum(work) <= (rules.capacity(problem, i, t) - taken[i, t]) / scale)  # (13)
    if problem.max_earliness is not None:
        _limit_earliness(model, orders)
        row(model.earliness <= problem.max_earliness)  # (15)
    return model


def _limit_earliness(model, orders):
    d = {order.id: order.due for order in orders}
    model.earliness = pyo.Var(domain=pyo.PositiveIntegers)  # (19)
    for (j, t), x in model.x.items():
        if t < d[j]:
            model.rows.add((d[j] - t) * x <= model.earliness)  # (14)


def _min_max_earliness(model, orders, most_tardy):
    _limit_earliness(model, orders)
    model.rows.add(model.tardy.expr <= most_tardy)  # (22)
    model.tardy.deactivate()
    model.least_earliness = pyo.Objective(expr=model.earliness)


def _run(model, deadline):
    solver = Highs()
    solver.config.load_solution = False
    solver.set_instance(model)
    solver.config.time_limit = max(0.01, deadline - time.monotonic())
    found = solver.solve(model)
    if found.best_feasible_objective is not None:
        found.solution_loader.load_vars()
    return found
