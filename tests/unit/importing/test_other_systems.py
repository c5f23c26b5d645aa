"""Each file has 30 boards left that are due on 15 January, and 25 due on the 20th. Its other rows
are done, cancelled or no orders. It is read rightly, or a message names the options that do."""

import shlex

import pytest

from retakt_worker.errors import UserError
from tests.unit.importing.samples import EXPORTS, TINY, left, retakt

# By file, what the first message must name, and the options that the user then gives.
NEED_OPTIONS = {
    "epicor-releases": (
        "--column delivered=OrderRel_OurJobShippedQty",
        "--column delivered=OrderRel_OurJobShippedQty",
    ),
    "erpnext-work-orders-in-progress": ("--default-due", "--default-due 2027-01-15"),
    "infor-m3": (
        "no column found for product, quantity, due",
        "--column order_id=A+B --column product=C --column quantity=D --column due=H "
        "--column remaining=RNQT --column status=ORST --closed 90",
    ),
    "infor-syteline-jobs": ("taken as open in column H 'stat'", "--open R --open F"),
    "polish": ("--column status=Stan", "--column status=Stan"),
    "sap-business-one": ("taken as open in column I 'LineStatus'", "--closed C"),
    "shopify": ("--default-due", "--default-due 2027-01-15"),
}
FILES = {path.stem: path for path in (EXPORTS / "systems").glob("*.csv")}


@pytest.mark.parametrize("name", sorted(FILES.keys() - NEED_OPTIONS.keys()))
def test_an_export_is_read_rightly_with_no_option_and_no_warning(read, name):
    file = read(FILES[name].read_bytes(), {"board", "shelf"})
    dues = {order.order_id: order.due.day for order in file.orders}
    found = [(units, dues[order_id]) for order_id, units in left(file).items()]
    # Epicor's DueDate is the scheduled end, a day sooner.
    assert found == ([(30, 14), (25, 19)] if name == "epicor-jobs" else [(30, 15), (25, 20)])
    assert file.warnings == []


@pytest.mark.parametrize("name", NEED_OPTIONS)
def test_an_export_that_needs_options_says_so_and_is_right_with_them(read, name):
    named, options = NEED_OPTIONS[name]
    try:
        message = "\n".join(read(FILES[name].read_bytes()).warnings)
    except UserError as error:
        message = str(error)
    assert named in message
    result = retakt("check", TINY / "plant.toml", FILES[name], *shlex.split(options))
    assert "In all 55 units" in result.stdout
    assert "is not used" not in result.stderr


def test_columns_that_matter_are_named_even_if_every_header_is_unknown(read):
    columns = {"order_id": "A+B", "product": "C", "quantity": "D", "due": "H"}
    warnings = read(FILES["infor-m3"].read_bytes(), columns=columns).warnings
    assert [warning.split("'")[1] for warning in warnings] == ["DLQT", "IVQT", "RNQT", "ORST"]
