"""Settings that a command gives in place of the plant file's."""

from retakt_schemas import Plant


def with_options(plant: Plant, policy: str | None, time_limit: float | None) -> Plant:
    given = {"policy": policy, "time_limit": time_limit}
    return plant.model_copy(update={name: value for name, value in given.items() if value})
