"""Apache Kafka over TLS, with SASL PLAIN, SCRAM and client certificates."""

import asyncio
import contextlib
import socket
import ssl
from dataclasses import replace

import pytest
from confluent_kafka import admin

from retakt_worker.demo.processes import LOOPBACK, Processes
from retakt_worker.errors import UserError
from tests.integration.connections import tiny
from tests.servers import clients
from tests.servers.apache_kafka import ApacheKafka
from tests.servers.certificates import KEY_PASSWORD, Certificates, be_strict
from tests.servers.waiting import wait_until

pytestmark = pytest.mark.xdist_group("secured-kafka")
PASSWORD = "kafka-s3cret"
LOGIN = "org.apache.kafka.common.security"


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    return Certificates(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def secured(kafka_jars, certificates):
    scram = f"{LOGIN}.scram.ScramLoginModule required;"
    settings = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": certificates.server,
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": certificates.ca,
        "listener.name.mutual.ssl.client.auth": "required",
        "listener.name.sasl.sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
        "listener.name.sasl.plain.sasl.jaas.config": (
            f'{LOGIN}.plain.PlainLoginModule required user_planner="{PASSWORD}" '
            f'user_limited="{PASSWORD}";'
        ),
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS;User:planner;User:CN=client",
        "listener.name.sasl.scram-sha-256.sasl.jaas.config": scram,
        "listener.name.sasl.scram-sha-512.sasl.jaas.config": scram,
    }
    users = [f"--add-scram=SCRAM-SHA-{n}=[name=planner,password={PASSWORD}]" for n in (256, 512)]
    with Processes() as processes:
        yield ApacheKafka(processes, {"SASL": "SASL_SSL", "MUTUAL": "SSL"}, settings, users)


@pytest.fixture
def kafka(secured):
    """The plain listener, for the subscriber. The worker has to create the topics."""
    return clients.isolated(secured.hosts)


@pytest.fixture
def sasl(kafka, secured, certificates):
    return replace(
        kafka,
        hosts=f"{LOOPBACK}:{secured.ports['SASL']}",
        ca_file=certificates.ca,
        sasl_mechanism="PLAIN",
        username="planner",
        password=PASSWORD,
    )


@pytest.fixture
def mutual(kafka, secured, certificates):
    return replace(
        kafka,
        hosts=f"{LOOPBACK}:{secured.ports['MUTUAL']}",
        ca_file=certificates.ca,
        cert_file=certificates.client,
        key_file=certificates.encrypted_client_key,
        key_password=KEY_PASSWORD,
    )


@pytest.mark.parametrize("login", ["SCRAM-SHA-256", "SCRAM-SHA-512", "certificate"])
def test_an_order_is_sent_and_planned_over_tls(login, retakt, kafka, sasl, mutual, tmp_path):
    secure = mutual if login == "certificate" else replace(sasl, sasl_mechanism=login)
    plant = tiny.plant_file(tmp_path)
    worker = retakt.worker(plant, "--log-level", "debug", kafka=secure)
    sent = retakt.run("send", plant, tiny.event_file(tmp_path, tiny.order("A")), kafka=secure)

    with contextlib.closing(clients.Subscriber(kafka)) as subscriber:
        subscriber.wait_for_schedule(tiny.holding("A"))
    assert "s3cret" not in worker.log + sent.stdout + sent.stderr


def test_a_private_ca_that_strict_checks_refuse_is_trusted(mutual, certificates, monkeypatch):
    be_strict(monkeypatch)
    host, port = mutual.hosts.split(":")
    strict = ssl.create_default_context(cafile=certificates.ca)
    with (
        socket.create_connection((host, port)) as plain,
        pytest.raises(ssl.SSLCertVerificationError),
    ):
        strict.wrap_socket(plain, server_hostname=host)

    asyncio.run(replace(mutual).probe(timeout=60))


def allow(kafka, user, rights):
    """`rights` are (kind of resource, its name, operation)."""
    client = admin.AdminClient({"bootstrap.servers": kafka.hosts})
    literal, allowed = admin.ResourcePatternType.LITERAL, admin.AclPermissionType.ALLOW
    acls = [
        admin.AclBinding(kind, name, literal, f"User:{user}", "*", operation, allowed)
        for kind, name, operation in rights
    ]
    for created in client.create_acls(acls).values():
        created.result(60)


def test_a_plain_login_names_the_topics_it_may_not_create_and_needs_only_the_documented_rights(
    retakt, kafka, sasl, tmp_path
):
    limited, plant = replace(sasl, username="limited"), tiny.plant_file(tmp_path)
    topics = [*kafka.topics.inputs, *kafka.topics.outputs]

    refused = retakt.run("worker", plant, kafka=limited, check=False)

    assert refused.returncode == 1
    assert all(topic in refused.stderr for topic in topics), refused.stderr

    clients.create_topics(kafka)
    reads = [("GROUP", kafka.group, "READ"), *(("TOPIC", name, "READ") for name in topics)]
    allow(kafka, "limited", [*reads, *(("TOPIC", name, "WRITE") for name in kafka.topics.outputs)])
    wait_until(lambda: set(clients.list_topics(limited)) == set(topics), "the rights to hold")
    worker = retakt.worker(plant, "--log-level", "debug", kafka=limited)
    with (
        contextlib.closing(clients.Producer(kafka)) as producer,
        contextlib.closing(clients.Subscriber(kafka)) as subscriber,
    ):
        producer.send([tiny.order("A")])
        subscriber.wait_for_schedule(tiny.holding("A"))
    assert "s3cret" not in worker.log


@pytest.mark.parametrize("command", ["worker", "send"])
def test_a_wrong_password_ends_a_command_and_is_not_shown(command, retakt, sasl):
    events = [tiny.CASE / "events.jsonl"] if command == "send" else []
    wrong = replace(sasl, password="wrong-s3cret")

    result = retakt.run(command, tiny.PLANT, *events, kafka=wrong, check=False, timeout=60)

    assert result.returncode == 1
    assert "refused the password of user 'planner'" in result.stderr
    assert "s3cret" not in result.stdout + result.stderr
    assert "Traceback" not in result.stderr


def test_each_way_of_being_turned_away_names_its_cause(sasl, mutual, kafka, tmp_path):
    stranger = Certificates(tmp_path)
    no_sasl = {"sasl_mechanism": None, "username": None, "password": None}
    cases = [
        (replace(sasl, sasl_mechanism="SCRAM-SHA-512", password="x"), "refused the password"),
        (replace(sasl, ca_file=stranger.ca), "not trusted.*--kafka-ca-file"),
        (replace(sasl, ca_file=None, tls=True), "not trusted.*--kafka-ca-file"),
        (replace(sasl, hosts=sasl.hosts.replace(LOOPBACK, "localhost")), "Hostname mismatch"),
        (replace(sasl, **no_sasl), "SASL settings .we spoke SSL"),
        (replace(sasl, ca_file=None), "other TLS.*we spoke SASL_PLAINTEXT"),
        (replace(sasl, hosts=kafka.hosts, ca_file=None), "does not offer SASL PLAIN"),
        (replace(kafka, tls=True), "other TLS.*we spoke SSL"),
        (replace(mutual, cert_file=None, key_file=None), "client certificate"),
        (replace(mutual, cert_file=stranger.client, key_file=stranger.client_key), "client cert"),
    ]
    for settings, cause in cases:
        with pytest.raises(UserError, match=cause):
            asyncio.run(settings.probe(timeout=30))
