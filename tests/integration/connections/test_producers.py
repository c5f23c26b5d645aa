"""Input as other people's producers write it."""

import json
import subprocess
from dataclasses import replace

import confluent_kafka
import pytest
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from tests.integration.connections import tiny
from tests.servers import clients
from tests.servers.apache_kafka import java
from tests.servers.waiting import wait_until

CODECS = ["gzip", "snappy", "lz4", "zstd"]
CREATED = "retakt.order.created.v1"
CANCELLED = "retakt.order.cancelled.v1"
CONSOLE = "org.apache.kafka.tools.ConsoleProducer"
pytestmark = pytest.mark.usefixtures("real_kafka")


def bare(order_id, **fields):
    return json.dumps(tiny.order(order_id)["data"] | fields)


@pytest.fixture
def bulky(kafka):
    """Orders that the broker takes only compressed, since a producer may silently not compress."""
    topic = ConfigResource(
        ConfigResourceType.TOPIC, kafka.topics.created, {"max.message.bytes": "20000"}
    )
    clients.administer(kafka, lambda admin: admin.alter_configs([topic]))

    def refused():
        # Should the broker take it before the limit holds, it changes no order.
        filler = {"type": CANCELLED, "data": {"order_id": "none", "note": "rush " * 20_000}}
        return any(deliver(kafka, [(json.dumps(filler), {})]))

    wait_until(refused, "the limit on a batch")
    return lambda order_id: bare(order_id, note="rush " * 20_000)


def deliver(kafka, records, **settings):
    """Each record's error, or None."""
    producer = confluent_kafka.Producer({"bootstrap.servers": kafka.hosts, **settings})
    errors = []
    for value, headers in records:
        producer.produce(
            kafka.topics.created, value, headers=headers, on_delivery=lambda e, _: errors.append(e)
        )
    assert producer.flush(60) == 0
    return errors


def test_orders_from_librdkafka_in_every_codec_and_framing_are_planned(
    retakt, kafka, bulky, subscriber, tmp_path
):
    connect_schema = {"type": "string", "optional": False}
    forms = {
        "structured": (json.dumps(tiny.order("structured")), {}),
        "binary": (bare("binary"), {"ce_specversion": "1.0", "ce_type": CREATED, "ce_id": "1"}),
        "registry": (b"\0" + (100_001).to_bytes(4) + bare("registry").encode(), {}),
        "outbox": (json.dumps(bare("outbox")), {"id": "406c07f3-26f0-4eea-a50c-109940064b8f"}),
        "typed": (json.dumps(bare("typed")), {"id": "1", "eventType": CREATED}),
        "schema": (json.dumps({"schema": connect_schema, "payload": bare("schema")}), {}),
    }
    assert not any(deliver(kafka, forms.values(), **{"enable.idempotence": True}))
    for codec in CODECS:
        assert deliver(kafka, [(bulky(codec), {})], **{"compression.type": codec}) == [None]

    retakt.worker(tiny.plant_file(tmp_path))

    subscriber.wait_for_schedule(tiny.holding(*forms, *CODECS))
    assert subscriber.dead_letters == []


def test_orders_from_the_java_console_producer_in_every_codec_are_planned(
    kafka_jars, retakt, kafka, bulky, subscriber, tmp_path
):
    for codec in CODECS:
        arguments = ["--bootstrap-server", kafka.hosts, "--topic", kafka.topics.created]
        subprocess.run(
            java(CONSOLE, *arguments, "--compression-codec", codec),
            input=f"{bulky(codec)}\n".encode(),
            check=True,
            timeout=120,
        )

    retakt.worker(tiny.plant_file(tmp_path))

    subscriber.wait_for_schedule(tiny.holding(*CODECS))
    assert subscriber.dead_letters == []


def test_all_input_types_may_share_one_topic(retakt, kafka, producer, subscriber, tmp_path):
    one = kafka.topics.created
    shared = replace(kafka, topics=replace(kafka.topics, modified=one, cancelled=one, plant=one))
    cancel = tiny.order("B") | {"type": CANCELLED, "data": {"order_id": "B"}}
    values = [*map(json.dumps, [tiny.order("B"), cancel, tiny.order("A")]), bare("untyped")]
    producer.send_records({"topic": one, "value": v.encode(), "partition": 0} for v in values)

    retakt.worker(tiny.plant_file(tmp_path), kafka=shared)

    subscriber.wait_for_schedule(tiny.holding("A"))
    [letter] = wait_until(lambda: subscriber.dead_letters, "a dead letter")
    assert letter.value.decode() == bare("untyped")


def test_missing_topics_are_named_when_they_may_not_be_created(retakt, kafka):
    topics = replace(kafka.topics, plant=f"{kafka.group}.p", inventory=f"{kafka.group}.i")
    forbidden = replace(kafka, topics=topics, create_topics=False)

    result = retakt.run("worker", tiny.PLANT, kafka=forbidden, check=False, timeout=60)

    assert result.returncode == 1
    assert topics.plant in result.stderr
    assert topics.inventory in result.stderr
    assert topics.created not in result.stderr
    assert not {topics.plant, topics.inventory} & set(clients.list_topics(kafka))
