"""The options and `RETAKT_*` variables that say how to reach Kafka, Redis and a registry."""

import functools
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from retakt_worker.errors import UserError
from retakt_worker.store.redis_connection import RedisSettings
from retakt_worker.stream.kafka_connection import SASL_MECHANISMS, KafkaSettings, Topics
from retakt_worker.stream.registry_connection import RegistrySettings

Command = Callable[..., Any]
_FILE = click.Path(path_type=Path)


@dataclass(frozen=True)
class _Option:
    field: str  # of the settings class
    flag: str
    help: str
    type: Any = str
    metavar: str | None = None

    @property
    def name(self) -> str:
        return self.flag.replace("-", "_")

    @property
    def variable(self) -> str:
        return f"RETAKT_{self.name.upper()}"

    def add_to(self, function: Command, required: bool = False) -> Command:
        flags = f"--{self.flag}/--no-{self.flag}" if self.type is bool else f"--{self.flag}"
        # Without an explicit None, click would give a flag the value False.
        kind = {"default": None} if self.type is bool else {"type": self.type}
        return click.option(
            flags,
            self.name,
            envvar=self.variable,
            show_envvar=required,
            required=required,
            metavar=self.metavar,
            help=self.help,
            **kind,
        )(function)


def _tls_options(server: str) -> list[_Option]:
    return [
        _Option("ca_file", f"{server}-ca-file", "Trust this CA (PEM), not the system's.", _FILE),
        _Option("cert_file", f"{server}-cert-file", "Client certificate (PEM).", _FILE),
        _Option("key_file", f"{server}-key-file", "Its key, if in another file.", _FILE),
    ]


_KAFKA = [
    _Option(
        "hosts",
        "kafka",
        "Kafka brokers: HOST:PORT[,...]. Each --kafka-* and --topic-* option is also a "
        "variable, as RETAKT_KAFKA_CA_FILE is for --kafka-ca-file.",
        metavar="HOSTS",
    ),
    _Option("tls", "kafka-tls", "Use TLS. Any certificate option implies it.", bool),
    *_tls_options("kafka"),
    _Option(
        "sasl_mechanism",
        "kafka-sasl-mechanism",
        f"One of {', '.join(SASL_MECHANISMS)}.",
        click.Choice(SASL_MECHANISMS, case_sensitive=False),
        metavar="NAME",
    ),
    _Option(
        "username",
        "kafka-username",
        "SASL user. The password comes from RETAKT_KAFKA_PASSWORD or RETAKT_KAFKA_PASSWORD_FILE.",
        metavar="NAME",
    ),
    _Option("group", "kafka-group", "The workers' consumer group (retakt).", metavar="NAME"),
    _Option("create_topics", "kafka-create-topics", "Create missing topics (yes).", bool),
]
_TOPICS = [
    *(
        _Option(role, f"topic-{role.replace('_', '-')}", f"Default: {name}", metavar="NAME")
        for role, name in asdict(Topics()).items()
        if name
    ),
    _Option("dispatch", "topic-dispatch", "Flat dispatch rows. Default: none", metavar="NAME"),
]
_REDIS = [
    _Option(
        "url",
        "redis",
        "redis://HOST:PORT/DB, redis+sentinel://HOSTS/SERVICE or redis+cluster://HOSTS; rediss "
        "for TLS. The password comes from RETAKT_REDIS_PASSWORD or RETAKT_REDIS_PASSWORD_FILE. "
        "Each --redis-* option is also a variable.",
        metavar="URL",
    ),
    _Option("username", "redis-username", "ACL user.", metavar="NAME"),
    *_tls_options("redis"),
]
_REGISTRY = [
    _Option(
        "url",
        "schema-registry",
        "A Confluent-compatible registry, for records in Avro. Each --schema-registry-* option is "
        "also a variable.",
        metavar="URL",
    ),
    _Option(
        "username",
        "schema-registry-username",
        "The password comes from RETAKT_SCHEMA_REGISTRY_PASSWORD or "
        "RETAKT_SCHEMA_REGISTRY_PASSWORD_FILE.",
        metavar="NAME",
    ),
    *_tls_options("schema-registry"),
]
# Secrets have no option, since any user of a machine can read a command line.
_KAFKA_SECRETS = {"password": "RETAKT_KAFKA_PASSWORD", "key_password": "RETAKT_KAFKA_KEY_PASSWORD"}
_REDIS_SECRETS = {
    "password": "RETAKT_REDIS_PASSWORD",
    "sentinel_password": "RETAKT_REDIS_SENTINEL_PASSWORD",
}
_REGISTRY_SECRETS = {
    "password": "RETAKT_SCHEMA_REGISTRY_PASSWORD",
    "key_password": "RETAKT_SCHEMA_REGISTRY_KEY_PASSWORD",
}


def kafka_options(*, required: bool = True) -> Callable[[Command], Command]:
    """Give a command `kafka: KafkaSettings`, which is None if it is optional and not named."""

    def build(arguments: dict[str, Any]) -> KafkaSettings | None:
        given, topics = _take(_KAFKA, arguments), _take(_TOPICS, arguments)
        return _kafka(given, topics, strays=_KAFKA + _TOPICS)

    return _decorator("kafka", _KAFKA + _TOPICS, build, required)


