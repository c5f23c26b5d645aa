"""What is done is not planned again, and quantities are in stock units."""

import pytest

from tests.unit.importing.samples import left, notes


def export(header, *rows):
    return f"{header},Item,Due\n" + "".join(f"{row},p,2027-01-15\n" for row in rows)


@pytest.mark.parametrize(
    "header",
    ["Delivered", "Qty Shipped", "Fulfilled Quantity", "Produced Qty", "Gelieferte Menge", "Built"],
)
def test_done_units_are_subtracted(read, header):
    file = read(export(f"Order,Qty,{header}", "A1,90,60", "A2,25,", "A3,10,12"))
    assert (left(file), file.warnings) == ({"A1": 30, "A2": 25}, [])


def test_of_several_counts_of_done_units_the_greatest_holds(read):
    rows = ("A1,90,50,70,40", "A2,90,50,20,40", "A3,90,0,0,10")
    file = read(export("Order,Qty,Delivered Qty,Produced Qty,Open Qty", *rows))
    assert left(file) == {"A1": 20, "A2": 40, "A3": 10}


@pytest.mark.parametrize(
    ("order", "units", "warnings"),
    [("Production Order", 20, 0), ("Sales Order", 90, 0), ("Order", 90, 1)],
)
def test_confirmed_units_are_done_only_on_a_production_order(read, order, units, warnings):
    file = read(export(f"{order},Qty,Confirmed Qty", "A1,90,70"))
    assert (left(file), len(file.warnings)) == ({"A1": units}, warnings)


@pytest.mark.parametrize("header", ["Open Qty", "Still to make", "Xyz"])
def test_naming_the_open_column_as_the_quantity_subtracts_nothing_twice(read, header):
    content = export(f"Order,Qty,Delivered Qty,{header}", "A1,90,60,30", "A2,25,0,25")
    file = read(content, columns={"quantity": header})
    assert (left(file), file.warnings) == ({"A1": 30, "A2": 25}, [])
    assert (file.orders[0].quantity, file.remainders) == (90, False)


def test_a_file_with_no_whole_quantity_is_planned_by_its_open_units(read):
    file = read(export("Order,Open Qty,Delivered Qty", "A1,30,60"))
    assert (left(file), file.remainders) == ({"A1": 30}, True)


def test_open_units_that_exceed_the_quantity_are_not_cut_down_in_silence(read):
    content = export("Order,Qty,Open Qty", "A1,3,72")
    assert "has more than the quantity in row 2" in read(content).warnings[0]
    assert left(read(content, columns={"quantity": "Open Qty"})) == {"A1": 72}


@pytest.mark.parametrize(
    ("header", "cell"), [("Shipped (kg)", "12"), ("Delivery Quantity", "40"), ("Shipped", "N")]
)
def test_what_only_sounds_like_done_units_is_not_subtracted(read, header, cell):
    assert left(read(export(f"Order,Qty,{header}", f"A1,40,{cell}"))) == {"A1": 40}


@pytest.mark.parametrize(
    ("header", "cells"), [("Open", "1 1 1"), ("Outstanding", "0 0 450"), ("Outstanding", "0 0 0")]
)
def test_a_flag_or_a_debt_is_not_taken_for_open_units(read, header, cells):
    rows = (f"A{n},40,{cell}" for n, cell in enumerate(cells.split()))
    file = read(export(f"Order,Qty,{header}", *rows))
    assert (list(left(file).values()), file.warnings) == ([40, 40, 40], [])


def test_ones_and_zeros_under_delivered_may_be_a_flag(read):
    (warning,) = read(export("Order,Qty,Delivered", "A1,40,1", "A2,40,0")).warnings
    assert "If it means yes, give --closed C=1" in warning
    content = export("Order,Qty,Delivered", "A1,40,1", "A2,40,0")
    assert left(read(content, closed=("C=1",))) == {"A2": 40}


