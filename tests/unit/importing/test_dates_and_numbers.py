import pytest

from tests.unit.importing.samples import notes


def dated(*dues):
    return "Order;Item;Qty;Due\n" + "".join(f"A{n};p;1;{due}\n" for n, due in enumerate(dues))


def sized(*quantities, separator=";"):
    rows = [("Order", "Item", "Qty", "Due")]
    rows += [(f"A{n}", "p", f'"{units}"', "2027-01-04") for n, units in enumerate(quantities)]
    return "\n".join(map(separator.join, rows))


def dues(file):
    return [order.due.isoformat() for order in file.orders]


@pytest.mark.parametrize(
    "text",
    [
        *("2006-06-02", "20060602", "2006/6/2", "2-Jun-06", "02JUN2006", "June 2nd, 2006"),
        *("Fri, 2 Jun 2006", "2. Juni 2006", "02.06.2006", "2.6.06", "38870", "38870,5"),
        *("2006-06-02 23:59:59", "02.06.2006 14:30", "2006年6月2日", "20,060,602"),
    ],
)
def test_a_date_is_read_however_it_is_spelt(read, text):
    assert dues(read(dated(text))) == ["2006-06-02"]


def test_a_timestamp_keeps_its_offset_to_be_read_in_plant_time(read):
    assert dues(read(dated("2027-03-28T22:30Z"))) == ["2027-03-28T22:30:00+00:00"]


def test_one_date_anywhere_in_the_column_says_which_part_is_the_day(read):
    assert dues(read(dated("01/02/2027", "13/02/2027"))) == ["2027-02-01", "2027-02-13"]
    assert dues(read(dated("01/02/2027", "02/13/2027"))) == ["2027-01-02", "2027-02-13"]


def test_another_column_of_dates_may_say_it_instead(read):
    file = read("Order,Item,Qty,Due,Created\nA1,p,1,01/02/2027,12/24/2026\n")
    assert dues(file) == ["2027-01-02"]
    assert "'01/02/2027' is read as 2 January 2027" in notes(file)


def test_an_ambiguous_column_names_both_readings_and_the_option(read, refusal):
    content = dated("03/03/2027", "01/02/2027")
    assert "'01/02/2027' is 1 February 2027 or 2 January 2027" in refusal(content)
    assert "--date-order dmy" in refusal(content)
    assert dues(read(content, date_order="mdy")) == ["2027-03-03", "2027-01-02"]


def test_short_years_that_come_first_are_not_taken_for_days(read, refusal):
    content = dated("27-01-04", "27-01-29")
    assert "--date-order ymd" in refusal(content)
    assert dues(read(content, date_order="ymd")) == ["2027-01-04", "2027-01-29"]
    assert dues(read(dated("28-12-26", "04-01-27"))) == ["2026-12-28", "2027-01-04"]


def test_a_date_against_the_columns_order_is_a_bad_row(refusal):
    message = refusal(dated("13/02/2027", "14/02/2027", "02/15/2027"))
    assert "row 4, column D 'Due': '02/15/2027' is not a date in the column's order" in message


@pytest.mark.parametrize("text", ["2027-02-30", "12", "ASAP", "KW 12", "Jan 2027"])
def test_what_names_no_day_is_a_bad_row(refusal, text):
    assert f"row 2, column D 'Due': {text!r} is not a date" in refusal(dated(text))


@pytest.mark.parametrize(
    "text",
    ["12000", "12000.0", "12.000,00", "12,000.00", "12 000", "12'000", "1.2E+4", "12000 pcs"],
)
def test_a_quantity_is_read_however_it_is_spelt(read, text):
    assert read(sized(text)).orders[0].quantity == 12_000


@pytest.mark.parametrize(
    ("texts", "separator", "units"),
    [
        (("1.400", "70"), ";", [1400, 70]),
        (("1,400", "70"), ",", [1400, 70]),
        (("12.000", "1400.000"), ",", [12, 1400]),
        (("12,000", "1.400,000"), ";", [12, 1400]),
        (("12.000", "1.000.000"), ",", [12_000, 1_000_000]),
    ],
)
def test_the_whole_column_says_what_a_mark_means(read, texts, separator, units):
    assert [o.quantity for o in read(sized(*texts, separator=separator)).orders] == units


@pytest.mark.parametrize(("texts", "separator"), [(("12.000",), ";"), (("12.500", "40"), ",")])
def test_a_mark_that_could_mean_either_names_the_option(refusal, texts, separator):
    assert "--decimal point" in refusal(sized(*texts, separator=separator))


def test_the_option_settles_the_decimal_mark(read):
    assert read(sized("12.000"), decimal="point").orders[0].quantity == 12
    assert read(sized("12.000"), decimal="comma").orders[0].quantity == 12_000


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12,5", "is not a whole number"),
        ("-5", "-5 is below 0"),
        ("5 kg", "is not a number"),
        ("NaN", "is not a number"),
        ("#N/A", "shows the error #N/A"),
        ("1E+20", "past the limit"),
    ],
)
def test_a_quantity_that_cannot_be_made_is_a_bad_row(refusal, text, cause):
    (line,) = [line for line in refusal(sized(text)).split("\n") if "row 2, column C" in line]
    assert cause in line
