import contextlib

import pytest

from retakt_worker.stream.registry_connection import RegistrySettings
from tests.captures import ENCODINGS, avro_schemas, capture, expected_orders, lines_first
from tests.servers.schema_registry import Registry
from tests.unit.planning.sources.follower import Follower


@pytest.mark.parametrize("arrange", [list, lines_first])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_capture_gives_the_open_orders_and_sent_again_changes_nothing(encoding, arrange):
    records = arrange(capture(encoding))
    with contextlib.closing(Registry(avro_schemas())) as registry:
        plant = Follower(registry=RegistrySettings(registry.url))
        plant.read(*records)
    assert (plant.open_orders, plant.faults) == (expected_orders(), [])
    assert plant.read(*(record._replace(offset=record.offset + 100) for record in records)) == []
