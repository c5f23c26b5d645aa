"""Invented rows in the layouts of five ERPs. The expected seconds are worked out on paper."""

from datetime import time, timedelta
from pathlib import Path

from tests.unit.importing.routings.expected import at, away
from tests.unit.importing.samples import workbook

ODOO_CENTRES = """\
Work Center,Code,Capacity,Time Efficiency,Setup Time,Cleanup Time,Working Hours,Cost per hour
Saw,SW,1.0,100.0,10.0,5.0,Standard 40 hours/week,35.0
Paint Booth,PB,2.0,80.0,0.0,0.0,Two shifts 80 hours/week,50.0
"""


def test_odoo_bills_of_materials(shop):
    boms = """\
Sequence,Product,Reference,Quantity,BoM Lines/Component,BoM Lines/Quantity,Operations/Operation,\
Operations/Work Center,Operations/Manual Duration,Operations/Sequence
1,[T1] Table,,1.0,Leg,4.0,Cut,Saw,1.5,100
,,,,Top,1.0,Paint,Paint Booth,8.0,100
,,,,Screw,16.0,,,,
2,[S1] Stool,,10.0,Leg,30.0,Paint,Paint Booth,2.0,101
,,,,,,Cut,Saw,0.5,100
3,[K1] Kit,,1.0,Screw,8.0,,,,
"""
    shop.init(boms, ODOO_CENTRES, "--wait", 0)
    assert shop.stages == {"Saw": (1, 8), "Paint Booth": (2, 16)}
    assert shop.routings == {
        "[T1] Table": [at("Saw", 90, 900), at("Paint Booth", 600)],
        "[S1] Stool": [at("Saw", 30, 900), at("Paint Booth", 150)],
    }
    assert "in minutes, as in Odoo" in shop.said
    no_operations, quantity = shop.warnings
    assert "[K1] Kit" in no_operations
    assert "--routing-column base_quantity=D" in quantity


def test_odoo_list_of_operations_takes_the_orders_spelling_of_a_product(shop):
    Path("orders.csv").write_text("Order,Product,Quantity,Due\nS1,T1,5,2027-01-08\n")
    operations = """\
Operation,Bill of Material,Work Center,Duration Computation,Duration (minutes)
Cut,oak: [T1] Table,Saw,Set duration manually,01:30
Paint,oak: [T1] Table,Paint Booth,Set duration manually,08:00
"""
    shop.init(operations, ODOO_CENTRES, "orders.csv", "--wait", 1)
    assert shop.routings == {"T1": [at("Saw", 90, 900), at("Paint Booth", 600, wait=1)]}
    assert not shop.warnings


def test_odoo_export_with_field_names(shop):
    boms = """\
id,product_tmpl_id,operation_ids/name,operation_ids/workcenter_id,operation_ids/time_cycle_manual
b1,Table,Cut,Saw,1.5
"""
    shop.init(boms, "id,name,default_capacity,time_start,time_stop\nw1,Saw,1,10,5\n")
    assert shop.routings == {"Table": [at("Saw", 90, 900)]}


def test_erpnext(shop):
    boms = """\
ID,Item,Quantity,Is Active,Is Default,ID (Operations),Sequence ID (Operations),\
Operation (Operations),Workstation (Operations),Workstation Type (Operations),\
Operation Time (Operations),Batch Size (Operations),Fixed Time (Operations),\
Hour Rate (Operations),Item Code (Items),Qty (Items)
BOM-GEAR-001,GEAR,1,1,0,a1,1,Turning,Lathe 1,,99,1,0,40,BAR,1
BOM-GEAR-002,GEAR,10,1,1,b1,1,Turning,Lathe 1,,60,1,0,40,BAR,10
,,,,,b2,2,Hardening,Oven,,120,1,1,15,,
,,,,,b3,3,Grinding,,Grinder,50,5,0,45,,
BOM-PIN-001,PIN,1,0,0,c1,1,Turning,Lathe 1,,1,1,0,40,BAR,1
"""
    workstations = """\
ID,Workstation Name,Workstation Type,Job Capacity,Start Time (Working Hours),\
End Time (Working Hours)
Lathe 1,Lathe 1,Lathe,1,6:00:00,14:00:00
,,,,14:30:00,22:00:00
Oven,Oven,,2,22:00:00,6:00:00
G1,G1,Grinder,1,8:00:00,16:00:00
G2,G2,Grinder,1,8:00:00,12:00:00
"""
    shop.init(boms, workstations)
    assert shop.stages == {"Lathe 1": (1, 15.5), "Oven": (2, 8), "Grinder": (2, 6)}
    assert shop.routings == {"GEAR": [at("Lathe 1", 360), at("Oven", 0, 7200), at("Grinder", 60)]}


