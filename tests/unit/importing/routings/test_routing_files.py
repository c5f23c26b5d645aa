"""Times, sequences, versions, outside work and bad rows, in files of no particular ERP."""

from pathlib import Path

import pytest

from tests.unit.importing.routings.expected import at, away
from tests.unit.importing.samples import workbook

HEADER = "Part,Op,Work Centre,Setup (min),Run (min)\n"
TWO = HEADER + "A,10,saw,15,2\nA,20,mill,30,4\n"
TWO_READ = {"A": [at("saw", 120, 900), at("mill", 240, 1800)]}


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Setup (h),Run (s)", "0.5,90"),
        ("SetupHrs,RunMins", "0.5,1.5"),
        ("setup_minutes,cycle_time_sec", "30,90"),
        ("Set-up time [min],Minutes per piece", "30,1.5"),
        ("Rüstzeit (Std),Stückzeit (min/100 St)", "0.5,150"),
        ("Setup Hours,Run Hours per 1000", "0.5,25"),
        ("Setup (min),Output (pcs/h)", "30,40"),
        ("Setup,Run", "30 min,1.5min"),
        ("Setup,Run", "0:30:00,00:01:30"),
        ("Setup (h),Run (min)", "0:30,1:30"),
        ("Setup,Run,Time Unit", "30,1.5,Minutes"),
        ("Setup,Run,UoM", "30,1.5,MIN"),
        ("Setup (h),Run,Unit", "0.5,90,sec"),
        ("Run UoM,Setup UoM,Setup,Run", "S,HR,0.5,90"),
        ("Est Set Hours,Prod Std,Std Format", "0.5,40,PH"),
        ("Setup (min),Teardown (min),Run (min)", "20,10,1.5"),
        ("Setup (min),Run (min),Batch Size", "30,75,50"),
        ("Setup (min),Run (min per batch),Batch Qty", "30,75,50"),
        ("Setup (min),Run (min/pc),Lot Size", "30,1.5,50"),
        ("Setup (days),Run (min)", "0.0625,1.5"),
        ("setup (s),seconds", "1800,90"),
        ("Duration,Duration per unit", "1800,90"),
        ("tr (min),te (min)", "30,1.5"),
        ("Setup Time (Min),Run Rate (Min/Unit)", "30,1.5"),
        ("Est_Setup_Hrs,Run,Run_Method", "0.5,40,Parts/Hr"),
    ],
)
def test_each_way_to_write_half_an_hour_and_ninety_seconds(shop, headers, cells):
    shop.init(f"Item,Machine,{headers}\nA,saw,{cells}\n")
    assert shop.routings == {"A": [at("saw", 90, 1800)]}
    assert all("placeholder" in warning for warning in shop.warnings)


def test_a_unit_is_never_guessed(shop):
    bare = "Item,Resource,Setup Time,Run Time\nA,saw,0.5,2\n"
    assert "column C 'Setup Time': nothing says whether '0.5' is in seconds" in shop.refusal(bare)
    assert "--time-unit setup=hours" in shop.refusal(bare, None, "--time-unit", "run=min")
    shop.init(bare, None, "--time-unit", "minutes", "--time-unit", "setup=hours")
    assert shop.routings == {"A": [at("saw", 120, 1800)]}
    assert "'Run Time' in minutes, by --time-unit" in shop.said


def test_the_option_does_not_overrule_a_unit_that_the_file_names(shop):
    assert shop.init(TWO, None, "--time-unit", "hours").routings == TWO_READ


def test_each_row_may_say_what_its_time_is_for(shop):
    bases = ("per unit,20", "per 100,", "per batch,20", "per batch,", "Fixed,20")
    rows = "".join(f"A,{n},saw,60,{basis}\n" for n, basis in enumerate(bases, 1))
    shop.init("Item,Op,Machine,Time (min),Time basis,Batch size\n" + rows)
    per_unit = [at("saw", seconds) for seconds in (3600, 36, 180)]
    assert shop.routings["A"] == [*per_unit, at("saw", 0, 3600), at("saw", 0, 3600)]


def test_a_second_column_of_run_times_is_named_unless_it_agrees(shop):
    rows = "Item,Machine,Run (s),Cycle (s)\nA,saw,5,5\n"
    assert "leaves out" not in shop.init(rows).said
    assert "leaves out column D 'Cycle (s)'" in shop.init(rows + "B,saw,5,6\n").said


def test_a_time_for_a_batch_needs_its_size(shop):
    assert "base_quantity=NAME" in shop.refusal("Item,Machine,Minutes per batch\nA,saw,60\n")


def test_numbers_sort_as_numbers_and_a_products_rows_may_be_apart(shop):
    shop.init(HEADER + "A,100,pack,0,1\nB,10,saw,0,5\nA,20,Mill,0,2\na ,9,SAW,0,3\n")
    assert shop.routings == {
        "A": [at("SAW", 180), at("Mill", 120), at("pack", 60)],
        "B": [at("SAW", 300)],
    }


