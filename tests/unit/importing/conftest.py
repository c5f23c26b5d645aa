import pytest
from openpyxl import Workbook

from retakt_worker.errors import UserError
from retakt_worker.importing.orders.order_reader import read_orders
from retakt_worker.importing.orders.read_options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a CSV file, or a Workbook as an XLSX file."""

    def read(content, products=(), **options):
        path = tmp_path / "orders"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_orders(path, ReadOptions(**options), products)

    return read


@pytest.fixture
def refusal(read):
    def refusal(content, **options):
        with pytest.raises(UserError) as error:
            read(content, **options)
        return str(error.value)

    return refusal
