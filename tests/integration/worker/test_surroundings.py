"""What a worker finds around it: other programs' variables, and topics missing or ill set."""

import json

from retakt_worker.stream.topics import ensure_topics, topic_warnings
from tests.integration.worker.rig import order, runs
from tests.servers import clients
from tests.servers.background import run
from tests.servers.waiting import wait_until

FOREIGN = {
    "APP_VERSION": "v2.3.1",
    "APP_ENV_PREFIX": "X",
    "BROKER_COMMIT_INTERVAL": "often",
    "BROKER_URL": "amqp://127.0.0.1:1",
    "DJANGO_SETTINGS_MODULE": "shop.settings",
    "FAUST_LOOP": "gevent",
    "F_WEB_PORT": "http",
    "PROMETHEUS_MULTIPROC_DIR": "/nowhere",
    "TIMEZONE": "CET",
}


def test_a_worker_heeds_no_foreign_variable_and_warns_of_a_topics_settings(rig):
    topic = rig.kafka.topics.modified
    clients.configure(rig.kafka, topic, {"cleanup.policy": "compact"})
    worker = rig.retakt.worker(rig.plant(), env=FOREIGN)

    rig.send(order("A"))

    assert "A" in runs(rig.settled())
    assert "retakt_events_total 1.0" in worker.get("/metrics")[1]
    wait_until(lambda: f"Topic {topic} has cleanup.policy=compact" in worker.log, "the warning")
    levels = [json.loads(line)["level"] for line in worker.log.split("\n")[:-1]]
    assert (levels.count("warning"), levels.count("error")) == (1, 0)


def test_topics_are_created_as_they_are_needed_and_each_harmful_change_is_named(real_kafka, broker):
    kafka = clients.with_dispatch(clients.isolated(broker.hosts))
    topics = kafka.topics
    run(ensure_topics(kafka, topics.names))
    try:
        assert run(topic_warnings(kafka)) == []
        created = clients.settings_of(kafka, topics.created)
        assert (created["cleanup.policy"], created["retention.ms"]) == ("delete", "2592000000")
        assert clients.settings_of(kafka, topics.dispatch)["cleanup.policy"] == "compact"

        harmful = {
            topics.created: ("retention.ms", "3600000"),
            topics.plant: ("retention.bytes", "1000000000"),
            topics.schedule: ("cleanup.policy", "compact,delete"),
            topics.inventory: ("max.message.bytes", "100000"),
            topics.dispatch: ("cleanup.policy", "delete"),
        }
        for topic, setting in [*harmful.items(), (topics.modified, ("retention.ms", "-1"))]:
            clients.configure(kafka, topic, dict([setting]))

        assert {warning.partition(", so ")[0] for warning in run(topic_warnings(kafka))} == {
            f"Topic {topic} has {name}={value}" for topic, (name, value) in harmful.items()
        }
    finally:
        clients.delete_topics(kafka)
