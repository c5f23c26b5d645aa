from retakt_solver.milp.selection import lightest_late
from retakt_solver.milp.windows import WindowModel, spans
from retakt_solver.search.intervals import overloads
from retakt_solver.search.layout import Layout


def construct(part, hint):
    layout = Layout(part)
    for job in part.jobs:
        runs = hint.get(job.order.id)
        if runs and max(runs) <= job.due:
            layout.offer(job, runs)
    for job in sorted(layout.missing(), key=lambda job: (job.due, -job.size)):
        if runs := layout.earliest(job, job.due):
            layout.place(job, runs)
    return layout


def serve(part, hint, deadline):
    layout = construct(part, hint)
    empty = Layout(part)
    hopeless = [j for j in layout.missing() if not empty.earliest(j, j.due)]
    bound = sum(j.weight for j in hopeless)
    if bound == layout.late_weight() or deadline.passed:
        return layout, bound
    jobs = [j for j in part.jobs if j not in hopeless]
    model = WindowModel(empty)
    outs = [(j.weight, model.add(j, list(spans(empty, j, range(j.release, j.due + 1), j.due)), layout.runs.get(j), True)) for j in jobs]
    model.stage_capacity()
    model.model.minimise(outs)
    outcome = model.model.solve(deadline, 0.99)
    found = construct(part, {j.order.id: r for j, r in model.runs().items()})
    layout = min(layout, found, key=Layout.late_weight)
    if bound + outcome.whole_bound <= layout.late_weight():
        bound += outcome.whole_bound
    return layout, bound
