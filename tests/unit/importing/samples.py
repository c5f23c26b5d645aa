from pathlib import Path

from click.testing import CliRunner
from openpyxl import Workbook

from retakt_worker.cli.main import main

ROOT = Path(__file__).parents[3]
TINY = ROOT / "tests/cases/tiny"
EXPORTS = Path(__file__).parent / "exports"
HEADER = "Order,Item,Qty,Due\n"


def terms(file):
    return [(o.order_id, o.product, o.quantity, o.due.isoformat()) for o in file.orders]


def left(file):
    """By id, the units that are to be planned."""
    return {o.order_id: units for o in file.orders if (units := o.quantity - (o.delivered or 0))}


def notes(file):
    return "\n".join(file.notes + file.warnings)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def retakt(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
