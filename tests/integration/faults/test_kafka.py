"""Kafka is down, restarts, or delivers what it should not."""

import json
from dataclasses import replace

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import NewTopic

from tests.integration.worker.rig import event, open_rig, order, runs
from tests.servers import clients
from tests.servers.background import run
from tests.servers.waiting import wait_until


def test_a_worker_waits_for_kafka_at_its_start_and_while_its_outbox_is_full(rig, proxy):
    proxy.cut()
    worker = rig.worker(kafka=replace(rig.kafka, hosts=proxy.hosts), wait=False)
    worker.wait_until(lambda: "is unreachable: nothing listens" in worker.log, timeout=120)
    assert (worker.get("/healthz")[0], worker.get("/readyz")[0]) == (200, 503)
    rig.hooks.arm("before", "publish-2-send", "hold")
    rig.send(order("A"))
    proxy.restore()
    rig.hooks.wait()

    proxy.cut()
    rig.hooks.release()
    rig.send(order("B"))

    wait_until(lambda: 'retakt_dependency_up{name="kafka"} 0' in worker.get("/metrics")[1])
    status = rig.retakt.status(rig.files["shop"])
    assert (status["state"], status["outbox"], status["pending"]) == ("publishing", 2, 1)
    assert worker.get("/readyz")[0] == 200  # It has started, and readers need only Redis.
    proxy.restore()
    assert rig.faults() == []
    assert rig.status().epoch == 1

    proxy.freeze()
    assert worker.stop(grace=20) == 0


def test_a_broker_that_is_killed_and_restarted_loses_no_order(kafka_server):
    with open_rig(kafka_server.hosts, delete_topics=False) as rig:
        worker = rig.worker()
        rig.hooks.arm("after", "publish-2-send", "hold")
        rig.send(order("A"))
        rig.hooks.wait()

        kafka_server.kill()
        rig.hooks.release()
        kafka_server.start()

        rig.producer = clients.Producer(rig.kafka, request_timeout_ms=120_000)
        rig.send(order("B"))
        rig.send_garbage()
        rig.producer.close()
        assert rig.faults() == []
        assert rig.status().epoch == 1
        worker.wait_ready()


def test_an_aborted_transaction_is_no_order_and_a_replaced_topic_is_read_from_its_start(rig):
    topic = rig.kafka.topics.created
    place = {"topic": topic, "partition": 0}

    async def transact(name, commit):
        options = rig.kafka.client_kwargs() | {"transactional_id": rig.kafka.group}
        async with AIOKafkaProducer(**options) as producer:
            await producer.begin_transaction()
            await producer.send_and_wait(**place, value=json.dumps(order(name)).encode())
            await (producer.commit_transaction() if commit else producer.abort_transaction())

    rig.worker()
    run(transact("committed", True), timeout=120)
    run(transact("aborted", False), timeout=120)
    rig.send_records([place | {"value": json.dumps(order("plain")).encode()}])
    assert set(runs(rig.settled())) == {"committed", "plain"}

    clients.administer(rig.kafka, lambda admin: admin.delete_topics([topic]))
    again = [NewTopic(topic, 3, 1)]
    wait_until(lambda: clients.administer(rig.kafka, lambda a: a.create_topics(again)))
    wait_until(lambda: topic in clients.list_topics(rig.kafka))
    rig.send_records([place | {"value": json.dumps(order("anew")).encode()}])
    rig.subscriber.wait_for_schedule(lambda data: set(runs(data)) == {"committed", "plain", "anew"})


def test_offsets_reset_to_the_beginning_change_nothing(rig):
    worker = rig.worker()
    rig.send(order("finished", due=1), order("cancelled"), order("raised"))
    rig.stored()
    rig.clock(2)
    rig.send(
        event("cancelled", order_id="cancelled", version=2),
        event("modified", order_id="raised", version=2, quantity=20),
    )
    revision = rig.settled()["revision"]
    worker.stop()

    async def reset():
        partitions = [TopicPartition(t, n) for t in rig.kafka.topics.inputs for n in range(3)]
        options = {"group_id": rig.kafka.group, "enable_auto_commit": False}
        async with AIOKafkaConsumer(**rig.kafka.client_kwargs(), **options) as consumer:
            consumer.assign(partitions)
            await consumer.commit(dict.fromkeys(partitions, 0))

    run(reset())
    worker = rig.worker()

    def read_again():
        lines = worker.get("/metrics")[1].splitlines()
        return any(float(n.split()[1]) >= 5 for n in lines if n.startswith("retakt_events_total"))

    wait_until(read_again, "the events to be read again")
    assert rig.faults() == []
    assert (rig.status().epoch, rig.status().revision) == (1, revision)
