"""Redis over TLS with a password, as a cluster, and behind Sentinel."""

import asyncio
import shutil
from dataclasses import replace
from urllib.parse import urlsplit

import pytest

from retakt_worker.demo.processes import LOOPBACK
from retakt_worker.store.redis_connection import REDIS_ERRORS, RedisSettings
from tests.integration.connections import tiny
from tests.servers.certificates import Certificates, be_strict
from tests.servers.ports import reserve_port
from tests.servers.redis_topologies import Failover, tls_server
from tests.servers.waiting import wait_until

PASSWORD = "redis s3cret@/:"


@pytest.fixture
def certificates(tmp_path, monkeypatch):
    be_strict(monkeypatch)
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server: the embedded Valkey is built without TLS")
    return Certificates(tmp_path)


@pytest.fixture
def over_tls(processes, certificates):
    _, port = tls_server(
        processes, certificates, PASSWORD, "user planner on >acl-s3cret ~* &* +@all"
    )
    return RedisSettings(
        f"rediss://{LOOPBACK}:{port}/3",
        password=PASSWORD,
        ca_file=certificates.ca,
        cert_file=certificates.client,
        key_file=certificates.client_key,
    )


def refusal(settings):
    async def ask():
        client = settings.client()
        try:
            for key in "abc":  # one for each shard of a cluster
                await client.get(key)
        except REDIS_ERRORS as error:
            return settings.explain(error)
        finally:
            await client.aclose()

    return asyncio.run(ask())


def test_a_plant_is_planned_over_tls_with_a_password_from_a_file(
    over_tls, retakt, producer, subscriber, tmp_path
):
    (tmp_path / "password").write_text(f"{PASSWORD}\n")
    from_file = {
        "redis": replace(over_tls, password=None),
        "env": {"RETAKT_REDIS_PASSWORD_FILE": str(tmp_path / "password")},
    }
    plant = tiny.plant_file(tmp_path)
    worker = retakt.worker(plant, "--log-level", "debug", **from_file)
    producer.send([tiny.order("A")])

    subscriber.wait_for_schedule(tiny.holding("A"))
    assert retakt.status(plant, **from_file)["revision"] == 1
    assert "s3cret" not in worker.log


@pytest.mark.parametrize("command", ["worker", "status"])
def test_a_wrong_password_ends_a_command_and_is_not_shown(command, over_tls, retakt):
    wrong = replace(over_tls, url=over_tls.url.replace("//", "//:wrong-s3cret@"), password=None)

    result = retakt.run(command, tiny.PLANT, redis=wrong, check=False, timeout=60)

    assert result.returncode == 1
    assert f"Redis at {over_tls} refused the user name or password" in result.stderr
    assert "s3cret" not in result.stdout + result.stderr
    assert "Traceback" not in result.stderr


def test_each_way_of_being_turned_away_names_its_cause(over_tls):
    assert refusal(over_tls) is None
    assert refusal(replace(over_tls, username="planner", password="acl-s3cret")) is None
    assert "wants a password" in refusal(replace(over_tls, password=None))
    assert "refused the user name" in refusal(replace(over_tls, username="planner"))
    assert "not trusted" in refusal(replace(over_tls, ca_file=None))
    by_name = over_tls.url.replace(LOOPBACK, "localhost")
    assert "not trusted" in refusal(replace(over_tls, url=by_name))
    assert "client certificate" in refusal(replace(over_tls, cert_file=None, key_file=None))
    assert "TLS" in refusal(RedisSettings(over_tls.url.replace("rediss", "redis")))


def test_a_cluster_and_a_sentinel_are_reached_over_tls(processes, certificates, over_tls):
    lines = "cluster-enabled yes", "tls-cluster yes", f"cluster-port {reserve_port()}"
    node, port = tls_server(processes, certificates, PASSWORD, *lines)
    node.client.execute_command("CLUSTER", "ADDSLOTSRANGE", 0, 16383)
    cluster = replace(over_tls, url=f"rediss+cluster://{LOOPBACK}:{port}")

    master = urlsplit(over_tls.url).port
    lines = "tls-replication yes", f"sentinel monitor plans {LOOPBACK} {master} 1"
    lines += (f'sentinel auth-pass plans "{PASSWORD}"',)
    _, port = tls_server(processes, certificates, "sentinel-s3cret", *lines, sentinel=True)
    url = f"rediss+sentinel://{LOOPBACK}:{port}/plans"
    sentinel = replace(over_tls, url=url, sentinel_password="sentinel-s3cret")

    for settings in (cluster, sentinel):
        wait_until(lambda settings=settings: refusal(settings) is None, str(settings), 30)
        assert "not trusted" in refusal(replace(settings, ca_file=None))


def test_an_order_that_a_failover_loses_is_read_again_from_kafka(
    real_kafka, processes, retakt, producer, subscriber, tmp_path
):
    servers = Failover(processes, "data-s3cret", "sentinel-s3cret", down_after_ms=2000)
    settings = RedisSettings(
        servers.url, password="data-s3cret", sentinel_password="sentinel-s3cret"
    )
    assert "RETAKT_REDIS_SENTINEL_PASSWORD" in refusal(replace(settings, sentinel_password="x"))
    retakt.worker(tiny.plant_file(tmp_path), "--lease-seconds", 3, redis=settings)
    producer.send([tiny.order("A")])
    subscriber.wait_for_schedule(tiny.holding("A"))

    servers.lag()
    producer.send([tiny.order("B")])
    lost = subscriber.wait_for_schedule(tiny.holding("A", "B"))
    (old := servers.master).kill()
    producer.send([tiny.order("C")])

    recovered = subscriber.wait_for_schedule(tiny.holding("A", "B", "C"))
    assert servers.master is not old
    assert recovered["epoch"] > lost["epoch"]
