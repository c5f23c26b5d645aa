"""OR-Tools CP-SAT on the window model, with the same rules as the solver and two workers."""

import math
from collections import defaultdict
from dataclasses import replace

from ortools.sat.python import cp_model

from tests.benchmarks.solver.results import Run, moved
from tests.oracles import rules

WORKERS = 2


def solve_all(tasks, time_limit):
    return [least_late_weight(_with_earliness(task), task.fixed, time_limit) for task in tasks]


def calm_all(tasks, time_limit):
    return [fewest_moves(t.problem, t.fixed, t.schedule.runs, time_limit) for t in tasks]


def _with_earliness(task):
    """For a first plan CP-SAT is told the `max_earliness` that retakt had to find."""
    return replace(task.problem, max_earliness=task.schedule.max_earliness)


def least_late_weight(problem, fixed, time_limit):
    """Choose who is on time, with variables only from each order's arrival to its due period."""
    windows = _Windows(problem, fixed)
    late = rules.late_orders(problem, fixed)
    weight = sum(order.weight for order in problem.orders if order.id in late)
    for order in windows.free:
        choices = windows.add(order, order.due, hint=order.baseline)
        windows.model.add_at_most_one(choices)
        weight += order.weight * (1 - sum(choices))
    return windows.minimise(weight, time_limit)


def fewest_moves(problem, fixed, runs, time_limit):
    """The fewest orders moved with none later than in `runs`, from which the search starts."""
    windows = _Windows(problem, fixed)
    moves = 0
    for order in windows.free:
        last, own = max(order.due, *runs[order.id]), runs[order.id]
        stays = []
        if moved(order, {}) and max(order.baseline) <= last:
            stays = [windows.exactly(order, order.baseline, hint=own == order.baseline)]
        choices = windows.add(order, last, hint={} if stays and own == order.baseline else own)
        windows.model.add_exactly_one(choices + stays)
        moves += moved(order, {}) - sum(stays)
    return windows.minimise(moves, time_limit)


class _Windows:
    def __init__(self, problem, fixed):
        self.problem, self.model = problem, cp_model.CpModel()
        self.free = [order for order in rules.open_orders(problem) if order.id not in fixed]
        self.taken = rules.load(problem, fixed)
        self.work = defaultdict(list)

    def add(self, order, last, hint):
        """One literal for each stretch of periods, up to `last`, in which the order may run."""
        left, choices, within = rules.left(order), [], defaultdict(list)
        for least in self._stretches(order, last):
            if len(least) == 1:
                runs = dict.fromkeys(least, left)
                choices.append(self.exactly(order, runs, runs == hint))
                continue
            choices.append(self._literal(least.keys() == hint.keys()))
            for period, units in least.items():
                within[period].append((units, choices[-1]))
            within[None].append(choices[-1])
        split, portions = within.pop(None, []), []
        for period, options in within.items():
            most = min(left, rules.most_units(self.problem, order, period))
            portions.append(units := self.model.new_int_var(0, most, ""))
            self.model.add_hint(units, min(most, hint.get(period, 0)) if len(hint) > 1 else 0)
            self.model.add(units >= sum(least * choice for least, choice in options))
            self.model.add(units <= most * sum(choice for _, choice in options))
            self._load(order, period, units)
        if split:
            self.model.add(sum(portions) == left * sum(split))
        return choices

    def exactly(self, order, runs, hint):
        choice = self._literal(hint)
        for period, units in runs.items():
            self._load(order, period, units * choice)
        return choice

    def minimise(self, objective, time_limit):
        for cell, work in self.work.items():
            self.model.add(sum(work) <= rules.capacity(self.problem, *cell) - self.taken[cell])
        self.model.minimize(objective)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = WORKERS
        solver.parameters.max_time_in_seconds = time_limit
        status = solver.solve(self.model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
            raise RuntimeError(f"CP-SAT ended as {solver.status_name(status)}")
        proven = status == cp_model.OPTIMAL
        value = None if status == cp_model.UNKNOWN else round(solver.objective_value)
        bound = max(0, math.ceil(solver.best_objective_bound - 1e-6))
        return Run(solver.wall_time if proven else time_limit, value, bound, proven)

    def _stretches(self, order, last):
        problem, left = self.problem, rules.left(order)
        for start in range(rules.first_period(problem, order, problem.max_earliness), last + 1):
            if rules.most_units(problem, order, start):
                least, most = {}, 0
                for period, units in rules.least_portions(problem, order, start).items():
                    least[period] = units
                    most += rules.most_units(problem, order, period)
                    if period <= last and sum(least.values()) <= left <= most:
                        yield dict(least)

    def _literal(self, hint):
        choice = self.model.new_bool_var("")
        self.model.add_hint(choice, hint)
        return choice

    def _load(self, order, period, units):
        for stage, ticks in rules.routing(self.problem, order).items():
            self.work[stage, period].append(ticks * units)
