"""Each capture gives the orders that the database's own query gave, however it arrives."""

import contextlib
import signal

import pytest

from tests.captures import ENCODINGS, avro_schemas, expected_orders, lines_first
from tests.integration.sources.sites import Site
from tests.servers.schema_registry import Registry
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("captures")
WAYS = ("as-is", "lines-first", "killed", "waiting")


class Group:
    """One worker for all these tests, with a plant for each encoding and way of sending it."""

    def __init__(self, rig, registry):
        self.rig, self.registry = rig, registry
        self.sites = {
            (encoding, way): Site(rig, f"{encoding}-{way}").write()
            for encoding in ENCODINGS
            for way in WAYS
            if way != "waiting" or encoding == "avro"
        }
        self.start()

    def start(self):
        secret = {"RETAKT_SCHEMA_REGISTRY_PASSWORD": "secret"}
        login = ["--schema-registry", self.registry.url, "--schema-registry-username", "erp"]
        self.rig.hooks.environment |= secret
        self.worker = self.rig.worker(*self.rig.files.values(), *login)


@pytest.fixture(scope="module")
def group(rig):
    with contextlib.closing(Registry(avro_schemas(), login="erp:secret")) as registry:
        yield Group(rig, registry)


def test_a_registry_that_is_down_is_waited_for(group):
    site, down = group.sites["avro", "waiting"], 'retakt_dependency_up{name="registry"} 0'
    group.registry.status = 503
    site.send(*site.capture("avro"))
    wait_until(lambda: down in group.worker.get("/metrics")[1], "the outage")
    assert "Waiting: the schema registry" in group.worker.log

    group.registry.status = None

    assert site.planned() == expected_orders()
    assert "secret" not in group.worker.log
    assert not group.rig.subscriber.dead_letters


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_as_it_is_and_then_again(group, encoding):
    site = group.sites[encoding, "as-is"]
    for _ in range(2):
        site.send(*site.capture(encoding))
        assert site.planned() == expected_orders()
    assert not group.rig.subscriber.dead_letters


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_lines_wait_for_their_headers_and_are_counted(group, encoding):
    site = group.sites[encoding, "lines-first"]
    records = site.capture(encoding)

    site.send(*(record for record in records if record.topic.endswith("line")))

    # Lines 1 to 18 and 116 were made, and 2, 12, 13 and 16 were deleted.
    assert site.joined().number("waiting_rows") == 15
    assert f'retakt_waiting_rows{{plant="{site.id}"}} 15' in group.worker.get("/metrics")[1]
    site.send(*(record for record in records if record.topic.endswith("sale")))
    assert site.planned() == expected_orders()
    assert site.joined().number("waiting_rows") == 0


def test_with_a_worker_killed_midway(group):
    """Once with joined rows that it has not stored, and once with rows that it has not acked."""
    rig, sites = group.rig, {encoding: group.sites[encoding, "killed"] for encoding in ENCODINGS}
    for half, (when, step) in enumerate([("before", "join-4-commit"), ("after", "ingest-2-store")]):
        rig.hooks.arm(when, step, "kill")
        for encoding, site in sites.items():
            records = lines_first(site.capture(encoding))
            site.send(*(records[25:] if half else records[:25]))
        assert group.worker.process.wait(60) == -signal.SIGKILL
        group.start()

    for site in sites.values():
        assert site.planned() == expected_orders()
        assert site.settled()["epoch"] == 1
    assert not rig.subscriber.dead_letters
