"""The headers and statuses are those that each system writes; the rows are invented."""

from tests.unit.importing.samples import notes, terms


def test_sap_sales_items_have_ids_over_two_columns_with_their_zeros(read):
    file = read(
        "SALESORDERID,SALESORDERITEM,PRODUCTID,NETAMOUNT,QUANTITY,QUANTITYUNIT,DELIVERYDATE\n"
        "0700000001,0000000010,P-1,12.125,4,EA,20270311\n"
        "0700000001,0000000020,P-2,7.5,9,EA,29991231\n"
    )
    assert terms(file) == [
        ("0700000001/0000000010", "P-1", 4, "2027-03-11"),
        ("0700000001/0000000020", "P-2", 9, "2999-12-31"),
    ]
    assert file.orders[0].customer_order == "0700000001"
    assert "order_id = 'SALESORDERID' + 'SALESORDERITEM', product = 'PRODUCTID'" in notes(file)


def test_sap_production_orders_stay_open_while_partly_confirmed(read):
    file = read(
        "Sales Order;Sales Order Item;Order;Material Number;Order quantity (GMEIN);"
        "Delivered quantity (GMEIN);Basic start date;Basic finish date;System Status\n"
        "50;10;1001;000000000000004711;1.200;200;01.03.2027;05.03.2027;REL  PCNF PDLV PRC\n"
        "50;20;1002;4712;5;5;01.03.2027;05.03.2027;REL  CNF  PRC\n"
        "50;30;1003;4712;5;0;01.03.2027;05.03.2027;TECO PRC\n"
        "50;40;1004;4712;5;0;01.03.2027;05.03.2027;CRTD DLFL\n",
        products={"4711"},
    )
    assert terms(file) == [("1001", "4711", 1200, "2027-03-05")]
    assert file.ended == {"1002": "closed", "1003": "closed", "1004": "cancelled"}
    assert "Left out 1 row marked cancelled and 2 rows marked closed." in notes(file)
    assert file.orders[0].delivered == 200


def test_in_saps_order_list_item_is_the_line_and_a_rejection_cancels(read):
    file = read(
        "Sales Document,Item,Material,Order Quantity (Item),Delivery Date,Overall Status,"
        "Reason for Rejection\n"
        "50,10,P-1,4,20270311,B,\n50,20,P-1,4,20270311,C,\n50,30,P-1,4,20270311,C,02\n"
    )
    assert terms(file) == [("50/10", "P-1", 4, "2027-03-11")]
    assert file.ended == {"50/20": "closed", "50/30": "cancelled"}


def test_odoo_manufacturing_orders_match_products_by_their_code(read):
    file = read(
        "Reference,Start,Deadline,Product,Source,Quantity To Produce,State\n"
        "WH/MO/00001,2027-03-01 08:00:00,2027-03-05 16:00:00,[D1] Desk,S1,3.0,In Progress\n"
        "WH/MO/00002,2027-03-01 08:00:00,,[D1] Desk,S1,3.0,To Close\n"
        "WH/MO/00003,2027-03-01 08:00:00,,[D1] Desk,S1,3.0,Cancelled\n",
        products={"D1"},
    )
    assert terms(file) == [("WH/MO/00001", "D1", 3, "2027-03-05")]
    assert "Taken as open in column G 'State': 'In Progress' (1)" in notes(file)


def test_odoo_sales_orders_give_their_cells_to_each_of_their_lines(read):
    file = read(
        "Order Reference,Delivery Date,Status,Order Lines/Product,Order Lines / Quantity\n"
        "S1,2027-03-05,Sales Order,Desk,3.0\n,,,Chair,12.0\n"
        "S2,2027-03-09,Cancelled,Desk,1.0\n,,,Chair,4.0\n"
    )
    assert terms(file) == [
        ("S1/Desk", "Desk", 3, "2027-03-05"),
        ("S1/Chair", "Chair", 12, "2027-03-05"),
    ]
    assert file.ended == {"S2/Desk": "cancelled", "S2/Chair": "cancelled"}


def test_erpnext_lines_have_their_own_ids_and_dates(read):
    file = read(
        "ID,Status,Delivery Date,ID (Items),Item Code (Items),Quantity (Items),"
        "Delivery Date (Items)\n"
        "SO-1,To Deliver and Bill,20-03-2027,a1f,Desk,3,15-03-2027\n,,,b2e,Chair,12,20-03-2027\n"
        "SO-2,To Bill,20-03-2027,c3d,Desk,1,20-03-2027\n"
    )
    assert terms(file) == [
        ("SO-1/a1f", "Desk", 3, "2027-03-15"),
        ("SO-1/b2e", "Chair", 12, "2027-03-20"),
    ]


def test_erpnexts_order_analysis_may_have_one_item_for_two_dates(read):
    file = read(
        "Date,Sales Order,Status,Item Code,Qty,Delivered Qty,Qty to Deliver,Delivery Date\n"
        "2027-02-01,SO-1,To Deliver,Desk,5,2,3,2027-03-05\n"
        "2027-02-01,SO-1,To Deliver,Desk,7,0,7,2027-04-05\n"
        "Total,,,,12,2,10,\n"
    )
    assert [(o.order_id, o.quantity) for o in file.orders] == [
        ("SO-1/2027-03-05", 5),
        ("SO-1/2027-04-05", 7),
    ]
    assert [order.delivered for order in file.orders] == [2, 0]
    assert "--column order_id=B+H" in file.unsure_ids


def test_erpnext_work_orders(read):
    file = read(
        "ID,Item To Manufacture,Status,Qty To Manufacture,Sales Order,Expected Delivery Date\n"
        "WO-1,Desk,Not Started,3,SO-1,2027-03-05\nWO-2,Desk,Completed,3,SO-1,2027-03-05\n"
    )
    assert terms(file) == [("WO-1", "Desk", 3, "2027-03-05")]
    assert file.orders[0].customer_order == "SO-1"


def test_frepple_demand_and_a_status_that_the_user_closes(read):
    content = (
        "name,item,location,status,quantity,due,priority\n"
        "D1,chair,factory,open,30,2027-03-05 00:00:00,1\n"
        "D2,chair,factory,inquiry,30,2027-03-05 00:00:00,1\n"
        "D3,chair,factory,canceled,30,2027-03-05 00:00:00,1\n"
    )
    assert [order.order_id for order in read(content).orders] == ["D1", "D2"]
    assert terms(read(content, closed=("Inquiry",))) == [("D1", "chair", 30, "2027-03-05")]
