"""The rules as a model for OR-Tools CP-SAT. It reads the test oracles, and none of the solver."""

import math
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from ortools.sat.python import cp_model

from tests.benchmarks.solver.isolation import peak_mebibytes
from tests.benchmarks.solver.results import Result
from tests.oracles import brute_force, routings, rules

WORKERS = 2
FURTHER_PERIODS = 10
"""In a steady model, how much later than due, or than in either plan, an order may finish."""


def solve_all(solved, time_limit):
    """Each problem again, with the fixed runs and the `max_earliness` of retakt's schedule."""
    return [_Model(problem, schedule).solve(time_limit) for problem, schedule in solved]


class _Model:
    def __init__(self, problem, schedule):
        orders = [
            replace(order, in_process=schedule.in_process.get(order.id, ()))
            for order in problem.orders
            if order.id in schedule.runs
        ]
        self.problem = replace(problem, orders=orders, max_earliness=schedule.max_earliness)
        self.schedule, self.plan = schedule, rules.plan_of(self.problem, schedule)
        self.fixed = {order.id: self.plan[order.id] for order in orders if self._is_fixed(order)}
        self.free = [order for order in orders if order.id not in self.fixed]
        self.model, self.work = cp_model.CpModel(), defaultdict(list)

    def solve(self, time_limit):
        steady = self.problem.objective == "steady"
        self.model.minimize(self._steady_cost() if steady else self._late_weight())
        self._capacity()
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = WORKERS
        solver.parameters.max_time_in_seconds = time_limit
        status = solver.solve(self.model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
            raise RuntimeError(f"CP-SAT ended as {solver.status_name(status)}")
        proven = status == cp_model.OPTIMAL
        result = Result(min(solver.wall_time, time_limit), None, None, proven)
        result.mebibytes = peak_mebibytes()
        if not steady:
            result.bound = max(0, math.ceil(solver.best_objective_bound - 1e-6))
        if status != cp_model.UNKNOWN and steady:
            result.cost = solver.objective_value
            result.late_weight, result.moved = solver.value(self.late), solver.value(self.moves)
        elif status != cp_model.UNKNOWN:
            result.late_weight = round(solver.objective_value)
        return result

    def _is_fixed(self, order):
        problem, runs = self.problem, self.plan[order.id]
        if not runs or (order.pin and order.id not in self.schedule.ignored_pins):
            return True
        if order.corrected and not order.changed:
            return min(runs) == problem.now and rules.was_under_way(problem, order, problem.now)
        return rules.kept_by_policy(problem, order) and order.id not in self.schedule.freed

    def _fixed_late_weight(self):
        late = rules.late_orders(self.problem, self.fixed)
        return sum(order.weight for order in self.problem.orders if order.id in late)

    def _late_weight(self):
        """Choose who is on time, with variables only from arrival to due period."""
        weight = self._fixed_late_weight()
        for order in self.free:
            choices = [choice for _, choice in self._spans(order, order.due, order.baseline)]
            self.model.add_at_most_one(choices)
            weight += order.weight * (1 - sum(choices))
        return weight

    def _steady_cost(self):
        """An order may also go unplaced, priced as if it ended the day after all the others."""
        problem, delays = self.problem, 0
        self.late, self.moves = self._fixed_late_weight(), 0
        for order in self.free:
            kept = {} if order.changed or order.corrected else order.baseline
            deadline = rules.deadline(problem, order)
            last = deadline or max(order.due, *kept, *self.plan[order.id]) + FURTHER_PERIODS
            choices = self._spans(order, last, hint={})
            if kept:
                choices.append((max(kept), self._runs(order, kept, hint=True)))
                self.moves += 1 - choices[-1][1]
            if not deadline:
                choices.append((self.schedule.horizon_end + 1, self._literal(hint=not kept)))
            self.model.add_exactly_one(choice for _, choice in choices)
            late = [(end - order.due, choice) for end, choice in choices if end > order.due]
            self.late += order.weight * sum(choice for _, choice in late)
            delays += order.weight * sum(periods * choice for periods, choice in late)
        fixed_late = self._fixed_late_weight()
        sunk = float(brute_force.steady_cost(problem, self.fixed)) - problem.late_cost * fixed_late
        return sunk + problem.late_cost * self.late + delays + problem.move_cost * self.moves

    def _spans(self, order, last, hint):
        """(last period, literal) for each set of periods, up to `last`, that the order may use."""
        left, choices, spares, within = rules.left(order), [], [], defaultdict(list)
        for least in self._least_portions(order, last):
            choice = self._runs(order, least, hint=least.keys() == hint.keys())
            choices.append((max(least), choice))
            if spare := left - sum(least.values()):
                spares.append(spare * choice)
                for period, units in least.items():
                    hinted = hint[period] - units if least.keys() == hint.keys() else 0
                    within[period].append((spare * choice, hinted))
        extras = []
        for period, options in within.items():
            extras.append(extra := self.model.new_int_var(0, left, ""))
            self.model.add_hint(extra, sum(hinted for _, hinted in options))
            self.model.add(extra <= sum(most for most, _ in options))
            none, one = (routings.order_load(self.problem, order, {period: n}, {}) for n in (0, 1))
            for cell, ticks in one.items():
                self.work[cell].append((ticks - none[cell], extra))
        if extras:
            self.model.add(sum(extras) == sum(spares))
        return choices

    def _least_portions(self, order, last):
        problem, left, begun = self.problem, rules.left(order), routings.begun(order)
        for start in range(rules.first_period(problem, order, problem.max_earliness), last + 1):
            if routings.most_units(problem, order, start, begun):
                least, most = {}, 0
                for period, units in rules.least_portions(problem, order, start).items():
                    most += routings.most_units(problem, order, period, begun | least)
                    least[period] = units
                    if period <= last and sum(least.values()) <= left <= most:
                        yield {period: left} if len(least) == 1 else dict(least)

    def _runs(self, order, runs, hint):
        choice = self._literal(hint)
        load = routings.order_load(self.problem, order, runs, routings.begun(order))
        for cell, ticks in load.items():
            self.work[cell].append((ticks, choice))
        return choice

    def _literal(self, hint):
        choice = self.model.new_bool_var("")
        self.model.add_hint(choice, hint)
        return choice

    def _capacity(self):
        taken = rules.load(self.problem, self.fixed)
        for cell, work in self.work.items():
            sizes = [Fraction(ticks) for ticks, _ in work]
            # In the coarsest unit, since a plant's ticks can overflow CP-SAT's integers.
            scale = Fraction(
                math.lcm(*(size.denominator for size in sizes)),
                math.gcd(*(size.numerator for size in sizes)) or 1,
            )
            free = math.floor(scale * (rules.capacity(self.problem, *cell) - taken[cell]))
            self.model.add(sum(int(scale * ticks) * variable for ticks, variable in work) <= free)
