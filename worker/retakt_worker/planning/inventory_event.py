"""Writing a solved plan's inventory as a snapshot event."""

from collections import Counter

from retakt_schemas import InventorySnapshot, ScheduleUpdated
from retakt_schemas.outputs import ProductInventory
from retakt_solver import Schedule
from retakt_solver.rules.inventory import Levels, material_supplied
from retakt_worker.planning.draft import Draft
from retakt_worker.planning.plants import only_for
from retakt_worker.planning.state import Line
from retakt_worker.planning.totals import Totals


def inventory_event(
    draft: Draft, totals: Totals, event: ScheduleUpdated, surplus: dict[str, int]
) -> InventorySnapshot:
    levels, adjustment = totals.levels, _material_adjustment(draft, totals.schedule)
    nothing = Levels((0,) * len(event.dates), (0,) * len(event.dates))
    rows = []
    for product in sorted({*levels, *adjustment, *surplus}):
        level = levels.get(product, nothing)
        total = tuple(a + b for a, b in zip(level.input, level.output, strict=True))
        if any(total) or adjustment[product] or surplus.get(product):
            rows.append(
                ProductInventory(
                    product=product,
                    material_adjustment=adjustment[product],
                    surplus=surplus.get(product, 0),
                    input=level.input,
                    output=level.output,
                    total=total,
                )
            )
    return InventorySnapshot(
        plant=event.plant,
        epoch=event.epoch,
        revision=event.revision,
        effective_from=event.effective_from,
        dates=event.dates,
        products=tuple(rows),
    )


def _material_adjustment(draft: Draft, schedule: Schedule) -> Counter[str]:
    """Both books count against what is really made: a short day leaves its material in place."""
    if draft.now == 1:
        return Counter()
    book, baseline = draft.book, draft.book.state.baseline.lines
    # An order that is in both books on the same terms adds nothing.
    names = {name for name, pair in draft.since_baseline.items() if not _same_order(*pair)}
    names.update(schedule.unplanned, (name for name, line in baseline.items() if line.unplanned))
    orders = [draft.orders[n] for n in names if n in draft.lines and n not in schedule.unplanned]
    before = [
        draft.order(name, book.line(book.state.orders[name], baseline[name].terms))
        for name in names
        if name in baseline and not baseline[name].unplanned
    ]
    plant = only_for(draft.plant, {order.product for order in (*orders, *before)})
    adjustment = material_supplied(orders, draft.now, schedule.max_earliness, plant)
    adjustment.subtract(material_supplied(before, draft.now, schedule.max_earliness, plant))
    return adjustment


def _same_order(old: Line | None, new: Line | None) -> bool:
    return old is not None and new is not None and old.terms == new.terms
