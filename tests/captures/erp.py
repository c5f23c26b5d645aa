"""Generated change records in the shape of the captured ones."""

import itertools
import json

from tests.captures import Record

START_MS = 1_798_000_000_000


class Erp:
    """Each record stands later than the one before it, in the database's log and in Kafka."""

    def __init__(self, prefix="erp"):
        self._prefix, self._steps = prefix, itertools.count(1)

    def change(self, table, key, after, op="u", partition=0, **source):
        step = next(self._steps)
        source = {"lsn": 1000 + step, "ts_ms": START_MS + step} | source
        value = {
            "before": None,
            "after": after and {"id": key, **after},
            "source": source,
            "op": op,
        }
        return self._record(table, key, json.dumps(value).encode(), partition, step)

    def delete(self, table, key, **source):
        return self.change(table, key, None, "d", **source)

    def tombstone(self, table, key):
        return self._record(table, key, None, 0, next(self._steps))

    def sale(self, key, state="confirmed", delivery_date="2027-01-20", **options):
        return self.change("sale", key, {"state": state, "delivery_date": delivery_date}, **options)

    def line(self, key, quantity=10, sale_id=1, columns=(), **options):
        row = {"sale_id": sale_id, "product_code": "board", "quantity": quantity}
        row |= {"delivered": 0, "line_type": "line", **dict(columns)}
        return self.change("sale_line", key, row, **options)

    def again(self, *records):
        """As a connector sends them after a restart."""
        return [
            r._replace(offset=(n := next(self._steps)), timestamp=START_MS + n) for r in records
        ]

    def _record(self, table, key, value, partition, step):
        topic, key = f"{self._prefix}.public.{table}", json.dumps({"id": key}).encode()
        return Record(topic, key, value, (), partition, step, START_MS + step)
