"""No value of any column stops the rows behind it."""

import pytest

from retakt_schemas.row_mapping import ROW_FIELDS
from tests.captures import plant_text
from tests.unit.planning.sources.follower import Follower

VALUES = [
    *(None, True, -1, 0, 2**31, -(2**63), 10**400, 0.5, 1e308, 5e-324),
    *("", " ", "\0", "NaN", "-Infinity", "1e999999999", "1e-999999999", "٣", "x" * 3000, "["),
    *("9999-12-31T23:59:59-23:00", "0001-01-02T00:00:00+23:00", "0000-00-00", "2027-02-30"),
    *([], [1], [{}], [{"date": 1, "quantity": "x"}], [{"stage": "nowhere", "seconds": 1}]),
    *({}, {"scale": 10**9, "value": "AQ=="}, {"scale": "x", "value": 1}),
]


@pytest.mark.parametrize("field", ROW_FIELDS)
def test_any_value_gives_an_order_or_a_fault(erp, field):
    head, _, columns = plant_text().partition("[sources.columns]")
    others = [line for line in columns.splitlines() if not line.startswith(f"{field} ")]
    plant = Follower("\n".join([head, "[sources.columns]", *others, f'{field} = "odd"']))
    lines = [erp.line(n, columns={"odd": value}) for n, value in enumerate(VALUES)]

    plant.read(erp.sale(1), *lines, at_once=10)

    assert plant.faults
    assert plant.joined.counts["unreadable"] == len(plant.faults)
    assert len(plant.book.live_orders()) == len(plant.orders)
