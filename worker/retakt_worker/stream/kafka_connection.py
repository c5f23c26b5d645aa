"""How to reach Kafka: hosts, TLS, SASL, the consumer group and the topics' names."""

import asyncio
import re
import ssl
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from retakt_worker.addresses import join_address, split_addresses
from retakt_worker.errors import UserError
from retakt_worker.tls import client_context, explain_tls

if TYPE_CHECKING:
    from faust.types.auth import CredentialsT

SASL_MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")
_TOPIC_NAME = re.compile(r"(?!\.\.?$)[A-Za-z0-9._-]{1,249}")
_IMPLIED_TYPES = {
    "created": "retakt.order.created.v1",
    "modified": "retakt.order.modified.v1",
    "cancelled": "retakt.order.cancelled.v1",
    "plant": None,  # production reports and capacity changes
}


class KafkaUnreachable(UserError):
    """No broker answered. It may come up later."""


class KafkaRefused(UserError):
    """A broker answered, but the certificates or credentials were not accepted."""


@dataclass(frozen=True)
class Topics:
    created: str = "orders.created"
    modified: str = "orders.modified"
    cancelled: str = "orders.cancelled"
    plant: str = "plant.events"
    schedule: str = "schedule.updated"
    inventory: str = "inventory.snapshot"
    dead_letter: str = "orders.dead-letter"
    dispatch: str | None = None
    """Of the flat dispatch rows, which are sent only if it is named."""

    def __post_init__(self) -> None:
        for name in self.names:
            if not _TOPIC_NAME.fullmatch(name):
                raise UserError(
                    f"{name!r} is not a topic name: use 1 to 249 letters, digits, '.', '_' or '-'"
                )
        for name in self.outputs:
            if name in self.inputs:
                raise UserError(f"topic {name} cannot be both an input and an output")
        if self.dead_letter in (self.schedule, self.inventory):
            raise UserError(f"topic {self.dead_letter} cannot hold both dead letters and plans")
        if self.dispatch in (*self.inputs, *self.outputs):
            raise UserError(f"topic {self.dispatch} cannot hold anything beside the dispatch rows")

    @property
    def names(self) -> tuple[str, ...]:
        return *self.inputs, *self.outputs, *(() if self.dispatch is None else [self.dispatch])

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.created, self.modified, self.cancelled, self.plant)))

    @property
    def outputs(self) -> tuple[str, ...]:
        """Those that every worker writes."""
        return tuple(dict.fromkeys((self.schedule, self.inventory, self.dead_letter)))

    def under(self, prefix: str) -> "Topics":
        """The same topics, named "prefix.name"."""
        named = {role: name for role, name in vars(self).items() if isinstance(name, str)}
        renamed: dict[str, Any] = {role: f"{prefix}.{name}" for role, name in named.items()}
        return replace(self, **renamed)

    def implied_type(self, topic: str) -> str | None:
        """The type of a bare `data` object on `topic`, or None if it carries several types."""
        types = [kind for role, kind in _IMPLIED_TYPES.items() if getattr(self, role) == topic]
        return types[0] if len(types) == 1 else None

    def for_type(self, event_type: str) -> str:
        """The topic on which an input event of this CloudEvents type is sent."""
        roles = {kind: role for role, kind in _IMPLIED_TYPES.items()}
        topic: str = getattr(self, roles.get(event_type, "plant"))
        return topic


