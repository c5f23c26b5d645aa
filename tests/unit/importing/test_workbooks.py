import io
import zipfile
from datetime import datetime

from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.unit.importing.samples import notes, terms, workbook

HEADER = ("Order", "Item", "Qty", "Due")
DUE = datetime.fromisoformat("2027-01-04T15:30")
ORDERS = [HEADER, (1001, "board", 40.0, DUE)]
TERMS = [("1001", "board", 40, "2027-01-04")]


def test_the_sheet_with_orders_is_found_among_others(read):
    book = workbook(Notes=[["Read me"]], Items=[("Item", "Cost")], Data=[["Title"], [], *ORDERS])
    file = read(book)
    assert terms(file) == TERMS
    assert "sheet 'Data'" in notes(file)


def test_two_sheets_of_orders_need_a_choice(read, refusal):
    book = workbook(May=[HEADER], June=ORDERS)
    assert "('May', 'June'); choose one with --sheet" in refusal(book)
    assert terms(read(book, sheet="june")) == TERMS
    assert "the nearest is 'June'" in refusal(book, sheet="Juni")


def test_a_hidden_sheet_is_passed_over(read):
    book = workbook(June=ORDERS, May=[HEADER])
    book["May"].sheet_state = "hidden"
    assert terms(read(book)) == TERMS


def test_a_sheet_chosen_by_its_name_over_others_with_orders_says_so(read):
    file = read(workbook(Forecast=[HEADER], Orders=ORDERS))
    assert terms(file) == TERMS
    assert "Not read, although it may hold orders: sheet 'Forecast'" in notes(file)


def test_dates_that_are_plain_numbers_count_from_the_workbooks_epoch(read):
    assert terms(read(workbook(S=[HEADER, (1001, "board", 40, 46391)]))) == TERMS
    assert terms(read(workbook(S=[HEADER, (1001, "board", 40, 20270104)]))) == TERMS
    mac = workbook(S=[HEADER, (1001, "board", 40, 46391 - 1462)])
    mac.epoch = CALENDAR_MAC_1904
    assert terms(read(mac)) == TERMS


def test_zeros_that_only_the_format_shows_are_part_of_the_id(read):
    book = workbook(S=ORDERS)
    book["S"]["A2"].number_format = "000000"
    assert read(book).orders[0].order_id == "001001"


def test_a_merged_cell_counts_for_each_of_its_rows(read):
    book = workbook(S=[*ORDERS, (1002, "board", 5, None)])
    book["S"].merge_cells("D2:D3")
    assert terms(read(book))[1] == ("1002", "board", 5, "2027-01-04")


def test_a_formula_without_a_stored_result_is_a_bad_row(refusal):
    message = refusal(workbook(S=[HEADER, (1001, "board", "=4*10", DUE)]))
    assert "row 2, column C 'Qty': its formula has no stored result" in message


def test_an_id_that_excel_turned_into_a_date_is_a_bad_row(refusal):
    assert "2027-01-04 is a date" in refusal(workbook(S=[HEADER, (DUE, "board", 5, DUE)]))


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unread(refusal, monkeypatch):
    monkeypatch.setattr("retakt_worker.importing.tables.xlsx_sheets.MAX_UNPACKED", 1024 * 1024)
    raw = io.BytesIO()
    with zipfile.ZipFile(raw, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    assert "over the limit of 1 MiB" in refusal(raw.getvalue())