def test_sap_list(shop):
    routings = """\
Material;Plant;Group;Group Counter;Sequence;Operation;Work center;Control key;\
Operation short text;Base Quantity;Unit;Setup;Unit;Machine;Unit;Labor;Unit;Pl. deliv. time
000000000000004711;1000;50000123;1;0;0100;ASSY;PP01;Assemble;1;PC;0;MIN;0;MIN;4,5;MIN;0
000000000000004711;1000;50000123;1;0;0010;TURN;PP01;Turn;1.000;PC;0,5;H;25;H;10;H;0
000000000000004711;1000;50000123;1;0;0020;;PP02;Plate;1;PC;;;;;;;5
000000000000004711;1000;50000123;2;0;0010;ASSY;PP01;By hand;1;PC;0;MIN;0;MIN;60;MIN;0
"""
    centres = """\
Work center;Short text;Start;Finish;Length of breaks;Capacity utilization;No. of indiv. cap.
TURN;Lathes;06:00:00;22:00:00;01:00:00;80;3
ASSY;Benches;00:00:00;24:00:00;00:00:00;100;2
"""
    shop.init(routings, centres, "--decimal", "comma")
    assert shop.stages == {"TURN": (3, 12), "ASSY": (2, 24)}
    assert shop.routings == {"000000000000004711": [at("TURN", 90, 1800), away(5), at("ASSY", 270)]}
    assert "several routings" in shop.warnings[0]


def test_sap_table_with_a_changed_and_a_deleted_operation(shop):
    routings = """\
MATNR,PLNNR,PLNAL,VORNR,DATUV,LOEKZ,ARBPL,STEUS,BMSCH,VGE01,VGW01,VGE02,VGW02,VGE03,VGW03
M1,7,01,0010,20200101,,SAW,PP01,100,MIN,15,MIN,50,MIN,0
M1,7,01,0010,20210101,,SAW,PP01,100,MIN,15,STD,1,MIN,0
M1,7,01,0010,29990101,,SAW,PP01,100,MIN,15,STD,9,MIN,0
M1,7,01,0020,20200101,X,MILL,PP01,1,MIN,15,MIN,50,MIN,0
M1,7,01,0030,20200101,,PACK,PP01,1,MIN,0,S,20,MIN,0
"""
    assert shop.init(routings).routings == {"M1": [at("SAW", 36, 900), at("PACK", 20)]}


def test_business_central(shop):
    lines = """\
Routing No.,Version Code,Status,Operation No.,Type,No.,Work Center No.,Description,Setup Time,\
Setup Time Unit of Meas. Code,Run Time,Run Time Unit of Meas. Code,Wait Time,\
Wait Time Unit of Meas. Code,Move Time,Lot Size,Concurrent Capacities
1000,,Certified,10,Work Center,100,100,Old,1,HOURS,99,MINUTES,0,,0,0,1
1000,V2,Certified,100,Work Center,200,200,Pack,0,,0.1,,0,,0,0,1
1000,V2,Certified,10,Machine Center,110,100,Weld,1,HOURS,30,MINUTES,1,DAYS,10,10,1
1000,V2,Certified,20,Work Center,500,500,Coat,0,,5,MINUTES,3,DAYS,0,0,1
1000,V3,Under Development,10,Work Center,100,100,New,1,HOURS,1,MINUTES,0,,0,0,1
"""
    centres = """\
No.,Name,Unit of Measure Code,Capacity,Efficiency,Shop Calendar Code,Subcontractor No.
100,Welding,MINUTES,3,75,1,
200,Packing,HOURS,1,100,1,
500,Coater,MINUTES,1,100,1,V30000
"""
    shop.init(lines, centres)
    assert shop.stages == {"100": (3, 8), "200": (1, 8)}
    coat = {"wait": 2, "periods": 3}
    assert shop.routings == {"1000": [at("100", 240, 4800), coat, at("200", 360)]}
    assert any("no export gives the hours of '100', '200'" in w for w in shop.warnings)


FREPPLE = {
    "operation": [
        ("Name", "Type", "Item", "Owner", "Priority", "Duration", "Duration Per Unit", "posttime"),
        ("Make door", "routing", "door", None, 1),
        ("Dry", "fixed_time", None, "Make door", 30, timedelta(days=2)),
        ("Sand", "time_per", None, "Make door", 10, 600, 45),
        ("Paint", "time_per", None, "Make door", 20, time(0, 30), "00:02:00"),
        ("Make knob", "time_per", "knob", None, 1, None, 12, 86400),
    ],
    "operation_resource": [
        ("Operation", "Resource", "Quantity"),
        ("Sand", "sanders", 1),
        ("Paint", "booth", 1),
        ("Make knob", "booth", 1),
    ],
    "resource": [
        ("Name", "Owner", "Type", "Maximum", "Efficiency %"),
        ("sanders", None, "default", 1),
        ("new sander", "sanders", "default", 1, 120),
        ("old sander", "sanders", "default", 1, 60),
        ("booth", None, "default", 1),
    ],
}
FREPPLE_ROUTINGS = {
    "door": [at("sanders", 50, 666.667), at("booth", 120, 1800), away(2)],
    "knob": [at("booth", 12), {"wait": 1}],
}


def test_frepple_workbook(shop):
    shop.init(workbook(**FREPPLE), workbook(**FREPPLE))
    assert shop.stages == {"sanders": (2, 8), "booth": (1, 8)}
    assert shop.routings == FREPPLE_ROUTINGS


def test_frepple_needs_both_tables_and_takes_them_as_two_files(shop):
    operations = workbook(operation=FREPPLE["operation"])
    assert 'Export "operation resource" too' in shop.refusal(operations)
    workbook(sheet=FREPPLE["operation_resource"]).save("links.xlsx")
    shop.init(operations, workbook(sheet=FREPPLE["resource"]), "--routings", "links.xlsx")
    assert shop.routings == FREPPLE_ROUTINGS
