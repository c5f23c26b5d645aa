"""`init`, `check` and `plan`. The tiny plant makes 100 boards a day from Monday 4 January 2027."""

import csv
import io
import json
import shlex
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook

from retakt_schemas import decode_output
from retakt_worker.importing.plant_file import read_plant
from retakt_worker.reports.plan_summary import headline, summary
from tests.unit.importing.samples import HEADER, ROOT, TINY, retakt

PLANT = TINY / "plant.toml"
# Two of the first three fit on Monday, and only the small ones together.
ORDERS = HEADER + (
    "=A1,board,60,2027-01-04\nA2,board,40,2027-01-04\nA3,board,90,2027-01-04\n"
    "A4,board,200,2027-01-07\nA5,bord,5,2027-01-07\n"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planned")
    (folder / "orders.csv").write_text(ORDERS)
    outputs = [f"--out={folder}/plan.{kind}" for kind in ("csv", "xlsx", "jsonl", "html")]
    return folder, retakt("plan", PLANT, folder / "orders.csv", "--today", "2027-01-04", *outputs)


def runs(text):
    rows = csv.DictReader(io.StringIO(text))
    return [(r["order_id"], r["run_date"], r["run_quantity"], r["status"]) for r in rows]


def test_a_pipe_gets_the_schedule_and_nothing_else(planned):
    _, result = planned
    assert runs(result.stdout) == [
        ("'=A1", "2027-01-04", "60", "on time"),
        ("A2", "2027-01-04", "40", "on time"),
        ("A3", "2027-01-05", "90", "late"),
        ("A4", "2027-01-06", "100", "on time"),
        ("A4", "2027-01-07", "100", "on time"),
        ("A5", "", "", "unplanned"),
    ]
    assert "Columns: order_id = 'Order'" in result.stderr
    assert "3 orders on time, 1 late, 1 unplanned. Proven" in result.stderr


def test_the_csv_file_is_the_same_with_a_mark_for_excel(planned):
    folder, result = planned
    assert (folder / "plan.csv").read_bytes() == b"\xef\xbb\xbf" + result.stdout_bytes


def test_the_workbook_has_schedule_late_orders_load_and_inventory(planned):
    book = load_workbook(planned[0] / "plan.xlsx")
    assert book.sheetnames[:4] == ["Schedule", "Late orders", "Load", "Inventory"]
    assert (book["Schedule"]["A2"].value, book["Schedule"]["A2"].data_type) == ("=A1", "s")
    ((order, *_, days, reason),) = list(book["Late orders"].values)[1:]
    assert (order, days) == ("A3", 1)
    assert "Stage assemble is full" in reason
    assert [row[2] for row in list(book["Load"].values)[1:]] == [10, 9, 10, 10]
    # Monday leaves A3's material waiting; Wednesday, half of A4 as material and half made.
    stock = {row[1].day: row[2:] for row in list(book["Inventory"].values)[1:]}
    assert (stock[4], stock[6]) == ((90, 0, 90), (100, 100, 200))


def test_the_events_and_the_report_are_written_too(planned):
    folder, _ = planned
    types = [json.loads(line)["type"] for line in (folder / "plan.jsonl").read_text().splitlines()]
    assert types == ["retakt.schedule.updated.v1", "retakt.inventory.snapshot.v1"]
    assert "<title>tiny" in (folder / "plan.html").read_text()


def test_the_summary_has_the_load_the_first_day_and_each_reason(planned):
    schedule = decode_output((planned[0] / "plan.jsonl").read_text().splitlines()[0])
    lines = [" ".join(line.split()) for line in summary(schedule).split("\n")]
    assert "assemble 39.0 40.0 97% 100% 2027-01-04" in lines
    assert "A2 board 40 40 2027-01-04" in lines
    assert "A3: 90 of board, due 2027-01-04, finishes 2027-01-05" in lines
    assert "unknown product 'bord'" in lines[-1]

    unproven = schedule.solve.model_copy(update={"bound": 0, "status": "feasible"})
    assert "Not proven" in headline(schedule.model_copy(update={"solve": unproven}))


@pytest.mark.parametrize(
    ("today", "first"), [("2027-01-09", "2027-01-11"), ("2026-06-01", "2027-01-04")]
)
def test_a_plan_starts_on_the_first_working_day_that_is_not_past(today, first):
    Path("orders.csv").write_text(HEADER + "A1,board,10,2027-01-01\n")
    result = retakt("plan", PLANT, "orders.csv", "--today", today)
    assert runs(result.stdout) == [("A1", first, "10", "late")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--out", "plan.pdf"], "should end in .csv or .xlsx"),
        (["--out", "orders.csv"], "this is an input"),
        (["--out", "none/plan.csv"], "does not exist"),
        (["--column", "qty=C"], "the nearest is 'quantity'"),
        (["--column", "Ship by"], "is not FIELD=NAME"),
        (["--today", "9999-12-31"], "not between 1970 and 2999"),
    ],
)
def test_a_mistaken_option_is_refused_before_any_work(arguments, cause):
    status = 1 if arguments[0] == "--out" else 2
    assert cause in retakt("plan", PLANT, "orders.csv", *arguments, status=status).stderr
    assert Path("orders.csv").read_text() == ORDERS


