"""Routings, deliveries and fractions, in the plant file and in events."""

import json
import re

import pytest

from retakt_schemas import InvalidEventError, PlantFileError, parse_plant
from retakt_schemas.decoding import decode_event
from tests.unit.planning.shop import Shop

PLANT = """
id = "joinery"
calendar = { timezone = "UTC", start = 2027-01-04 }
stages = [{ id = "saw", machines = 1, hours = 8 }]
[[products]]
id = "door"
"""
ORDER = {"order_id": "A", "product": "door", "quantity": 5, "due": "2027-01-08"}
SAW = {"stage": "saw", "seconds": 60}
BAD_ROUTINGS = [
    ([], " has no operations"),
    ([SAW, SAW | {"seconds": -1}], ", operation 2: seconds: should be greater than or equal to 0"),
    ([SAW | {"setup": "long"}], ", operation 1: setup: should be a valid decimal"),
    ([SAW | {"wait": 0.5}], ", operation 1: wait: 0.5 is not a whole number"),
    ([SAW | {"periods": 0}], ", operation 1: periods: should be greater than or equal to 1"),
    ([SAW, {"seconds": 5}], ", operation 2: it has seconds or a setup but no stage"),
    ([SAW] * 201, " has 201 operations; the limit is 200"),
    ([SAW | {"wait": 600}] * 2, ", operation 2: it ends 1,200 periods after the routing begins"),
]


def event(kind, data):
    return decode_event(json.dumps(data).encode(), implied_type=f"retakt.{kind}.v1")


def toml(operations):
    tables = (", ".join(f"{k} = {json.dumps(v)}" for k, v in each.items()) for each in operations)
    return "operations = [" + ", ".join(f"{{ {table} }}" for table in tables) + "]"


@pytest.mark.parametrize(("operations", "cause"), BAD_ROUTINGS, ids=range(len(BAD_ROUTINGS)))
def test_a_bad_routing_is_refused_with_its_owner_and_operation(operations, cause):
    with pytest.raises(PlantFileError, match=re.escape(f"product 'door'{cause}")):
        parse_plant(PLANT + toml(operations))
    with pytest.raises(InvalidEventError, match=re.escape(f"order 'A'{cause}")):
        event("order.created", ORDER | {"operations": operations})


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (toml([SAW, {"stage": "sow"}]), ", operation 2: unknown stage 'sow'; the nearest is 'saw'"),
        (
            toml([SAW | {"setups": 1}]),
            ", operation 1: unknown key 'setups'; the nearest is 'setup'",
        ),
        (toml([SAW]) + "\nseconds = { saw = 1 }", " has both seconds and operations"),
        ("", " needs seconds or operations"),
    ],
)
def test_a_product_that_cannot_be_planned_is_named(lines, cause):
    with pytest.raises(PlantFileError, match=re.escape(f"product 'door'{cause}")):
        parse_plant(PLANT + lines)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("delivered", True),
        ("delivered", "2027-01-04"),
        ("delivered", {"units": 3}),
        ("operations", "saw, sand"),
        ("operations", ["saw", "sand"]),
        ("operations", [{"code": "0010", "text": "saw"}]),
        ("operation", "0010"),
        ("operation", 1.5),
    ],
)
def test_a_name_that_a_sender_uses_for_something_else_is_ignored_with_a_warning(name, value):
    report = {"order_id": "A", "date": "2027-01-04", "quantity": 5}
    kind, data = (
        ("production.reported", report) if name == "operation" else ("order.created", ORDER)
    )
    found = event(kind, data | {name: value})
    assert found.data == event(kind, data).data
    assert [warning.split(":")[0] for warning in found.remarks.ignored] == [f"{name} is ignored"]


@pytest.mark.parametrize("fields", [{"quantity": 12.5}, {"quantity": 20, "delivered": "0.5"}])
def test_a_fraction_is_refused_with_the_setting_that_would_take_it(fields):
    with pytest.raises(InvalidEventError, match=r'not a whole number.*fractions = "round_up"'):
        Shop().create("A", due=3, **fields)


def test_a_steady_plant_has_its_own_default_price_of_a_move():
    plants = (parse_plant(top + PLANT + toml([SAW])) for top in ("", 'objective = "steady"'))
    assert [plant.move_cost for plant in plants] == [0.25, 1]
