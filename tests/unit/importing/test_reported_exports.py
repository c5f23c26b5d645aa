"""`plan` on exports that were once planned wrongly. The tiny plant makes 100 boards a day."""

import csv
import io
from collections import Counter
from contextlib import nullcontext
from datetime import datetime
from types import SimpleNamespace

import pytest

from retakt_solver import solve
from tests.unit.importing.samples import EXPORTS, TINY, left, notes, retakt, workbook

PLANT = TINY / "plant.toml"


@pytest.fixture(autouse=True)
def solve_here(monkeypatch):
    """Starting the solver's own process would take most of these tests' time."""
    solver = nullcontext(SimpleNamespace(solve=solve))
    monkeypatch.setattr("retakt_worker.cli.plan_command.started_solver", lambda: solver)


def plan(name, *options, plant=PLANT, status=0):
    path = EXPORTS / f"reported/{name}.csv"
    return retakt("plan", plant, path, "--today", "2027-01-04", *options, status=status)


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def planned(result):
    units = Counter()
    for row in rows(result):
        units[row["order_id"]] += int(row["run_quantity"])
    return dict(units)


@pytest.mark.parametrize(
    ("name", "options", "units"),
    [
        ("sap-production-orders", [], {"1000201": 20, "1000202": 40}),
        ("business-central", [], {"S-101/10000": 30, "S-103/10000": 25}),
        ("odoo-sections", [], {"S00031": 30, "S00032": 35}),
        ("odoo-no-deadline", [], {"WH/MO/00011": 50, "WH/MO/00012": 20}),
        ("sap-schedule-lines", [], {"70011/10": 40, "70011/10/2": 60, "70012/10": 15}),
        ("erpnext-units", [], {"SAL-ORD-2027-00004": 72, "SAL-ORD-2027-00005": 10}),
        ("idempiere-statuses", [], {"50001": 40}),
        ("dolibarr-statuses", ["--closed=-1"], {"CO2701-0001": 40}),
    ],
)
def test_only_what_is_left_to_make_is_planned(name, options, units):
    result = plan(name, *options)
    assert planned(result) == units
    assert "Warning" not in result.stderr


def test_an_unused_priority_is_named_and_its_option_saves_the_urgent_order():
    option = "--column weight=Priority"
    warning = retakt("check", PLANT, EXPORTS / "reported/priority.csv").stderr
    assert "column E 'Priority' is not used" in warning
    assert option in warning
    statuses = {row["order_id"]: row["status"] for row in rows(plan("priority", *option.split()))}
    assert statuses == {"P1": "late", "P2": "on time"}


def test_a_fraction_names_the_setting_that_rounds_it_up(tmp_path):
    assert 'fractions = "round_up"' in plan("fractions", status=1).stderr
    plant = tmp_path / "plant.toml"
    plant.write_text('fractions = "round_up"\n' + PLANT.read_text())
    assert planned(plan("fractions", plant=plant)) == {"Q1": 13, "Q2": 40}


def test_an_empty_deadline_takes_the_rows_other_date_and_says_so(read):
    file = read((EXPORTS / "reported/odoo-no-deadline.csv").read_text())
    assert [order.due.day for order in file.orders] == [15, 19]
    assert "With no date in D 'Deadline', due on E 'End': row 3." in notes(file)


def test_a_row_with_no_date_at_all_needs_a_default(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("Reference,Product,Qty,Deadline\nM1,board,50,2027-01-15\nM2,board,20,\n")
    assert "--default-due" in retakt("check", PLANT, path, status=1).stderr
    checked = retakt("check", PLANT, path, "--default-due", "2027-02-01").stdout
    assert "With no date, due on 2027-02-01: row 3." in checked
    assert "due from 2027-01-15 to 2027-02-01" in checked


def test_a_grouped_odoo_workbook_loses_only_its_group_rows(read):
    friday, monday = datetime(2027, 1, 15, 10), datetime(2027, 1, 18, 10)  # noqa: DTZ001
    sheet = [
        ["Reference", "Product", "Quantity To Produce", "Deadline", "End", "State"],
        ["[board] Board (2)", "", 70, "", "", ""],
        ["    Confirmed (1)", "", 50, "", "", ""],
        ["WH/MO/00011", "[board] Board", 50, friday, friday, "Confirmed"],
        ["    Done (1)", "", 20, "", "", ""],
        ["WH/MO/00012", "[board] Board", 20, friday, friday, "Done"],
        ["[shelf] Shelf (1)", "", 8, "", "", ""],
        ["    Confirmed (1)", "", 8, "", "", ""],
        ["WH/MO/00013", "[shelf] Shelf", 8, "", monday, "Confirmed"],
    ]
    file = read(workbook(Sheet1=sheet))
    assert (left(file), file.warnings) == ({"WH/MO/00011": 50, "WH/MO/00013": 8}, [])
    assert "Left out as a group: rows 2, 3, 5, 7, 8." in notes(file)

    (warning,) = read(workbook(Sheet1=[row[:-1] for row in sheet])).warnings
    assert "the group 'Done' in row 5 are taken as open" in warning
