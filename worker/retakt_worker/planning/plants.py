"""A plant file in the solver's terms."""

import hashlib
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import retakt_solver as solver
from retakt_schemas import Plant
from retakt_schemas.plant import MOVE_COST, CapacityException, Stage
from retakt_worker.planning.calendar import Calendar
from retakt_worker.planning.state import CapacityChange
from retakt_worker.planning.ticks import in_ticks, least_tick, solver_operations, times

HOURS_A_DAY = Decimal(24)


def fingerprint(plant: Plant) -> str:
    """Differs between two plant files if they could give different plans."""
    keys = {"id", "policy", "max_earliness", "timing", "calendar", "stages", "products", "capacity"}
    if plant.objective == "steady":
        keys |= {"objective", "late_cost"}
    if plant.move_cost != MOVE_COST[plant.objective]:
        keys.add("move_cost")
    settings = plant.model_dump_json(include=keys, exclude_defaults=True)
    return hashlib.sha256(settings.encode()).hexdigest()[:32]


def with_objective(plant: Plant, objective: str, late_cost: float | None = None) -> Plant:
    """The plant under another objective, with that one's `move_cost` unless the file gives one."""
    settings = {name: getattr(plant, name) for name in plant.model_fields_set}
    settings["objective"] = objective
    settings["late_cost"] = plant.late_cost if late_cost is None else late_cost
    return Plant.model_validate(settings)


def plant_warnings(plant: Plant) -> list[str]:
    """Settings that are allowed but probably not meant."""
    warnings = [
        f"stage {stage.id!r} has {stage.hours} hours a day on each machine"
        for stage in plant.stages
        if stage.hours > HOURS_A_DAY
    ]
    if plant.debounce.lead_seconds <= plant.time_limit:
        warnings.append(
            f"lead_seconds ({plant.debounce.lead_seconds:g}) is not above time_limit "
            f"({plant.time_limit:g}): a re-solve at the cut-off may miss its period"
        )
    return warnings


def solver_plant(
    plant: Plant,
    calendar: Calendar,
    changes: Sequence[CapacityChange],
    other_times: Iterable[Decimal] = (),
    only: Container[str] | None = None,
) -> solver.Plant:
    """`other_times` are the seconds that orders bring, and `only` the products that they need."""
    wanted = [product for product in plant.products if only is None or product.id in only]
    exceptions = _exceptions(plant, changes)
    amounts = [seconds for product in wanted for seconds in product.seconds.values()]
    amounts += times(step for product in wanted for step in product.operations or ())
    amounts += [stage.hours for stage in plant.stages]
    amounts += [e.hours for group in exceptions.values() for e in group if e.hours is not None]
    ticks = least_tick([*amounts, *other_times])
    products = [
        solver.Product(
            product.id,
            {stage: in_ticks(s, ticks) for stage, s in product.seconds.items() if s},
            product.lot,
            solver_operations(product.operations, ticks) if product.operations else None,
        )
        for product in wanted
    ]
    stages = [_stage(stage, exceptions[stage.id], calendar, ticks) for stage in plant.stages]
    return solver.Plant(stages, products, ticks)


def only_for(plant: solver.Plant, products: Container[str]) -> solver.Plant:
    """The solver works out the routing of every product that it is given."""
    return replace(plant, products=[each for each in plant.products if each.id in products])


def round_the_clock(
    plant: Plant, calendar: Calendar, changes: Sequence[CapacityChange], ticks: int
) -> list[solver.Stage]:
    """The stages with every working machine on all day: the most that overtime can give."""
    exceptions = _exceptions(plant, changes)
    return [_stage(s, exceptions[s.id], calendar, ticks, HOURS_A_DAY) for s in plant.stages]


def machines_on(plant: Plant, changes: Sequence[CapacityChange], stage: str, day: date) -> int:
    in_force = [e.machines for e in _exceptions(plant, changes)[stage] if e.from_ <= day <= e.to]
    if in_force and in_force[-1] is not None:
        return in_force[-1]
    return next(each.machines for each in plant.stages if each.id == stage)


def _exceptions(
    plant: Plant, changes: Sequence[CapacityChange]
) -> dict[str, list[CapacityException | CapacityChange]]:
    by_stage: dict[str, list[CapacityException | CapacityChange]] = {s.id: [] for s in plant.stages}
    entries: list[CapacityException | CapacityChange] = [*plant.capacity, *changes]
    for entry in entries:
        # An event may outlive its stage in the plant file.
        by_stage.get(entry.stage, []).append(entry)
    return by_stage


def _stage(
    stage: Stage,
    exceptions: Iterable[CapacityException | CapacityChange],
    calendar: Calendar,
    ticks: int,
    least_hours: Decimal = Decimal(0),
) -> solver.Stage:
    def capacity(setting: Stage | CapacityException | CapacityChange) -> int:
        machines = stage.machines if setting.machines is None else setting.machines
        hours = stage.hours if setting.hours is None else setting.hours
        return int(machines * Fraction(max(hours, least_hours)) * 3600 * ticks)

    spans = [(calendar.on_or_after(e.from_), calendar.on_or_before(e.to), e) for e in exceptions]
    return solver.Stage(
        stage.id,
        capacity(stage),
        [solver.CapacityException(a, b, capacity(e)) for a, b, e in spans if a <= b],
        per_machine=3600 * in_ticks(stage.hours, ticks),
    )