def test_the_example_has_a_few_late_orders_and_none_unplanned():
    files = ROOT / "examples/plant.toml", ROOT / "examples/orders.csv"
    rows = runs(retakt("plan", *files, "--today", "2027-03-01", "--time-limit", 240).stdout)
    late = {order for order, _, _, status in rows if status == "late"}
    assert {status for *_, status in rows} == {"on time", "late"}
    assert "SO-1005/10" in late  # its material comes after its due date
    assert len(late) <= 5


def test_init_gives_a_plant_that_plans_the_file_from_today():
    before = datetime.now(UTC).date() - timedelta(days=1)
    Path("orders.csv").write_text(HEADER + "A1,board,10,2020-01-06\n")
    retakt("init", "orders.csv")
    result = retakt("plan", "plant.toml", "orders.csv")
    ((_, day, _, status),) = runs(result.stdout)
    assert (0 <= (date.fromisoformat(day) - before).days <= 5, status) == (True, "late")
    assert "--today" in result.stderr
    assert read_plant(Path("plant.toml")).calendar.start < date(2020, 1, 6)


def test_the_command_that_init_suggests_plans_an_old_and_odd_export_on_time():
    Path("my export.csv").write_text("Nr;Wyrób;Qty;Due\nA1;p;1.000;01/02/2020\n", encoding="utf-8")
    reading = ["--column", "product=Wyrób", "--date-order", "dmy", "--decimal", "comma"]
    suggestion = retakt("init", "my export.csv", *reading).stderr.splitlines()[-1]
    ((_, day, units, status),) = runs(retakt(*shlex.split(suggestion)[1:]).stdout)
    assert (day[:7], units, status) == ("2020-01", "1000", "on time")


def test_init_writes_any_products_name_as_text_and_each_product_once(monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    rows = ['"3"" \\ {pipe}\n[x]"', "Öl", "board", "BOARD", "board"]
    lines = (f"A{n},{product},5,2027-01-04\n" for n, product in enumerate(rows))
    Path("orders.csv").write_text(HEADER + "".join(lines), encoding="utf-8")
    retakt("init", "orders.csv", "--out", "osaka.toml")
    plant = read_plant(Path("osaka.toml"))
    assert [product.id for product in plant.products] == ['3" \\ {pipe}\n[x]', "board", "Öl"]
    assert (plant.id, plant.calendar.timezone) == ("osaka", "Asia/Tokyo")


def test_init_needs_no_orders_and_overwrites_nothing():
    retakt("init")
    first = Path("plant.toml").read_text()
    assert "is valid" in retakt("check", "plant.toml").stdout
    assert "plant.toml exists" in retakt("init", "orders.csv", status=1).stderr
    assert Path("plant.toml").read_text() == first == retakt("init", "--out", "-").stdout


def test_check_counts_the_work_and_warns_of_what_would_stay_unplanned():
    Path("orders.csv").write_text(ORDERS + "A6,board,10,2999-12-31\n")
    result = retakt("check", PLANT, "orders.csv")
    assert "Read 6 orders" in result.stdout
    assert result.stdout.split()[-3:] == ["assemble", "40", "4.0"]
    assert "'bord' (1; the nearest is 'board')" in result.stderr
    assert "cannot be planned yet: 'A6'" in result.stderr


def test_check_shows_each_products_lead_and_the_load_that_is_left():
    """A frame is cut in 6 minutes after an hour's setup, and painted two days later."""
    plant = ROOT / "tests/cases/tiny-routing/plant.toml"
    rows = "F1,frame,70,2027-01-06,30\nF2,frame,20,2027-01-06,0\nF3,frame,9,2027-01-06,9\n"
    Path("orders.csv").write_text("Order,Item,Qty,Due,Delivered\n" + rows)
    lines = [line.split() for line in retakt("check", plant, "orders.csv").stdout.split("\n")]
    assert next(line for line in lines if line[:1] == ["frame"])[-1] == "2"
    assert ["cut", "8", "1.0"] in lines


def test_check_fails_on_a_bad_plant_row_or_event():
    Path("plant.toml").write_text(PLANT.read_text().replace("machines", "machins"))
    assert "the nearest is 'machines'" in retakt("check", "plant.toml", status=1).stderr
    Path("orders.csv").write_text(HEADER + "A1,board,x,2027-01-04\n")
    assert "row 2, column C" in retakt("check", PLANT, "orders.csv", status=1).stderr
    assert "it has 8 events" in retakt("check", PLANT, TINY / "events.jsonl").stdout
    Path("events.jsonl").write_text((TINY / "events.jsonl").read_text() + "{oops\n")
    assert "line 9: not JSON" in retakt("check", PLANT, "events.jsonl", status=1).stderr
