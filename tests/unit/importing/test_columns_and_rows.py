from datetime import date

import pytest

from tests.unit.importing.samples import HEADER, notes, terms

FOREIGN = "Zlecenie,Wyrób,Ile sztuk,Na kiedy\nZ1,p,5,2027-01-04\n"
BAD = HEADER + "A1,p,x,2027-01-04\nA2,p,5,2027-01-04\n\nA3,,5,soon\nA4,p,1,400,2027-01-04\n"


def test_unknown_headers_are_listed_with_the_option_that_names_them(refusal):
    message = refusal(FOREIGN)
    assert "A 'Zlecenie', B 'Wyrób', C 'Ile sztuk', D 'Na kiedy'" in message
    assert "--column product=NAME --column quantity=NAME --column due=NAME" in message


def test_columns_are_named_by_header_or_letter(read):
    columns = {"order_id": "zlecenie+B", "product": "wyrob", "quantity": "C", "due": "Na kiedy"}
    assert terms(read(FOREIGN, columns=columns)) == [("Z1/p", "p", 5, "2027-01-04")]


def test_a_file_without_a_header_loses_no_row(read):
    columns = {"order_id": "A", "product": "B", "quantity": "C", "due": "D"}
    file = read("Z1,p,5,2027-01-04\nZ2,p,6,2027-01-05\n", columns=columns)
    assert [order.order_id for order in file.orders] == ["Z1", "Z2"]


def test_a_named_column_that_is_missing_is_not_replaced_by_a_guess(refusal):
    assert "no column found for due (as 'Ship by')" in refusal(HEADER, columns={"due": "Ship by"})


def test_a_second_column_that_could_be_the_due_date_is_pointed_out(read):
    file = read("Order,Item,Qty,Ship date,Due\nA1,p,5,2027-01-04,2027-01-08\n")
    assert file.orders[0].due == date(2027, 1, 8)
    assert "could also be due: --column due=D" in notes(file)


def test_rows_of_several_plants_are_pointed_out(read):
    content = "Order,Plant,Item,Qty,Due\nA1,1000,p,5,2027-01-04\nA2,{},p,5,2027-01-04\n"
    assert "Column B 'Plant' has '1000', '2000'" in notes(read(content.format(2000)))
    assert "'Plant'" not in notes(read(content.format(1000)))


def test_a_row_that_was_cut_short_is_no_footer(refusal):
    assert "row 3, column B 'Item'" in refusal(HEADER + "Demand 1,p,5,2027-01-04\nDemand 2\n")


def test_the_optional_fields_are_read_and_may_be_blank(read):
    first, second = read(
        "order_id,product,quantity,due,available,weight,max_periods,customer_order\n"
        "A1,p,5,2027-01-08,2027-01-05,3,2,C9\nA2,p,5,2027-01-08,,,,\n"
    ).orders
    assert (first.available, first.weight, first.max_periods) == (date(2027, 1, 5), 3, 2)
    assert (first.customer_order, second.available, second.weight) == ("C9", None, None)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Weight (kg)", "12"),
        ("Weight,Weight unit", "12,KG"),
        ("Weight", "1.5"),
        ("Available", "12"),
    ],
)
def test_kilograms_and_stock_are_not_taken_for_the_optional_fields(read, header, cells):
    (order,) = read(f"Order,Item,Qty,Due,{header}\nA1,p,5,2027-01-04,{cells}\n").orders
    assert (order.weight, order.available) == (None, None)


def test_a_column_that_counts_completed_units_closes_nothing(read):
    content = "Order,Item,Qty,Due,Completed\nA1,p,50,2027-01-04,1\nA2,p,50,2027-01-04,{}\n"
    assert read(content.format(20)).ended == {}
    assert read(content.format(0)).ended == {"A1": "closed"}


def test_bad_rows_are_reported_together_with_row_and_column(refusal):
    assert refusal(BAD).split("\n")[1:5] == [
        "  row 2, column C 'Qty': 'x' is not a number",
        "  row 5, column B 'Item': it is empty",
        "  row 5, column D 'Due': 'soon' is not a date like 2027-01-31",
        "  row 6: more cells than the header; is a comma unquoted?",
    ]


def test_bad_rows_are_skipped_only_on_request_and_still_listed(read):
    file = read(BAD, skip_bad_rows=True)
    assert terms(file) == [("A2", "p", 5, "2027-01-04")]
    assert "Skipped 3 bad rows:\n  row 2, column C" in notes(file)


def test_an_id_that_comes_twice_names_both_rows(refusal):
    message = refusal(HEADER + "A1,p,5,2027-01-04\nA1,p,6,2027-01-05\n")
    assert "row 3, column A 'Order': the id 'A1' is also in row 2" in message


def test_an_id_that_excel_has_rounded_is_a_bad_row(refusal):
    assert "has rounded it to '4.5E+12'" in refusal(HEADER + "4.5E+12,p,5,2027-01-04\n")


def test_ids_lose_a_decimal_point_only_if_all_have_it(read):
    content = HEADER + "1.0,p,5,2027-01-04\n{},p,5,2027-01-04\n"
    assert [order.order_id for order in read(content.format("2.0")).orders] == ["1", "2"]
    assert [order.order_id for order in read(content.format("1.1")).orders] == ["1.0", "1.1"]


def test_orders_without_ids_are_named_by_row(read):
    file = read("Item,Qty,Due\np,5,2027-01-04\n")
    assert file.orders[0].order_id == "row-2"
    assert "--column order_id" in file.unsure_ids


def test_a_product_takes_the_plants_spelling_unless_two_fit(read):
    file = read(HEADER + "A1,BOARD,5,2027-01-04\nA2,Ab,5,2027-01-04\n", {"board", "ab", "AB"})
    assert [order.product for order in file.orders] == ["board", "Ab"]
    assert "'BOARD' as 'board'" in notes(file)


def test_a_cell_cannot_move_the_terminals_cursor(refusal):
    assert "\x1b" not in refusal("Order,Item,Qty,Due\x1b\nA1,p,\x1b[2J,2027-01-04\n")


def test_ids_that_an_option_names_get_no_schedule_line(read):
    content = "Sales Document,Item,Schedule Line,Material,Qty,Due\n7,10,2,p,5,2027-01-04\n"
    assert read(content, columns={"order_id": "A+B"}).orders[0].order_id == "7/10"
    assert read(content, columns={"order_id": "A+B+C"}).orders[0].order_id == "7/10/2"


def test_a_reference_that_may_be_empty_yields_to_the_orders_number(read):
    file = read("Number,Reference,Item,Qty,Due\n31,Rush,p,5,2027-01-04\n32,,p,5,2027-01-04\n")
    assert [order.order_id for order in file.orders] == ["31", "32"]
    assert "--column order_id=A" in file.unsure_ids


def test_a_vague_header_over_repeated_values_is_no_id(read):
    file = read("Production,Item,Qty,Due\nMake,p,5,2027-01-04\nMake,p,6,2027-01-04\n")
    assert [order.order_id for order in file.orders] == ["row-2", "row-3"]


def test_a_list_of_operations_is_not_planned_as_orders(refusal):
    rows = "J1,p,5,2027-01-04,saw\nJ1,p,5,2027-01-05,mill\n"
    assert "export a row for each order" in refusal("Job,Item,Qty,Due,Work Center\n" + rows)
