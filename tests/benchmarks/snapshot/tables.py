"""A generated snapshot of sales and their lines, written as the captured records are."""

import base64
import json
from datetime import date

from tests.benchmarks.worker.books import START
from tests.captures import SOURCE, capture

LINES_A_SALE = 4
ENCODINGS = ("json-schemas", "json-plain")
_FIRST_DUE = (START - date(1970, 1, 1)).days + 100


def add_source(plant_file, prefix):
    with plant_file.open("a") as file:
        file.write(SOURCE.format(prefix=prefix))


class Table:
    """Its records are a captured one with another row in it."""

    def __init__(self, encoding, prefix, name):
        self.topic = f"{prefix}.public.{name}"
        first = next(r for r in capture(encoding, prefix) if r.topic == self.topic)
        self._headers = list(first.headers)
        self._key, self._value = _around(first.key, "id"), _around(first.value, "after")

    def record(self, row):
        key, value = str(row["id"]).join(self._key), _text(row).join(self._value)
        return {"topic": self.topic, "key": key, "value": value, "headers": self._headers}


def snapshot(encoding, prefix, rows, open_rows):
    """The sales and their lines, `rows` in all. The open lines are spread evenly."""
    sales, open_sales = rows // (LINES_A_SALE + 1), open_rows // LINES_A_SALE

    def is_open(sale):
        return sale * open_sales % sales < open_sales

    def decimal(units):
        unscaled = (units * 1000).to_bytes(3)
        return f"{units}.000" if encoding == "json-plain" else base64.b64encode(unscaled).decode()

    def headers():
        table = Table(encoding, prefix, "sale")
        for sale in range(sales):
            state, due = "confirmed" if is_open(sale) else "done", _FIRST_DUE + sale % 19
            row = {"id": sale, "number": f"S-{sale:07}", "state": state, "delivery_date": due}
            yield table.record(row)

    def lines():
        table = Table(encoding, prefix, "sale_line")
        for line in range(sales * LINES_A_SALE):
            sale, units = line // LINES_A_SALE, 10 + line % 7
            row = {"id": line, "sale_id": sale, "product_code": "board", "quantity": decimal(units)}
            row |= {"delivered": decimal(0 if is_open(sale) else units), "line_type": "line"}
            yield table.record(row)

    return headers(), lines()


def _around(raw, field):
    """The text before and after a field's value."""
    body = json.loads(raw)
    body.get("payload", body)[field] = "?"
    return _text(body).split('"?"')


def _text(value):
    return json.dumps(value, separators=(",", ":"))
