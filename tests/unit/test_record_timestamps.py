from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from retakt_worker.stream.clients import timestamp_of


@pytest.mark.parametrize(
    ("sent", "year"), [(None, 1970), (-1, 1970), (1_798_761_600_000, 2027), (18 * 10**17, 3000)]
)
def test_any_kafka_timestamp_gives_a_time(sent, year):
    assert timestamp_of(SimpleNamespace(timestamp=sent)) == datetime(year, 1, 1, tzinfo=UTC)