@dataclass(frozen=True)
class KafkaSettings:
    hosts: str
    tls: bool = False
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    key_password: str | None = field(default=None, repr=False)
    sasl_mechanism: str | None = None
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    group: str = "retakt"
    create_topics: bool = True
    topics: Topics = Topics()

    def __post_init__(self) -> None:
        _ = self._addresses, self._ssl_context  # refuse bad hosts and files before connecting
        sasl = {
            "--kafka-sasl-mechanism": self.sasl_mechanism,
            "--kafka-username": self.username,
            "RETAKT_KAFKA_PASSWORD or RETAKT_KAFKA_PASSWORD_FILE": self.password,
        }
        missing = [name for name, value in sasl.items() if not value]
        if 0 < len(missing) < len(sasl):
            raise UserError(f"Kafka: SASL also needs {', and '.join(missing)}")
        if not self.group.strip():
            raise UserError("Kafka: the consumer group needs a name")

    def __str__(self) -> str:
        return ",".join(self.servers)

    @cached_property
    def _addresses(self) -> list[tuple[str, int]]:
        return split_addresses(self.hosts, default_port=9092, server="Kafka")

    @cached_property
    def _ssl_context(self) -> ssl.SSLContext | None:
        if not (self.tls or self.ca_file or self.cert_file or self.key_file):
            return None
        return client_context(
            "Kafka", self.ca_file, self.cert_file, self.key_file, self.key_password
        )

    @property
    def servers(self) -> list[str]:
        return [join_address(*address) for address in self._addresses]

    def client_kwargs(self) -> dict[str, Any]:
        """Arguments for aiokafka's producer, consumer and admin client."""
        return {"bootstrap_servers": self.servers, "client_id": "retakt", **self._security()}

    def faust_kwargs(self) -> dict[str, Any]:
        """Arguments for `faust.App`. Its `id` is the consumer group."""
        return {
            "id": self.group,
            "broker": [f"kafka://{server}" for server in self.servers],
            "broker_client_id": "retakt",
            "broker_credentials": self._faust_credentials(),
        }

    async def probe(self, timeout: float = 10) -> None:
        """Return if any host accepts us, else raise the cause, which aiokafka would only log."""
        errors: list[UserError] = []
        attempts = [asyncio.create_task(self._try(*where, timeout)) for where in self._addresses]
        try:
            for attempt in asyncio.as_completed(attempts):
                if (error := await attempt) is None:
                    return
                errors.append(error)
        finally:
            for task in attempts:
                task.cancel()
        raise next((error for error in errors if isinstance(error, KafkaRefused)), errors[0])

    async def _try(self, host: str, port: int, timeout: float) -> UserError | None:
        from aiokafka import errors
        from aiokafka.conn import create_conn
        from aiokafka.protocol.metadata import MetadataRequest

        where = f"Kafka at {join_address(host, port)}"
        try:
            async with asyncio.timeout(timeout):
                connection = await create_conn(host, port, client_id="retakt", **self._security())
                try:
                    await connection.send(MetadataRequest([]))
                finally:
                    connection.close()
        except errors.SaslAuthenticationFailed:
            return KafkaRefused(f"{where} refused the password of user {self.username!r}")
        except (errors.UnsupportedSaslMechanismError, errors.IllegalSaslStateError):
            return KafkaRefused(f"{where} does not offer SASL {self.sasl_mechanism}")
        except ssl.SSLError as error:
            return KafkaRefused(f"{where}: {explain_tls(error, 'kafka')}")
        except TimeoutError:
            return KafkaUnreachable(f"{where} did not answer within {timeout:g} s")
        except (errors.KafkaError, ConnectionResetError):
            return KafkaUnreachable(
                f"{where} hung up: it is starting or stopping, or that port wants other "
                f"TLS, client certificate or SASL settings (we spoke {self._protocol})"
            )
        except ConnectionRefusedError:
            return KafkaUnreachable(f"{where} is unreachable: nothing listens on that port")
        except OSError as error:
            return KafkaUnreachable(f"{where} is unreachable: {error.strerror or error}")
        return None

    @property
    def _protocol(self) -> str:
        transport = "SSL" if self._ssl_context else "PLAINTEXT"
        return f"SASL_{transport}" if self.sasl_mechanism else transport

    def _security(self) -> dict[str, Any]:
        security = {"security_protocol": self._protocol, "ssl_context": self._ssl_context}
        if not self.sasl_mechanism:
            return security
        return security | {
            "sasl_mechanism": self.sasl_mechanism,
            "sasl_plain_username": self.username,
            "sasl_plain_password": self.password,
        }

    def _faust_credentials(self) -> "CredentialsT | None":
        from faust.auth import SASLCredentials, SSLCredentials

        if self.sasl_mechanism:
            return SASLCredentials(
                username=self.username,
                password=self.password,
                ssl_context=self._ssl_context,
                mechanism=self.sasl_mechanism,
            )
        return SSLCredentials(self._ssl_context) if self._ssl_context else None
