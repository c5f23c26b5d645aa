"""Operations in the workbook, the CSV and the summary. See `tiny-routing` in docs/model.md."""

import csv
import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from retakt_worker.reports.plan_summary import summary
from retakt_worker.reports.plan_tables import schedule_csv
from retakt_worker.reports.plan_workbook import write_workbook


@pytest.fixture(scope="module")
def routed(replayed):
    return replayed("tiny-routing")


def workbook(revision):
    write_workbook(file := io.BytesIO(), revision)
    return load_workbook(file)


def columns(sheet, *names):
    header, *rows = sheet.values
    picked = ([row[header.index(name)] for name in names] for row in rows)
    return [tuple(getattr(value, "day", value) for value in row) for row in picked]


def test_the_workbook_has_each_orders_operations_and_each_days_work_lists(routed):
    book = workbook(routed[0])
    assert columns(book["Operations"], "order_id", "operation", "date", "quantity", "hours") == [
        ("F1", 1, 4, 70, 8),
        ("F1", 2, 6, 70, 5.6),
        ("F2", 1, 6, 70, 8),
        ("F2", 1, 7, 80, 8),
        ("F2", 2, 8, 70, 5.6),
        ("F2", 2, 11, 80, 6.4),
        ("F3", 1, 5, 30, 4),
        ("F3", 2, 7, 30, 2.4),
    ]
    assert columns(book["Work lists"], "date", "stage", "order_id", "due")[:4] == [
        (4, "cut", "F1", 6),
        (5, "cut", "F3", 5),
        (6, "cut", "F2", 11),
        (6, "paint", "F1", 6),
    ]


def test_rows_that_a_sheet_cannot_hold_go_on_in_the_next(routed, monkeypatch):
    monkeypatch.setattr("retakt_worker.reports.plan_workbook.EXCEL_ROWS", 6)
    book = workbook(routed[0])
    assert columns(book["Operations 2"], "order_id", "date") == [("F2", 11), ("F3", 5), ("F3", 7)]


@pytest.mark.parametrize("text", ["=1+1", "#N/A", "+1", "007"])
def test_a_name_stays_text_in_the_work_lists(routed, text):
    schedule = routed[0].schedule
    orders = (schedule.orders[0].model_copy(update={"order_id": text}),)
    book = workbook(replace(routed[0], schedule=schedule.model_copy(update={"orders": orders})))
    cells = book["Operations"]["A2"], book["Work lists"]["C2"]
    assert {(cell.value, cell.data_type) for cell in cells} == {(text, "s")}


def test_the_csv_says_when_a_run_begins_unless_the_plant_is_a_flow_line(routed, replayed):
    rows = list(csv.DictReader(io.StringIO(schedule_csv(routed[0]))))
    assert (rows[0]["run_begins"], rows[0]["run_date"]) == ("2027-01-04", "2027-01-06")
    assert schedule_csv(replayed("tiny")[0]).split("\n")[0].endswith(",reason,customer_order")


def test_the_summary_shows_the_first_work_and_not_the_first_finish(routed):
    lines = [" ".join(line.split()) for line in summary(routed[0].schedule).split("\n")]
    first = lines.index("The first work, on 2027-01-04:")
    assert lines[first + 2 : first + 4] == ["cut F1 frame 1 70 8.0 2027-01-06", ""]
