from pathlib import Path

import pytest

from retakt_solver import solve
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.operations.replaying import read_changes
from retakt_worker.planning.replay import replay

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(scope="session")
def replayed():
    def revisions(case, **settings):
        plant = read_plant(CASES / case / "plant.toml").model_copy(update=settings)
        changes = read_changes(CASES / case / "events.jsonl", plant, pytest.fail)
        return list(replay(plant, changes, solve))

    return revisions