def test_it_is_what_is_left_that_is_rounded_up(read):
    content = export("Order,Qty,Delivered", "A1,12.5,12.5", "A2,12.5,2.25")
    file = read(content, fractions="round_up")
    assert left(file) == {"A2": 11}
    assert "Rounded up to whole units: 'A1', 'A2'." in notes(file)


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("Quantity,UOM,Conversion Factor,Delivered Qty", "3,Box,24,1", {}),
        ("Quantity,UOM,Qty as per Stock UOM,Delivered Qty", "3,Box,72,1", {}),
        ("Quantity,UOM,Qty as per Stock UOM,Produced Qty", "3,Box,72,24", {}),
        ("Quantity,UOM,Quantity (Base),Outstanding Qty. (Base)", "3,Box,72,48", {}),
        ("Quantity,UOM,Quantity (Base),Open Qty", "3,Box,72,2", {"quantity": "Open Qty"}),
        ("Quantity,UOM,Each,Qty Shipped", "3,Box,24,1", {"factor": "Each"}),
    ],
)
def test_three_boxes_of_24_with_one_done_leave_48(read, header, row, columns):
    file = read(export(f"Order,{header}", f"A1,{row}"), columns=columns)
    assert (left(file), file.warnings) == ({"A1": 48}, [])


def test_one_product_in_two_units_with_no_factor_stops(read, refusal):
    content = export("Order,Qty,Unit", "A1,3,Box", "A2,10,Nos", "A3,5,pcs")
    assert "'p' in 'Box' and 'Nos', and no factor" in refusal(content)
    assert left(read(content, columns={"unit": ""})) == {"A1": 3, "A2": 10, "A3": 5}


def test_a_sales_unit_that_is_not_the_stock_unit_stops_too(refusal):
    assert "'p' in 'CS' and 'EA'" in refusal(export("Order,Qty,Sales Unit,Base Unit", "A1,3,CS,EA"))


def test_the_stock_quantity_is_named_where_the_user_chose_the_other(refusal):
    content = export("Order,Qty,UOM,Base Qty", "A1,3,Box,72", "A2,10,Nos,10")
    assert "--column 'quantity=Base Qty'" in refusal(content, columns={"quantity": "Qty"})


def test_boxes_throughout_are_planned_with_a_warning(read):
    (warning,) = read(export("Order,Qty,UOM", "A1,3,Box of 12")).warnings
    assert "'Box of 12', and each is planned as one unit" in warning


def test_erpnexts_ordered_quantity_is_what_suppliers_were_asked_for(read):
    header = "ID,Quantity (Items),Ordered Qty (Items),Planned Quantity (Items),Actual Qty (Items)"
    assert left(read(export(header, "A1,30,0,0,0"))) == {"A1": 30}


def test_idempiere_counts_all_but_the_entered_quantity_in_stock_units(read):
    file = read(export("Order,QtyEntered,UOM,QtyOrdered,QtyDelivered", "A1,3,6 Pack,18,6"))
    assert (left(file), file.warnings) == ({"A1": 12}, [])


def test_far_more_delivered_than_ordered_may_be_another_unit(read):
    (warning,) = read(export("Order,Qty,Conversion Factor,Qty Shipped", "A1,3,24,24")).warnings
    assert "at least twice the quantity in row 2" in warning


def test_a_schedule_lines_own_quantity_wins_over_its_items(read):
    header = "Sales Document,Line,Schedule Line,Order Quantity (Item),"
    rows = ("7,10,1,100,40", "7,10,2,100,60")
    file = read(export(header + "Order Quantity (Schedule Line)", *rows))
    assert (left(file), file.warnings) == ({"7/10": 40, "7/10/2": 60}, [])
    (warning,) = read(export(header + "Confirmed Quantity", *rows)).warnings
    assert "--column 'quantity=Confirmed Quantity'" in warning


def test_an_items_deliveries_are_not_taken_from_each_schedule_line_in_silence(read):
    header = "Sales Document,Line,Schedule Line,Qty,Delivered Qty"
    (warning,) = read(export(header, "7,10,1,40,30", "7,10,2,60,30")).warnings
    assert "is subtracted from each" in warning


def test_a_header_in_full_width_brackets_is_still_the_stock_quantity(read):
    assert left(read(export("Order,Quantity,Quantity \uff08Base\uff09", "A1,3,72"))) == {"A1": 72}
