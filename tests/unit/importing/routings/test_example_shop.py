import re
import shutil

from tests.unit.importing.samples import ROOT, retakt

EXAMPLES = ROOT / "examples"
ROUTINGS, CENTRES = ((EXAMPLES / name).read_text() for name in ("routings.csv", "work-centres.csv"))


def test_the_plant_file_is_what_its_exports_give(shop):
    imported = shop.init(ROUTINGS, CENTRES).routings, shop.stages
    assert not shop.warnings
    for name in ("plant.toml", "plant.imported.json"):
        shutil.copy(EXAMPLES / name, name)
    assert (shop.routings, shop.stages) == imported
    assert shop.load(ROUTINGS, CENTRES).said.endswith(".\nMade 0 changes to plant.toml.\n")


def test_three_exports_become_a_plan(shop):
    orders = EXAMPLES / "orders.csv"
    shop.init(ROUTINGS, CENTRES, orders)
    plan = retakt("plan", "plant.toml", orders, "--today", "2027-03-01").stdout
    assert len({line.split(",")[0] for line in plan.splitlines()[1:]}) == 62
    assert "unplanned" not in plan


def test_the_manual_shows_what_is_read_and_written(shop):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/routings.md").read_text(), re.S))
    assert shop.init(blocks["csv"]).text.endswith(blocks["toml"])
    assert blocks["text"] in shop.refusal(ROUTINGS.replace("bend,30,2,", "bend,30,-2,"))
