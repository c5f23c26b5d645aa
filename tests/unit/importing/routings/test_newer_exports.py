"""`retakt import`: the ERP's changes come in, and the planner's stay."""

from pathlib import Path

import pytest

from tests.unit.importing.routings.expected import at
from tests.unit.importing.samples import TINY

HEADER = "Part,Op,Description,Work Centre,Run (s)\n"
ROUTINGS = HEADER + "A,10,Cut,saw,10\nA,20,Mill,mill,20\nA,30,Trim,saw,30\nB,10,Cut,saw,5\n"
CENTRES = "Work Centre,Machines\nsaw,1\nmill,2\n"
A = [at("saw", 10), at("mill", 20), at("saw", 30)]


@pytest.fixture
def plant(shop):
    return shop.init(ROUTINGS, CENTRES)


def test_the_same_exports_change_not_a_byte(plant):
    plant.edit(
        ("seconds = 20 },", "seconds = 25 , wait=1},"), ("machines = 2", "machines = 3 # ours")
    )
    Path("plant.toml").write_bytes(before := plant.text.replace("\n", "\r\n").encode())
    assert "Made 0 changes" in plant.load(ROUTINGS, CENTRES).said
    assert Path("plant.toml").read_bytes() == before


def test_settings_comments_and_corrections_stay_while_the_rest_is_renewed(plant):
    plant.edit(
        ("holidays = []", "holidays = [2027-01-06]"),
        ("hours = 8  # PLACEHOLDER: no export gives this", "hours = 16  # two shifts"),
        ("machines = 2", "machines = 3"),
        ('id = "A"', 'id = "A"\nlot = 20  # a pallet'),
        ("seconds = 20 },  # 20 Mill", "seconds = 25, wait = 1 },  # timed it"),
        (
            '  { stage = "saw", seconds = 30',
            '  # dries\n  { wait = 2 },\n  { stage = "saw", seconds = 30',
        ),
    )
    newer = (
        "A,10,Mark,laser,1\nA,20,Cut,saw,11\nA,30,Mill,mill,21\nA,40,Trim,saw,31\nC,10,Cut,saw,7\n"
    )
    for _ in range(2):
        plant.load(HEADER + newer, "Work Centre,Machines\nsaw,4\nmill,2\nlaser,1\n")
        assert plant.stages == {"saw": (4, 16), "mill": (3, 8), "laser": (1, 8)}
        assert plant.routings == {
            "A": [
                at("laser", 1),
                at("saw", 11),
                at("mill", 25, wait=1),
                {"wait": 2},
                at("saw", 31),
            ],
            "B": [at("saw", 5)],
            "C": [at("saw", 7)],
        }
        assert "product 'A', operation 3: seconds 25, where the export has 21" in plant.said
    for kept in ("[2027-01-06]", "# two shifts", "lot = 20  # a pallet", "# timed it", "# dries\n"):
        assert kept in plant.text
    assert "# 40 Trim" in plant.text
    assert plant.text.index('"laser"') < plant.text.index("# The routings")


def test_a_correction_follows_its_operation_when_an_earlier_one_at_its_stage_goes(plant):
    plant.edit(("seconds = 30", "seconds = 33"))
    plant.load(HEADER + "A,10,Mill,mill,20\nA,20,Trim,saw,30\n")
    assert plant.routings["A"] == [at("mill", 20), at("saw", 33)]
    assert "product 'A': removed an operation at 'saw'" in plant.said


def test_what_the_planner_has_removed_or_renamed_stays_so(plant):
    plant.edit(
        ('  { stage = "saw", seconds = 30 },  # 30 Trim\n', ""),
        ('id = "mill"', 'id = "mills"'),
        ('stage = "mill"', 'stage = "mills"'),
        (plant.text[plant.text.index('[[products]]\nid = "B"') :], ""),
    )
    plant.load(ROUTINGS.replace("20\n", "22\n"), CENTRES)
    assert plant.routings == {"A": [at("saw", 10), at("mills", 22)]}
    assert list(plant.stages) == ["saw", "mills"]


def test_a_value_set_back_to_the_exports_follows_the_export_again(plant):
    plant.edit(("seconds = 10", "seconds = 12"))
    plant.load(ROUTINGS.replace("saw,10", "saw,12"))
    assert plant.load(ROUTINGS.replace("saw,10", "saw,14")).routings["A"][0] == at("saw", 14)


def test_work_centres_alone_renew_the_times_and_fill_a_placeholder(plant):
    plant.load(None, "Work Centre,Machines,Hours,Efficiency\nsaw,1,8,50\nmill,2,16,100\n")
    assert plant.stages == {"saw": (1, 8), "mill": (2, 16)}
    assert plant.routings["A"] == [at("saw", 20), at("mill", 20), at("saw", 60)]
    assert "PLACEHOLDER" not in plant.text


def test_options_hold_until_others_are_given(shop):
    rows = "Part,Where,Run\nA,saw,1\nA,mill,2\n"
    shop.init(rows, None, "--routing-column=work_centre=Where", "--time-unit=min", "--wait=1")
    assert shop.load(rows.replace("2", "3")).routings["A"] == [
        at("saw", 60),
        at("mill", 180, wait=1),
    ]
    assert shop.load(None, None, "--wait=0").routings["A"] == [at("saw", 60), at("mill", 180)]


def test_without_a_record_the_export_wins_only_where_it_speaks(plant):
    plant.edit(("seconds = 20 },  # 20 Mill", "seconds = 25, wait = 1 },  # ours\n  { wait = 2 },"))
    Path("plant.imported.json").unlink()
    plant.load(ROUTINGS)
    assert plant.routings["A"] == [
        at("saw", 10),
        at("mill", 20, wait=1),
        {"wait": 2},
        at("saw", 30),
    ]
    assert "seconds 25 -> 20" in plant.said
    assert "# ours" in plant.text


@pytest.mark.parametrize(
    "written",
    [
        "seconds = { saw = 1 }\n",
        "seconds.saw = 1\n",
        "[products.seconds]\nsaw = 1\n",
        '[[products.operations]]\nstage = "saw"\nseconds = 1\n',
        'operations = [{ stage = "saw", seconds = 1 }]',
    ],
)
def test_a_plant_file_written_by_hand_gets_the_routings(shop, written):
    tiny = (TINY / "plant.toml").read_text()
    saw = '[[stages]]\nid = "saw"\nmachines = 5\nhours = 6\n'
    Path("plant.toml").write_text(f'{tiny}\n{saw}[[products]]\nid = "A"\nlot = 2\n{written}')
    shop.load(ROUTINGS, CENTRES)
    assert (shop.routings["A"], shop.stages["saw"], shop.stages["mill"]) == (A, (1, 6), (2, 8))
    assert shop.routings["board"] is None


def test_a_refusal_or_a_dry_run_writes_nothing(plant):
    def files():
        return [Path(name).read_bytes() for name in ("plant.toml", "plant.imported.json")]

    before = files()
    said = plant.load(ROUTINGS + "B,20,Weld,welder,1\n", status=1).said
    assert "row 6, column D 'Work Centre': product 'B', operation '20 Weld': unknown work" in said
    said = plant.load(ROUTINGS.replace(",5", ",6"), None, "--dry-run").said
    assert "product 'B', operation 1: seconds 5 -> 6\nWould make 1 change" in said
    assert files() == before


def test_a_damaged_record_is_named(plant):
    Path("plant.imported.json").write_text('{"format": 1, "shop": 3}')
    assert "plant.imported.json: this record" in plant.load(ROUTINGS, status=1).said
