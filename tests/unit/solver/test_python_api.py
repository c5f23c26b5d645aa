import dataclasses
import doctest
import inspect
import re
from pathlib import Path

import pytest

import retakt_solver

PAGE = Path(__file__).parents[3] / "docs" / "python-api.md"


def test_the_example_in_the_docs_gives_what_it_shows():
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_every_public_name_and_field_is_documented():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", PAGE.read_text(encoding="utf-8")))
    public = [getattr(retakt_solver, name) for name in retakt_solver.__all__]
    fields = [
        f.name for c in filter(dataclasses.is_dataclass, public) for f in dataclasses.fields(c)
    ]
    assert not {*retakt_solver.__all__, *fields} - {*re.findall(r"\w+", quoted)}


FIRST_RELEASE = {
    "CapacityException": "first last capacity",
    "Explanation": "reason unplanned objective remedies=() complete=True",
    "Freed": "cause stage=None period=None",
    "IgnoredPin": "cause stage=None period=None",
    "LateReason": "cause stage=None periods=() needed=0 free=0",
    "Order": "id product quantity due available=1 weight=1 max_periods=1 made=<factory> "
    "baseline=<factory> changed=False corrected=False pin=None",
    "Overtime": "stage period ticks",
    "Plant": "stages products ticks_per_second=1",
    "Problem": "plant orders now=1 policy=REALL max_earliness=None timing=early move_cost=0.25 "
    "settled=False",
    "Product": "id ticks lot=1",
    "Quote": "due exact cause=None",
    "Remedy": "overtime=() max_earliness=None policy=None unpin=False objective=0 newly_late=()",
    "Schedule": "runs max_earliness horizon_end objective bound earliness_bound=None seconds=0.0 "
    "late=<factory> unplanned=<factory> freed=<factory> ignored_pins=<factory>",
    "Stage": "id capacity exceptions=()",
    "explain": "problem order_id * schedule=None round_the_clock=() time_limit=30.0",
    "quote": "problem product quantity * available=1 max_periods=1 schedule=None time_limit=30.0",
    "solve": "problem time_limit=30.0 * report=None",
}
"""The signatures that were released. Never change one: programs are written against them."""


@pytest.mark.parametrize("name", FIRST_RELEASE)
def test_a_call_written_for_the_first_release_means_the_same_today(name):
    assert name in retakt_solver.__all__
    today = dict(inspect.signature(getattr(retakt_solver, name)).parameters)
    positional = [p.name for p in today.values() if p.kind is p.POSITIONAL_OR_KEYWORD]
    by_place = re.findall(r"(\w+)\S*", FIRST_RELEASE[name].partition("*")[0])
    assert positional[: len(by_place)] == by_place
    for parameter, default in re.findall(r"(\w+)=?(\S*)", FIRST_RELEASE[name]):
        assert default in ("", str(today.pop(parameter).default))
    assert all(added.default is not added.empty for added in today.values())


def test_an_order_keeps_its_released_methods():
    order = retakt_solver.Order("A", "board", 90, due=9, available=4, made={1: 40})
    assert (order.left, order.arrival(2), order.arrival(max_earliness=8)) == (50, 7, 4)