def kafka_or_topics_options() -> Callable[[Command], Command]:
    """For a command that can start a broker: without --kafka, `kafka` is the `Topics` alone."""

    def build(arguments: dict[str, Any]) -> KafkaSettings | Topics:
        given, topics = _take(_KAFKA, arguments), _take(_TOPICS, arguments)
        return _kafka(given, topics, strays=_KAFKA) or Topics(**topics)

    return _decorator("kafka", _KAFKA + _TOPICS, build, required=False)


def _kafka(
    given: dict[str, Any], topics: dict[str, Any], strays: list[_Option]
) -> KafkaSettings | None:
    if "hosts" not in given:
        _refuse_strays(strays)
        return None
    return KafkaSettings(**given, **_secrets(_KAFKA_SECRETS), topics=Topics(**topics))


def redis_options(*, required: bool = True) -> Callable[[Command], Command]:
    """Give a command `redis: RedisSettings`, which is None if it is optional and not named."""
    build = functools.partial(_url_settings, RedisSettings, _REDIS, _REDIS_SECRETS)
    return _decorator("redis", _REDIS, build, required)


def registry_options(command: Command) -> Command:
    """Give a command `registry: RegistrySettings`, which is None if it is not named."""
    build = functools.partial(_url_settings, RegistrySettings, _REGISTRY, _REGISTRY_SECRETS)
    return _decorator("registry", _REGISTRY, build, required=False)(command)


def _url_settings(
    kind: type[RedisSettings | RegistrySettings],
    options: list[_Option],
    secrets: dict[str, str],
    arguments: dict[str, Any],
) -> RedisSettings | RegistrySettings | None:
    """Of a server whose first option is its URL."""
    given = _take(options, arguments)
    if "url" not in given:
        _refuse_strays(options)
        return None
    settings = kind(**given, **_secrets(secrets))
    if settings.password_in_url:
        _refuse_typed_password(options[0])
    return settings


def read_secret(variable: str) -> str | None:
    """The variable's value, or the content of the file that `variable`_FILE names."""
    value, path = os.environ.get(variable), os.environ.get(f"{variable}_FILE")
    if not path:
        return value or None
    if value:
        raise UserError(f"set {variable} or {variable}_FILE, not both")
    # The path is not quoted: by mistake it may be the secret itself.
    try:
        value = Path(path).read_text(encoding="utf-8-sig").rstrip("\r\n")
    except OSError as error:
        raise UserError(f"{variable}_FILE: cannot read the file: {error.strerror}") from None
    except UnicodeError:
        raise UserError(f"{variable}_FILE: the file is not UTF-8 text") from None
    if not value:
        raise UserError(f"{variable}_FILE: the file is empty")
    return value


def child_environment(kafka: KafkaSettings | None, redis: RedisSettings | None) -> dict[str, str]:
    """Our environment, changed so that a `retakt` child has these connections and no others."""
    ours = ("RETAKT_KAFKA", "RETAKT_TOPIC_", "RETAKT_REDIS")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
    for settings, options, secrets in [
        (kafka, _KAFKA, _KAFKA_SECRETS),
        (kafka and kafka.topics, _TOPICS, {}),
        (redis, _REDIS, _REDIS_SECRETS),
    ]:
        variables = {option.field: option.variable for option in options} | secrets
        for field, variable in variables.items():
            if settings and (value := getattr(settings, field)) is not None:
                environment[variable] = str(value)
    return environment


def _decorator(
    argument: str, options: list[_Option], build: Callable[[dict[str, Any]], object], required: bool
) -> Callable[[Command], Command]:
    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def wrapper(*args: Any, **arguments: Any) -> Any:
            settings = build(arguments)
            return function(*args, **arguments, **{argument: settings})

        decorated: Command = wrapper
        for option in reversed(options):
            decorated = option.add_to(decorated, required and option.name == argument)
        return decorated

    return decorate


def _typed(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def _refuse_typed_password(url: _Option) -> None:
    if _typed(url.name):
        raise UserError(
            f"--{url.flag}: other users can read a command line, so it takes no password. Set "
            f"{url.variable}_PASSWORD or {url.variable}_PASSWORD_FILE, or put the whole URL in "
            f"{url.variable}"
        )


def _refuse_strays(options: list[_Option]) -> None:
    """The first option names the server. Without it, the others would do nothing."""
    for option in options:
        if _typed(option.name):
            raise UserError(f"--{option.flag} needs --{options[0].flag}")


def _take(options: list[_Option], arguments: dict[str, Any]) -> dict[str, Any]:
    values = {option.field: arguments.pop(option.name) for option in options}
    return {field: value for field, value in values.items() if value is not None}


def _secrets(variables: dict[str, str]) -> dict[str, Any]:
    return {field: read_secret(variable) for field, variable in variables.items()}
