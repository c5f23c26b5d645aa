"""Connection options and variables, up to the point of connecting."""

import click
import pytest
from click.testing import CliRunner

from retakt_worker.cli.connections import child_environment, kafka_options, redis_options
from retakt_worker.errors import UserError
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.kafka_connection import KafkaSettings, Topics
from tests.servers.certificates import KEY_PASSWORD, Certificates


def parse(*arguments, required=False, **variables):
    @click.command()
    @kafka_options(required=required)
    @redis_options(required=required)
    def command(kafka, redis):
        return kafka, redis

    options = {"env": variables, "standalone_mode": False, "catch_exceptions": False}
    return CliRunner().invoke(command, arguments, **options).return_value


def test_no_server_is_assumed():
    assert parse() == (None, None)
    with pytest.raises(click.MissingParameter):
        parse(required=True)


def test_an_option_wins_over_its_variable():
    kafka, _ = parse("--kafka", "a", "--kafka-tls", RETAKT_KAFKA="b", RETAKT_TOPIC_DEAD_LETTER="d")
    assert kafka == KafkaSettings("a", tls=True, topics=Topics(dead_letter="d"))


def test_a_child_process_gets_the_same_settings(tmp_path):
    files = Certificates(tmp_path)
    tls = {"ca_file": files.ca, "cert_file": files.client, "key_file": files.client_key}
    login = {"username": "planner", "password": "s3cret"}
    kafka = KafkaSettings(
        "a:1,b:2",
        **tls | {"key_file": files.encrypted_client_key, "key_password": KEY_PASSWORD},
        **login,
        sasl_mechanism="SCRAM-SHA-512",
        group="g",
        create_topics=False,
        topics=Topics(*"iiiisnd"),
    )
    redis = RedisSettings("rediss+sentinel://a,b/m/2", **tls, **login, sentinel_password="s3cret2")

    assert parse(**child_environment(kafka, redis)) == (kafka, redis)
    assert "s3cret" not in f"{kafka} {kafka!r} {redis} {redis!r} {kafka.faust_kwargs()}"


def test_brokers_are_listed_as_people_type_them():
    assert KafkaSettings("a, b:19092,[::1]:1,").servers == ["a:9092", "b:19092", "[::1]:1"]


@pytest.mark.parametrize(
    ("url", "shown", "password"),
    [
        ("redis://host", "redis://host:6379", None),
        ("rediss://me:p%40ss@host:1/2", "rediss://host:1/2", "p@ss"),
        ("redis://:p@s/s:?#@host/", "redis://host:6379/", "p@s/s:?#"),
        ("redis+sentinel://:pass@a,b:2/main/1", "redis+sentinel://a:26379,b:2/main/1", "pass"),
    ],
)
def test_a_redis_url_is_shown_without_its_password(url, shown, password):
    settings = RedisSettings(url)
    assert str(settings) == shown
    assert settings.client().get_connection_kwargs()["password"] == password


@pytest.mark.parametrize(
    ("arguments", "variables", "cause"),
    [
        (["--redis", "redis://:s3cret@host"], {}, "set RETAKT_REDIS_PASSWORD"),
        (["--redis", "redis://host?password=s3cret"], {}, "takes no .options"),
        (["--redis", "redis://me:s3cret"], {}, "address 1 is not HOST"),
        (["--redis", "host:6379"], {}, "must be redis://"),
        (["--redis", "redis://a,b"], {}, "must be redis://"),
        (["--redis", "redis+sentinel://a"], {}, "SERVICE"),
        (["--redis", "redis+cluster://a/1"], {}, "must be redis://"),
        (["--redis", "redis://a", "--redis-ca-file", "ca.pem"], {}, "use rediss"),
        (["--redis", "rediss://a", "--redis-ca-file", "no.pem"], {}, "cannot read no.pem"),
        (["--redis", "redis://a"], {"RETAKT_REDIS_PASSWORD_FILE": "s3cret"}, "cannot read"),
        (["--kafka", "a,me:s3cret@b"], {}, "address 2 is not HOST"),
        (["--topic-plant", "p"], {}, "--topic-plant needs --kafka"),
        (["--redis-username", "me"], {}, "--redis-username needs --redis"),
        (["--kafka", "a:70000"], {}, "address 1 is not HOST"),
        (["--kafka", "a"], {"RETAKT_KAFKA_PASSWORD": "s3cret"}, "needs --kafka-sasl-mechanism"),
        (["--kafka", "a", "--kafka-ca-file", __file__], {}, "holds no PEM certificate"),
        (["--kafka", "a", "--kafka-cert-file", __file__], {}, "cannot load the client cert"),
        (["--kafka", "a", "--kafka-key-file", __file__], {}, "needs --kafka-cert-file"),
        (["--kafka", "a", "--topic-plant", "a b"], {}, "not a topic name"),
        (["--kafka", "a", "--topic-plant", "orders.dead-letter"], {}, "input and an output"),
        (
            ["--kafka", "a"],
            {"RETAKT_KAFKA_PASSWORD": "s3cret", "RETAKT_KAFKA_PASSWORD_FILE": __file__},
            "not both",
        ),
    ],
)
def test_a_wrong_setting_is_refused_with_its_cause_and_no_secret(arguments, variables, cause):
    with pytest.raises(UserError, match=f"(?i){cause}") as refusal:
        parse(*arguments, **variables)
    assert "s3cret" not in str(refusal.value)


def test_only_a_topic_of_one_type_implies_it():
    topics = Topics(created="orders", modified="orders")
    assert topics.inputs == ("orders", "orders.cancelled", "plant.events")
    assert [topics.implied_type(name) for name in topics.inputs] == [
        None,
        "retakt.order.cancelled.v1",
        None,
    ]
    assert topics.for_type("retakt.order.modified.v1") == "orders"
    assert topics.for_type("retakt.capacity.changed.v1") == "plant.events"
