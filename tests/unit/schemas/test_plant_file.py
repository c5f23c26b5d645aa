from datetime import time
from decimal import Decimal
from pathlib import Path

import pytest

from retakt_schemas import PlantFileError, parse_plant

TINY = (Path(__file__).parents[2] / "cases" / "tiny" / "plant.toml").read_text()
EXCEPTION = '[[capacity]]\nstage = "assemble"\nfrom = 2027-01-05\nto = 2027-01-06\nhours = 0\n'


def test_what_is_left_out_has_its_documented_default():
    plant = parse_plant(TINY.replace('policy = "REALL"\nmax_earliness = "auto"', ""))
    assert (plant.policy, plant.max_earliness, plant.timing) == ("REALL", "auto", "early")
    assert (plant.move_cost, plant.time_limit) == (0.25, 30)
    assert plant.calendar.workdays == ("mon", "tue", "wed", "thu", "fri")
    assert plant.calendar.day_starts == time(0)
    assert tuple(plant.debounce.model_dump().values()) == ("quiet", 2, 30, 60)


def test_decimals_are_exact():
    plant = parse_plant(TINY.replace("360", "0.1"))
    assert plant.products[0].seconds["assemble"] == Decimal("0.1")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"REALL"', '"reall"'),
        ("2027-01-04", '"2027-01-04"'),
        ("2027-01-04", '2027-01-04\nday_starts = "0:00"'),
        ("2027-01-04", '2027-01-04\nworkdays = ["Monday", "TUE", "wed", "thu", "fri"]'),
        ("machines = 1", "machines = 1.0"),
        ('id = "tiny"', '\ufeffid = "tiny"'),
        ("\n", "\r\n"),
    ],
)
def test_another_way_to_say_the_same_gives_the_same_plant(old, new):
    assert parse_plant(TINY.replace(old, new)) == parse_plant(TINY)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("policy", "polcy", "unknown key 'polcy'; the nearest is 'policy'"),
        ("machines", "machine", "stages[1]: unknown key 'machine'; the nearest is 'machines'"),
        ("from", "form", "capacity[1]: unknown key 'form'; the nearest is 'from'"),
        ("[calendar]", "[calender]", "unknown key 'calender'; the nearest is 'calendar'"),
        ("lot = 10", "time_limit = 10", "'time_limit'; it belongs at the top of the file"),
        ("{ assemble", "{ asemble", "'board': unknown stage 'asemble'; the nearest is 'assemble'"),
        ('stage = "assemble"', 'stage = "Assemble"', "capacity[1]: unknown stage 'Assemble'"),
        ("Warsaw", "Warsow", "unknown time zone 'Europe/Warsow'; the nearest is 'Europe/Warsaw'"),
        ("hours = 10", "hours = -1", "stages[1].hours: should be greater than or equal to 0"),
        ("hours = 10", "hours = nan", "stages[1].hours: should be a finite number"),
        ("hours = 10", "hours = 7,5", "not valid TOML"),
        ("hours = 0", "", "capacity[1]: give machines, hours or both"),
        ("to = 2027-01-06", "to = 2027-01-04", "'to' (2027-01-04) is before 'from' (2027-01-05)"),
        ('"auto"', "0", 'max_earliness: should be "auto" or a whole number from 1'),
        ("360", "0", "products[1].seconds: the product takes no time at any stage"),
        ("[[products]]", '[[stages]]\nid="assemble"\nmachines=1\nhours=1\n[[products]]', "2 times"),
        ('"REALL"', "[" * 5000, "not valid TOML"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    with pytest.raises(PlantFileError) as raised:
        parse_plant((TINY + EXCEPTION).replace(old, new))
    assert message in str(raised.value).splitlines()[0]


def test_the_example_of_the_manual_is_a_valid_plant():
    text = (Path(__file__).parents[3] / "docs" / "plant-file.md").read_text(encoding="utf-8")
    assert parse_plant(text.split("```toml")[1].split("```")[0]).id == "gdynia"
