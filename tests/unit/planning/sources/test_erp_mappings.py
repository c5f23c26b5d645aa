"""The mappings in deploy/connect, on invented rows with the columns that those systems have."""

from pathlib import Path

from tests.captures import PLANT
from tests.captures.erp import Erp
from tests.unit.planning.sources.follower import Follower

MAPPINGS = Path(__file__).parents[4] / "deploy" / "connect"
LATE_ON_THE_19TH = 1800401400000000  # 23:30 UTC, which is the 20th in the plant


def follow(system):
    mapping = (MAPPINGS / f"{system}.toml").read_text()
    return Erp(system), Follower(PLANT.format(prefix=system) + mapping)


def test_odoo():
    erp, plant = follow("odoo")
    row = {"name": "WH/MO/00007", "product_id": 3, "product_uom_qty": 24.0, "priority": "1"}
    row |= {"date_deadline": None, "date_finished": LATE_ON_THE_19TH}
    plant.read(erp.change("product_product", 3, {"default_code": "board"}))
    assert plant.read(erp.change("mrp_production", 7, row | {"state": "draft"})) == []
    plant.read(erp.change("mrp_production", 7, row | {"state": "confirmed"}))
    assert plant.orders["7"] == {
        "customer_order": "WH/MO/00007",
        "product": "board",
        "quantity": 24,
        "due": "2027-01-20",
        "weight": 10,
    }
    plant.read(erp.change("mrp_production", 7, row | {"state": "to_close"}))
    assert plant.orders["7"]["delivered"] == 24


def test_tryton():
    erp, plant = follow("tryton")
    row = {"number": "12", "product": 3, "quantity": 5.0, "planned_date": 20838}
    row |= {"type": "assembly"}
    plant.read(erp.change("production", 6, row | {"state": "waiting", "type": "disassembly"}))
    plant.read(erp.change("production", 7, row | {"state": "waiting"}))
    plant.read(erp.change("product_product", 3, {"code": "frame"}))
    assert plant.orders == {
        "7": {"customer_order": "12", "product": "frame", "quantity": 5, "due": "2027-01-20"}
    }
    assert plant.read(erp.change("production", 7, row | {"state": "cancelled"})) == ["cancelled"]
