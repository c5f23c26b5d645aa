"""Random changes to four joined tables, and the orders that SQL finds in them afterwards."""

import sqlite3

from tests.captures.erp import Erp

SOURCE = """
[[sources]]
topic = "erp.public.line"
columns = { order_id = "id", product = "model.name", quantity = "units", delivered = "sent", due = "sale.day" }
open = { "sale.state" = [1, 2] }
finished = { "sale.state" = [3] }
joins = [
    { name = "sale", topic = "erp.public.sale", on = { sale = "id" } },
    { name = "item", topic = "erp.public.item", on = { code = "code" } },
    { name = "model", topic = "erp.public.model", on = { "item.model" = "id" } },
]
"""  # noqa: E501
QUERY = """
SELECT CAST(line.id AS text), name, units, sent, day FROM line
JOIN sale ON sale.id = line.sale JOIN item USING (code) JOIN model ON model.id = item.model
WHERE state IN (1, 2) AND sent < units
"""


def random_row(table, key, chance):
    pick = chance.randrange
    return {
        "line": {"sale": pick(4), "code": f"c{pick(4)}", "units": pick(2, 9), "sent": pick(4)},
        "sale": {"state": pick(5), "day": f"2027-01-{pick(10, 30)}"},
        "item": {"code": f"c{key}", "model": pick(4)},
        "model": {"name": chance.choice(["board", "frame", "panel"])},
    }[table]


def history(chance, prefix="erp"):
    """By topic and partition, the records of random changes; and the query's result after them."""
    erp, database, logs = Erp(prefix), sqlite3.connect(":memory:"), {}
    tables = ("line", "sale", "item", "model")
    for table in tables:
        columns = ", ".join(random_row(table, 0, chance))
        database.execute(f"CREATE TABLE {table} (id PRIMARY KEY, {columns})")
    changes = [(table, key, False) for table in tables for key in range(4)]
    for table in chance.choices(tables, (4, 2, 1, 1), k=60):
        changes.append(
            (table, chance.randrange(10 if table == "line" else 4), chance.random() < 0.1)
        )
    for table, key, deletes in changes:
        log = logs.setdefault((table, key % 2), [])
        database.execute(f"DELETE FROM {table} WHERE id = ?", [key])
        if deletes:
            log += [erp.delete(table, key), erp.tombstone(table, key)]
        else:
            row = random_row(table, key, chance)
            marks = ", ?" * len(row)
            database.execute(f"INSERT INTO {table} VALUES (?{marks})", [key, *row.values()])
            log.append(erp.change(table, key, row))
        if chance.random() < 0.1:
            log += erp.again(*log[-chance.randrange(1, 6) :])
    parts = [[r._replace(partition=number) for r in log] for (_, number), log in logs.items()]
    return parts, {name: tuple(rest) for name, *rest in database.execute(QUERY)}
