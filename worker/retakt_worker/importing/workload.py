"""How long a plant's products take, and how much work some orders are, without solving."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from retakt_schemas import OrderCreated, Plant
from retakt_schemas.plant import Product
from retakt_schemas.routing import Operation
from retakt_solver.rules.load import Routings
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.plants import solver_plant
from retakt_worker.planning.row_orders import units_left
from retakt_worker.terminal import table


def lead_table(plant: Plant) -> str:
    """A product's lead is the working days from its first operation to its last."""
    if not any(product.operations for product in plant.products):
        return "Every product passes all its stages in one day, so its lead is 0."
    routings = Routings(solver_plant(plant, Calendar(plant), ())).products
    rows = []
    for product in plant.products:
        operations, routing = _operations(product), routings[product.id]
        lead = "too long" if isinstance(routing, str) else routing.lead
        setup, unit = (sum(o.setup for o in operations), sum(o.seconds for o in operations))
        rows.append((product.id, len(operations), f"{setup / 60:,.1f}", f"{unit / 60:,.1f}", lead))
    header = ("product", "operations", "setup minutes", "minutes a unit", "lead in days")
    return table(header, rows, right=(2, 3))


def load_table(plant: Plant, orders: Sequence[OrderCreated]) -> str:
    """For each stage, the hours that are left to do, with one setup for each order."""
    units: Counter[str] = Counter()
    runs: Counter[str] = Counter()
    for order in filter(units_left, orders):
        units[order.product] += units_left(order)
        runs[order.product] += 1
    work = dict.fromkeys((stage.id for stage in plant.stages), Decimal())
    for product in plant.products:
        for operation in _operations(product) if product.id in units else ():
            if operation.stage is not None:
                seconds = operation.setup * runs[product.id] + operation.seconds * units[product.id]
                work[operation.stage] += seconds
    rows = []
    for stage in plant.stages:
        hours, day = work[stage.id] / 3600, stage.machines * stage.hours
        days = f"{hours / day:,.1f}" if day else ""
        rows.append((stage.id, round(hours), days))
    return table(("stage", "load in hours", "days of work"), rows, right=(2,))


def _operations(product: Product) -> Sequence[Operation]:
    flow_line = (
        Operation(stage=name, seconds=time) for name, time in product.seconds.items() if time
    )
    return product.operations or list(flow_line)
