"""The faults that other tests rely on must really happen."""

import asyncio
import contextlib
from dataclasses import replace

import pytest

from retakt_worker.stream.kafka_connection import KafkaUnreachable
from tests.servers.clients import Producer
from tests.servers.waiting import wait_until


def test_the_proxy_cuts_off_a_client_that_already_knows_the_broker(
    kafka, kafka_proxy, producer, subscriber
):
    behind = replace(kafka, hosts=kafka_proxy.hosts)
    topic = kafka.topics.dead_letter
    with contextlib.closing(Producer(behind, request_timeout_ms=1000)) as cut_off:
        cut_off.send_records([{"topic": topic, "value": b"before"}])
        kafka_proxy.cut()
        with pytest.raises(Exception, match=r"NodeNotReady|TimedOut|Connection"):
            cut_off.send_records([{"topic": topic, "value": b"during"}])
        producer.send_records([{"topic": topic, "value": b"direct"}])
        kafka_proxy.restore()
        cut_off.send_records([{"topic": topic, "value": b"after"}])

    wait_until(lambda: len(subscriber.dead_letters) >= 3)
    assert [record.value for record in subscriber.dead_letters] == [b"before", b"direct", b"after"]

    kafka_proxy.freeze()
    with pytest.raises(KafkaUnreachable, match="did not answer"):
        asyncio.run(behind.probe(timeout=0.3))
