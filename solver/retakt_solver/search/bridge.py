"""Runs the flow-line search on what the policies hand over. Other books are placed greedily."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from retakt_solver.deadline import Deadline
from retakt_solver.model.runs import Runs
from retakt_solver.policies.fixing import Fixed
from retakt_solver.rules.capacity import Capacity
from retakt_solver.rules.free_work import FreeWork
from retakt_solver.search.earliness import Earliness
from retakt_solver.search.parts import Part, split
from retakt_solver.search.service import Service, step_all
from retakt_solver.search.tie_breaks import break_ties


@dataclass(frozen=True, slots=True)
class Solution:
    runs: Mapping[str, Runs]
    max_earliness: int
    gap: int
    earliness_bound: int | None


@dataclass(frozen=True, slots=True)
class Answer:
    verdict: Literal["yes", "no", "unknown"]
    runs: Mapping[str, Runs] = field(default_factory=dict)


def optimise(
    fixed: Fixed, deadline: Deadline, report: Callable[[Solution], None] | None = None
) -> Solution:
    free = fixed.free
    if not _flow_line(free):
        return _greedy(free)
    searches = [Service(part) for part in _parts(fixed, free)]
    given, chosen = free.problem.max_earliness, None

    def solution(deadline: Deadline) -> Solution:
        layouts, value, least = [search.best.copy() for search in searches], given or 0, None
        if given is None:
            each = chosen or Earliness(layouts, free.least_earliness)
            layouts, value, least = each.layouts(), each.value, each.bound
        layouts = [break_ties(layout, deadline) for layout in layouts]
        weights = zip(searches, (layout.late_weight() for layout in layouts), strict=True)
        gap = sum(weight - search.bound_up_to(weight) for search, weight in weights)
        runs = {name: own for layout in layouts for name, own in layout.by_id().items()}
        return Solution(runs, value, gap, free.least_earliness if least and gap else least)

    proofs = deadline.share(0.9)
    service = proofs if given else proofs.share(0.8)
    step_all(searches, service)
    for search in searches:
        search.fall_back()
    while not service.passed and not all(search.decided for search in searches):
        if report:
            report(solution(Deadline(0)))
        if not step_all(searches, service):
            break
    if given is None:
        chosen = Earliness([search.best for search in searches], free.least_earliness)
        chosen.bracket(proofs)
        while chosen.bound < chosen.value and chosen.step(proofs):
            pass
    return solution(deadline)


def all_on_time(
    fixed: Fixed, free: FreeWork, deadline: Deadline, hint: Mapping[str, Runs] | None = None
) -> Answer:
    if not _flow_line(free):
        return Answer("unknown")
    searches = [Service(part, hint, goal=0) for part in _parts(fixed, free)]
    while not any(search.bound for search in searches) and step_all(searches, deadline):
        pass
    if any(search.weight for search in searches):
        return Answer("no" if any(search.bound for search in searches) else "unknown")
    return Answer("yes", {k: v for search in searches for k, v in search.best.by_id().items()})


def _flow_line(free: FreeWork) -> bool:
    problem = free.problem
    routed = any(order.operations or order.in_process for order in problem.orders)
    return not (routed or free.no_slip or any(p.operations for p in problem.plant.products))


def _parts(fixed: Fixed, free: FreeWork) -> list[Part]:
    orders = [*(fixed.orders[name].order for name in fixed.runs), *(o.order for o in free.orders)]
    parts = split(free.problem, Capacity(free.problem.plant), orders, fixed.runs)
    by_id = {order.id: order for order in free.orders}
    for job in (job for part in parts for job in part.jobs):
        order = by_id[job.order.id]
        job.release = order.release(free.problem.max_earliness)
        job.home = order.home if order.home and not order.fault(order.home, job.release) else None
    return parts


def _greedy(free: FreeWork) -> Solution:
    spare, runs, given = free.spare.copy(), dict(free.no_slip), free.problem.max_earliness
    spare.take_all((order, runs[order.id]) for order in free.orders if order.id in runs)
    for order in free.orders:
        if order.id not in runs and (home := order.home) and max(home) <= order.due:
            fits = all(spare.ticks(cell) >= ticks for cell, ticks in order.load(home).items())
            if fits and not order.fault(home, order.release(given)):
                spare.take(order, home)
                runs[order.id] = home
    hopeless = {o.id for o in free.orders if o.release(given) > o.due}
    for order in sorted(free.orders, key=lambda order: (order.id in hopeless, order.due)):
        first, last = order.release(given), order.paces.last
        if order.id not in runs and (own := spare.earliest(order, first, last)):
            spare.take(order, own)
            runs[order.id] = own
    placed = [order for order in free.orders if order.id in runs]
    gap = sum(o.weight for o in placed if max(runs[o.id]) > o.due and o.id not in hopeless)
    earliness = given or max([free.least_earliness, *(o.due - min(runs[o.id]) for o in placed)])
    return Solution(runs, earliness, gap, None if given else free.least_earliness)
