"""The guide of docs/sources.md: from SQL through Debezium, retakt and the JDBC sink to a table."""

import contextlib
import json
from datetime import UTC, datetime

import psycopg
import pytest

from retakt_worker.demo.processes import Processes
from retakt_worker.store.redis_connection import RedisSettings
from tests.servers import clients
from tests.servers.commands import Retakt
from tests.servers.redis_server import RedisServer
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.timeout(900)  # Connect starts twice.

OPEN_LINES = """
SELECT l.id::text, quantity - delivered FROM sale_line l JOIN sale s ON s.id = sale_id
WHERE line_type = 'line' AND state IN ('confirmed', 'processing') AND delivered < quantity
"""
ASSEMBLED = "SELECT order_id, sum(quantity) FROM dispatch WHERE stage = 'assemble' GROUP BY 1"
ROWS = "SELECT order_id, operation, date::text, product, stage, quantity, hours FROM dispatch"
FIELDS = ("order_id", "operation", "date", "product", "stage", "quantity", "hours")


class Guide:
    def __init__(self, pipeline, processes):
        self.sql, self.plant = pipeline.database.execute, processes.folder / "plant.toml"
        self.plant.write_text(pipeline.file("plant.toml"))
        redis = RedisSettings(RedisServer(processes).url)
        self.retakt = Retakt(processes, clients.with_dispatch(pipeline.kafka), redis)
        self.start_worker()

    def start_worker(self):
        self.worker = self.retakt.worker(self.plant, "--lease-seconds", 3)

    def table(self, query):
        with contextlib.suppress(psycopg.errors.UndefinedTable):
            return set(self.sql(query))
        return set()

    def served(self):
        """The rows of the HTTP route, for the running day and the rest of January."""
        rows = set()
        for day in range(4, 32):
            status, text = self.worker.get(f"/api/v1/plants/erp/dispatch?date=2027-01-{day:02}")
            found = json.loads(text)["dispatch"] if status == 200 else ()
            rows |= {tuple(row[field] for field in FIELDS) for row in found}
        return rows

    def assert_table_follows_the_lines(self):
        _assert_soon(lambda: (self.table(ASSEMBLED), self.table(OPEN_LINES)))
        self.assert_table_is_the_plan()

    def assert_table_is_the_plan(self):
        _assert_soon(lambda: (self.table(ROWS), self.served()))


def _assert_soon(pair):
    with contextlib.suppress(TimeoutError):
        wait_until(lambda: (both := pair())[0] == both[1], timeout=120)
    found, expected = pair()
    assert found == expected
    assert found


@pytest.fixture
def guide(pipeline):
    with Processes() as processes:
        yield (guide := Guide(pipeline, processes))
        print(guide.worker.log[-6000:])


def test_the_dispatch_table_follows_the_order_system(pipeline, guide, tmp_path):
    guide.sql(pipeline.file("erp.sql"))
    pipeline.add_source()
    pipeline.add_sink(guide.retakt.kafka.topics.dispatch)
    guide.assert_table_follows_the_lines()
    assert guide.table(ASSEMBLED) == {("1", 120), ("2", 40), ("3", 60)}
    assert "The rows give 3 open orders" in guide.retakt.run("check", guide.plant).stdout

    guide.sql("UPDATE sale SET state = 'confirmed' WHERE id = 3")
    guide.sql("DELETE FROM sale_line WHERE id = 2")
    guide.sql("UPDATE sale_line SET delivered = 50 WHERE id = 3")
    guide.assert_table_follows_the_lines()

    guide.sql("UPDATE sale_line SET id = 40, quantity = 70 WHERE id = 4")
    guide.worker.kill()
    guide.start_worker()
    guide.assert_table_follows_the_lines()

    pipeline.connect.crash_and_restart()
    guide.sql("UPDATE sale_line SET quantity = 130 WHERE id = 1")
    guide.assert_table_follows_the_lines()

    guide.retakt.run("backup", guide.plant, tmp_path / "backup")
    guide.sql("UPDATE sale SET state = 'done' WHERE id = 2")
    guide.assert_table_follows_the_lines()
    guide.retakt.run("restore", guide.plant, tmp_path / "backup", "--force")
    guide.sql("INSERT INTO sale_line (sale_id, product_code, quantity) VALUES (3, 'frame', 200)")
    guide.assert_table_follows_the_lines()

    guide.retakt.run("clock", guide.plant, datetime(2027, 1, 5, 12, tzinfo=UTC).isoformat())
    guide.assert_table_is_the_plan()
    assert guide.table("SELECT min(date)::text FROM dispatch") == {("2027-01-05",)}
    assert not guide.retakt.run("dead-letters").stdout