@pytest.mark.parametrize(
    "rows",
    [
        "A,10,saw,15,2\n,20,mill,30,4\n",
        "A,,,,\n,10,saw,15,2\n,20,mill,30,4\n",
        "A,10,saw,15,2\nA,20,mill,30,4\nTotal,,,45,6\n",
        "A,10,saw,15,2\n,20,mill,30,4\n,,,45,6\n",
        f"A,10,saw,15,2\n{HEADER}A,20,mill,30,4\n",
    ],
)
def test_report_layouts(shop, rows):
    assert shop.init("Routings of 4 January\n\n" + HEADER + rows).routings == TWO_READ


@pytest.mark.parametrize(
    ("header", "cell", "waits"),
    [
        ("Wait (h)", 3, [0, 0, 0]),
        ("Wait (h)", 4, [0, 0, 1]),
        ("Wait (h)", 48, [0, 0, 2]),
        ("Move (h)", 24, [0, 0, 3]),
        ("Queue (days)", 2, [0, 2, 0]),
        ("Min. wait time (d)", 2, [0, 0, 2]),
    ],
)
def test_a_queue_comes_before_and_a_wait_or_move_after(shop, header, cell, waits):
    shop.init(f"Item,Machine,Run (s),{header}\nA,a,1,\nA,b,1,{cell}\nA,c,1,0\n")
    assert [operation.get("wait", 0) for operation in shop.routings["A"]] == waits


def test_wait_is_the_least_between_different_work_centres(shop):
    rows = "Item,Machine,Run (s),Wait (d)\nA,a,1,\nA,a,1,\nA,b,1,3\nA,c,1,\n"
    shop.init(rows, None, "--wait", 1)
    assert [operation.get("wait", 0) for operation in shop.routings["A"]] == [0, 0, 1, 3]
    assert "add --wait 1" in shop.init(TWO).said


@pytest.mark.parametrize(
    ("headers", "own", "outside"),
    [
        ("Outside,Lead time (days)", "N,", "plater,,Y,4"),
        ("Supplier,Outside days", ",", ",,Acme,4"),
        ("Type,Wait (days)", "Internal,", "plater,9,Subcontract,4"),
        ("Note,Outside days", ",", "plater,,,4"),
        ("Note,Wait (h)", ",", "OUTSIDE,,,96"),
    ],
)
def test_outside_work_takes_days_and_no_machine(shop, headers, own, outside):
    shop.init(f"Item,Machine,Run (s),{headers}\nA,saw,5,{own}\nA,{outside}\n", "Machine\nsaw\n")
    assert (shop.routings, list(shop.stages)) == ({"A": [at("saw", 5), away(4)]}, ["saw"])


def test_a_machine_is_not_outside_for_its_name_and_outside_work_needs_its_days(shop):
    shop.init("Item,Machine,Run (s)\nA,External grinding,5\nA,Subcon,\n")
    assert shop.routings == {"A": [at("External grinding", 5), away(1)]}
    assert "how many days the outside work in rows 3 takes" in shop.warnings[0]


def test_the_version_that_is_valid_today_is_taken_and_others_may_be_bad(shop):
    rows = """\
Item,Version,Valid From,Valid To,Op,Machine,Run (s)
A,3,2999-01-01,,10,saw,3
A,1,2019-01-01,,10,saw,bad
A,2,2020-01-01,,10,saw,2
A,4,2021-01-01,2021-12-31,10,saw,4
"""
    assert shop.init(rows).routings == {"A": [at("saw", 2)]}
    assert "several routings for" not in shop.said


def test_unmarked_versions_give_the_highest_with_a_warning(shop):
    shop.init("Item,Rev,Machine,Run (s)\nA,V9,saw,9\nA,V10,saw,10\n")
    assert shop.routings == {"A": [at("saw", 10)]}
    assert "'A' from row 3" in shop.warnings[0]
    assert "several" not in shop.init("Order,Item,Machine,Run (s)\n1,A,saw,9\n2,A,saw,9\n").said


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,30,saw,5,-1", "column E 'Run (min)': product 'A', operation '30': '-1' is negative"),
        ("A,30,saw,x,1", "product 'A', operation '30': 'x' is not a number"),
        ("A,30,saw,#REF!,1", "operation '30': the cell shows the error #REF!"),
        ("A,30,mil,5,1", "operation '30': unknown work centre 'mil'"),
        ("A,30,,5,1", "operation '30': it has no work centre"),
        ("A,,saw,5,1", "product 'A': it has no number"),
        ("A,#N/A,saw,5,1", "the cell shows the error #N/A"),
        ("A,20,mill,30,4", "operation '20': it repeats row 3"),
        ("A,30,saw,5,1e30", "operation '30': '1e30' is out of range"),
        ("A,30,saw,5,1:30:00", "may be minutes and seconds"),
        ("A,30,saw,5,1,5", "more cells than the header"),
    ],
)
def test_a_bad_row_is_named_and_takes_its_whole_routing_with_it(shop, row, cause):
    rows, centres = f"{TWO}{row}\nB,10,saw,0,1\n", "Work Centre\nsaw\nmill\n"
    said = shop.refusal(rows, centres)
    assert "routings.csv has 1 bad row:\n  row 4" in said
    assert cause in said
    assert shop.init(rows, centres, "--skip-bad-rows").routings == {"B": [at("saw", 60)]}


