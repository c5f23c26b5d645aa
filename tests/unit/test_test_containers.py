"""What the tests ask of Docker, checked against a stand-in for machines that have no engine."""

from unittest import mock

import pytest
from docker.utils import convert_port_bindings
from testcontainers.core import container as library

from tests.servers import containers


class Asked(Exception):
    pass


@pytest.mark.parametrize(
    ("server", "port"),
    [(containers.kafka_container, "9093/tcp"), (containers.redis_container, "6379/tcp")],
)
def test_a_container_is_published_on_loopback_only(server, port, monkeypatch):
    engine = mock.Mock(**{"create.side_effect": Asked})
    monkeypatch.setattr(library, "DockerClient", lambda **_: engine)
    monkeypatch.setattr(library, "Reaper", mock.Mock())

    with pytest.raises(Asked), server():
        pass

    bindings = convert_port_bindings(engine.create.call_args.kwargs["ports"])
    assert {name: [each["HostIp"] for each in to] for name, to in bindings.items()} == {
        port: ["127.0.0.1"]
    }
