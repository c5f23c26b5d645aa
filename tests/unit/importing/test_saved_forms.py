"""One small table, saved in the ways that people and programs save it."""

import gzip

import pytest

from tests.unit.importing.samples import HEADER, notes, terms

BODY = "007,Gehäuse,1400,2027-01-04\nA2,board,70,2027-01-16\n"
CLEAN = HEADER + BODY
TERMS = [("007", "Gehäuse", 1400, "2027-01-04"), ("A2", "board", 70, "2027-01-16")]
FORMS = {
    "a byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("windows-1252") + b"\x1a",
    "DOS": CLEAN.encode("cp850"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "separate accents": CLEAN.replace("ä", "a\u0308"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace("1400", "1.400,00"),
    "a declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "a title": "Open orders, Kraków\nPrinted 3 Jan 2027\n\n" + CLEAN,
    "empty rows": HEADER + ",,,\n\n" + BODY + ",,,\n",
    "case and spaces": " ORDER , item ,QTY\xa0, dUe \n" + BODY.replace(",", " , "),
    "a total": CLEAN + "Total,,1470,\n",
    "a total with no label": CLEAN + ",,1470,\n",
    "a total of every column": CLEAN + "Total,,1470,40540220\n",
    "a footer": CLEAN + "Printed by the night job\n",
    "a count of rows": CLEAN + "(2 rows)\n",
    "group headings": CLEAN.replace("A2", "Customer: Acme\nA2"),
    "no-break spaces": CLEAN.replace("1400", "1\xa0400"),
    "the header on each page": CLEAN.replace("A2", HEADER + "A2"),
    "a row of units": HEADER + ",(text),(pcs),(date)\n" + BODY,
    "guarded zeros": CLEAN.replace("007", '"=""007"""'),
    "a trailing separator": CLEAN.replace("\n", ",\n"),
    "an SAP list": (
        "04.01.2027   Dynamic List Display   1\n------------\n|Order|Material|Target qty|Bas. fin. "
        "date|\n|-----------|\n|007 |Gehäuse| 1.400,000 |04.01.2027|\n"
        "|A2|board|70,000|16.01.2027|\n"
        "|*  |  | 1.470,000| |\n------------\n"
    ),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_a_file_as_people_save_it_gives_the_orders_of_the_clean_one(read, content):
    assert terms(read(content)) == TERMS


@pytest.mark.parametrize(
    ("product", "page"),
    [("łożysko", "windows-1250"), ("Корпус", "windows-1251"), ("ねじ回し", "cp932")],
)
def test_a_guessed_code_page_is_announced_with_an_example(read, product, page):
    file = read(f"{HEADER}A1,{product},5,2027-01-04\n".encode(page))
    assert file.orders[0].product == product
    assert f"Read as {page}, it has {product!r}" in notes(file)


def test_the_plants_products_or_the_option_settle_a_code_page(read):
    raw = f"{HEADER}A1,齿轮,5,2027-01-04\n".encode("gbk")
    assert read(raw, products={"齿轮"}).orders[0].product == "齿轮"
    assert read(raw, encoding="gbk").orders[0].product == "齿轮"


def test_rows_that_are_no_orders_are_named(read):
    assert "Left out as a total: row 4." in notes(read(CLEAN + "Total,,1470,\n"))


def test_total_is_also_a_customer_and_a_word_in_products(read):
    file = read("Order,Customer,Item,Qty,Due\nA1,Total,total care kit,5,2027-01-04\n")
    assert terms(file) == [("A1", "total care kit", 5, "2027-01-04")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls file"),
        (b"PK\3\4 cut short", "the workbook is damaged"),
        (b"\x1f\x8b\x08 cut short", "the gzip file is damaged"),
        ("<html><table>", "HTML or XML"),
        ("%PDF-1.7", "neither a CSV nor an XLSX"),
        ('{"specversion": "1.0"}', "retakt replay"),
        (HEADER + 'A1,"board,5,2027-01-04\n' + BODY, "line 2: a quotation mark is not closed"),
    ],
)
def test_a_file_that_is_no_table_is_refused_with_the_cause(refusal, content, cause):
    assert cause in refusal(content)


def test_an_unknown_encoding_is_named(refusal):
    assert "unknown encoding 'latin-99'" in refusal(CLEAN, encoding="latin-99")


def test_a_file_past_the_row_limit_is_refused(read, refusal, monkeypatch):
    monkeypatch.setattr("retakt_worker.importing.tables.table.MAX_ROWS", 2)
    assert len(read(CLEAN).orders) == 2
    assert "limit of 2 rows" in refusal(CLEAN + "A3,board,1,2027-01-04\n")
