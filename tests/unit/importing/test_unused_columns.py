"""A column that may matter is named with the option that uses it, and no other column is."""

import pytest


def export(header, cells):
    rows = zip((90, 40, 25), cells.split("|"), strict=True)
    lines = (f"A{units},p,{units},2027-01-15,{cell}\n" for units, cell in rows)
    return f"Order,Item,Qty,Due,{header}\n" + "".join(lines)


@pytest.mark.parametrize(
    ("header", "cells", "option"),
    [
        ("Flag1", "Open|Cancelled|Open", "--column status=Flag1"),
        ("Flag1", "Released|Confirmed|Parked", "--column status=Flag1"),
        ("Doc", "CO|VO|CO", "--column status=Doc"),
        ("OrdStatus", "10|90|10", "--column status=OrdStatus"),
        ("状态", "a|b|a", "status=状态"),
        ("On Hold", "N|Y|N", "--closed 'On Hold=Y'"),
        ("Storno", "|x|", "--closed Storno=x"),
        ("Cancel reason", "|Price|Late", "--open 'Cancel reason='"),
        ("Notes", "call first|CANCELLED by phone|", "--closed 'Notes=CANCELLED by phone'"),
        ("OPEN_FLAG", "Y|N|Y", "--closed OPEN_FLAG=N"),
        ("IsActive", "true|false|true", "--closed IsActive=false"),
        ("Fully Shipped?", "No|Yes|No", "--closed 'Fully Shipped?=Yes'"),
        ("ShippedDate", "|2026-12-01|", "--open ShippedDate="),
        ("Document Type", "Order|Quote|Return Order", "--closed 'Document Type=Quote'"),
        ("Qty Cancelled", "0|15|0", "--column remaining=NAME"),
        ("Class1", "Normal|Rush|Normal", "--column weight=Class1"),
        ("Expedite", "|Y|", "--column weight=Expedite"),
        ("Priorität", "1|3|2", "--weight 1=3 --weight 2=2 --weight 3=1"),
        ("Already out", "60|0|0", "--column 'delivered=Already out'"),
        ("Vyrobeno", "60||", "--column delivered=Vyrobeno"),
        ("Shipped so far", "60|10|5", "--column 'delivered=Shipped so far'"),
        ("Qty Invoiced", "60|10|5", "--column 'delivered=Qty Invoiced'"),
        ("Balance", "30|40|25", "--column remaining=Balance"),
        ("Zbývá", "30|40|25", "remaining=Zbývá"),
        ("% Delivered", "50%|0%|0%", "--column delivered=NAME"),
        ("ME", "KAR|ST|ST", "--column unit=ME"),
        ("Sold in", "Box|Box|Box", "--column 'unit=Sold in'"),
        ("Pack size", "24|1|1", "--column 'factor=Pack size'"),
    ],
)
def test_a_column_that_may_matter_is_named_with_its_option(read, header, cells, option):
    (warning,) = read(export(header, cells)).warnings
    assert f"column E '{header}' is not used" in warning
    assert option in warning


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Customer", "Acme|Open Systems|Birch"),
        ("Unit Price", "12|0|9"),
        ("Discount", "5|0|0"),
        ("Shipping", "5|0|0"),
        ("Weight (kg)", "9|4|0"),
        ("On Hand", "12|0|0"),
        ("Line No", "1|2|3"),
        ("SHIPMENT_NUMBER", "1|2|1"),
        ("Billed", "0|1|0"),
        ("City,State", "Reno,NV|Troy,NY|Erie,PA"),
        ("minimum shipment", "30|40|1"),
        ("Lead time", "5|0|10"),
        ("Invoice Status", "Nothing to Invoice|To Invoice|Fully Invoiced"),
        ("Ship To State", "CA|NY|CO"),
        ("Component Status", "Available|Late|Available"),
        ("Risk", "Low|High|Low"),
        ("Priority", "Normal|Normal|Normal"),
        ("On Hold", "No|No|No"),
        ("Ship Complete", "Yes|No|No"),
        ("Qty Invoiced", "0|0|0"),
        ("Packaging", "Box|Box|Box"),
        ("ME", "ST|ST|ST"),
        ("Created", "2026-12-01|2026-12-02|2026-12-03"),
        ("Delivered Qty,Qty Invoiced,Qty to Ship", "60,70,10|0,0,0|0,0,25"),
    ],
)
def test_an_ordinary_column_gives_no_warning(read, header, cells):
    assert read(export(header, cells)).warnings == []


def test_turning_a_field_off_ends_its_warning(read):
    assert read(export("Priority", "1|2|3"), columns={"weight": ""}).warnings == []