def test_a_row_without_a_product_is_not_given_to_the_one_above_in_a_full_table(shop):
    rows = TWO + "A,30,saw,0,1\n,10,saw,0,1\nB,20,saw,0,1\nC,10,saw,0,1\n"
    assert "row 5, column A 'Part': operation '10': it is empty" in shop.refusal(rows)
    assert list(shop.init(rows, None, "--skip-bad-rows").routings) == ["C"]


def test_limits_name_the_product(shop):
    many = HEADER + "".join(f"A,{n},saw,0,1\n" for n in range(1, 202))
    assert "product 'A', operation '201': the routing has 201 operations" in shop.refusal(many)
    said = shop.refusal("Item,Machine,Run (s),Queue (days)\nA,saw,1,1001\n")
    assert "routings.csv" in said
    assert "product 'A', operation 1" in said


def test_other_headers_are_named_by_options(shop):
    rows = "Wyrób,Gniazdo,Tpz,Tj\nA,saw,30,1.5\n"
    assert "--routing-column product=NAME" in shop.refusal(rows)
    fields = ("product=Wyrób", "work_center=B", "setup=Tpz", "run=Tj")
    shop.init(rows, None, "--time-unit=min", *(f"--routing-column={field}" for field in fields))
    assert shop.routings == {"A": [at("saw", 90, 1800)]}


def test_a_time_that_is_not_used_is_named(shop):
    shop.init("Item,Machine,Run (s),Inspection (min),Scrap %,Price\nA,saw,1,5,2,9\n")
    assert "leaves out column D 'Inspection (min)', E 'Scrap %'." in shop.warnings[0]


def test_orders_without_a_routing_are_named(shop):
    Path("orders.csv").write_text("Order,Item,Qty,Due\n1,A,5,2027-01-08\n2,Z,5,2027-01-08\n")
    assert "until the plant file has the product 'Z'" in shop.init(TWO, None, "orders.csv").said


def test_one_workbook_may_hold_both_exports(shop):
    book = workbook(
        Machines=[("Code", "Name", "Machines", "Efficiency"), ("S1", "saw", 2, 0.8)],
        Routings=[("Item", "Machine", "Run (min)"), (4711, "saw", 2)],
    )
    shop.init(book, book)
    assert (shop.stages, shop.routings) == ({"saw": (2, 8)}, {"4711": [at("saw", 150)]})


def test_names_stay_text(shop):
    name = 'a"]\\ # {b}\u202e'
    quoted = name.replace('"', '""')
    rows = f'Item,Operation,Machine,Run (s)\n"{quoted}","x\n[[stages]] }}","{quoted}",1\n'
    assert shop.init(rows).routings == {name: [at(name, 1)]}
    assert shop.load(rows.replace(",1\n", ",2\n")).routings == {name: [at(name, 2)]}
    assert "\u202e" not in shop.text + shop.said


@pytest.mark.parametrize(
    ("headers", "cells", "stage"),
    [
        ("Machines,Hours per day", "2,7.5", (2, 7.5)),
        ("No. of machines,Hours/Day", "2,7:30", (2, 7.5)),
        ("Count,Shifts,Hours per shift", "2,2,7.5", (2, 15)),
        ("Machines,Hours per week", "2,40", (2, 8)),
        ("Machines,Capacity (h/day)", "2,30", (2, 15)),
        ("Machines,Daily Capacity (min)", "2,900", (2, 7.5)),
        ("Capacity (hours per day)", "32", (2, 16)),
        ("Machines,Hours,Utilization %", "2,10,85%", (2, 8.5)),
        ("Capacity,Hours", "1.5,8", (2, 6)),
        ("Machines,Shifts", "2,3", (2, 24)),
        ("Machines,Start,End,Break (min)", "2,06:00,14:00,30", (2, 7.5)),
        ("Capacity (pcs/h),Hours", "500,8", (1, 8)),
        ("Type,Maximum", "buckets_week,500", (1, 8)),
    ],
)
def test_each_way_to_write_a_work_centres_capacity(shop, headers, cells, stage):
    shop.init("Item,Machine,Run (s)\nA,saw,1\n", f"Work Centre,{headers}\nsaw,{cells}\n")
    assert shop.stages == {"saw": stage}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("mill,-1,8,100", "work centre 'mill': '-1' is negative"),
        ("mill,2,32,100", "32 hours are more than a machine's day"),
        ("mill,2,8,0.9", "0.9% is not a likely efficiency"),
        ("SAW,2,8,100", "it is also in row 2"),
    ],
)
def test_a_bad_work_centre_is_named(shop, row, cause):
    said = shop.refusal(
        TWO, f"Work Centre,Machines,Hours,Efficiency\nsaw,1,8,100\n{row}\nx,1,8,90\n"
    )
    assert "work-centres.csv has 1 bad row:\n  row 3" in said
    assert cause in said
