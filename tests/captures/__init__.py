"""The captured change records, the source that reads them, and the orders that they give."""

import base64
import csv
import json
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent
ENCODINGS = ("json-schemas", "json-plain", "json-flat", "avro")
SOURCE = """
[[sources]]
topic = "{prefix}.public.sale_line"
open = {{ line_type = ["line"], "sale.state" = ["confirmed", "processing"] }}
finished = {{ "sale.state" = ["done"] }}
joins = [{{ name = "sale", topic = "{prefix}.public.sale", on = {{ sale_id = "id" }} }}]

[sources.columns]
order_id = "id"
product = "product_code"
quantity = "quantity"
delivered = "delivered"
due = "sale.delivery_date"
"""
PLANT = """
id = "{prefix}"
max_earliness = 40
calendar = {{ timezone = "Europe/Warsaw", start = 2027-01-04 }}
debounce = {{ quiet_seconds = 0.1 }}
stages = [{{ id = "assemble", machines = 1, hours = 10 }}]
products = [
    {{ id = "board", seconds = {{ assemble = 360 }} }},
    {{ id = "frame", seconds = {{ assemble = 360 }} }},
    {{ id = "panel", seconds = {{ assemble = 360 }} }},
]
"""


class Record(NamedTuple):
    """What is read of aiokafka's ConsumerRecord."""

    topic: str
    key: bytes | None
    value: bytes | None
    headers: tuple = ()
    partition: int = 0
    offset: int = 0
    timestamp: int = 0


def plant_text(prefix="erp"):
    return (PLANT + SOURCE).format(prefix=prefix)


def capture(encoding, prefix="erp"):
    """The headers' records, then the lines'."""
    lines = map(json.loads, (FOLDER / f"{encoding}.jsonl").read_text().splitlines())
    return [
        Record(
            prefix + line["topic"].removeprefix("erp"),
            _bytes(line, "key"),
            _bytes(line, "value"),
            tuple((name, text.encode()) for name, text in line["headers"]),
            line["partition"],
            line["offset"],
            line["timestamp"],
        )
        for line in lines
    ]


def lines_first(records):
    return sorted(records, key=lambda record: record.topic, reverse=True)


def avro_schemas():
    return {
        int(n): body for n, body in json.loads((FOLDER / "avro-schemas.json").read_text()).items()
    }


def expected_orders():
    """By id: product, quantity, delivered and due date."""
    with (FOLDER / "open_orders.csv").open(newline="") as file:
        return {
            row["order_id"]: (
                row["product"],
                int(row["quantity"]),
                int(row["delivered"]),
                row["due"],
            )
            for row in csv.DictReader(file)
        }


def _bytes(line, name):
    if encoded := line.get(f"{name}_base64"):
        return base64.b64decode(encoded)
    return line.get(name) and line[name].encode()
