"""`released/` has the schemas of the first release. Never generate them anew."""

import json
from pathlib import Path

import jsonschema

from retakt_schemas.envelope import encode_output
from tests.unit.planning.shop import MONDAY, frames

RELEASED = Path(__file__).with_name("released")


def test_the_first_release_s_schemas_accept_a_revision_with_every_newer_field():
    shop = frames(150, due=4, objective="steady").during(3)
    shop.report("F", 3, 50, operation=2).report("F", 3, 1, operation=9)
    shop.create("X", 9, 8, product="jig", delivered=2, operations=[{"periods": 2}])
    shop.create("Y", 1, 8, operations=[{"stage": "weld"}])
    revision = shop.capacity(4, 4, "pack", machines=0).plan()
    assert revision.schedule.dispatch and revision.schedule.unplanned
    for data in (revision.schedule, revision.inventory):
        schema = json.loads((RELEASED / f"{data.event_type}.json").read_text())
        [message] = encode_output(data, MONDAY)
        jsonschema.validate(json.loads(message)["data"], schema)
