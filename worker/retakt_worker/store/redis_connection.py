"""How to reach Redis: one server, a master behind Sentinel, or a cluster; with or without TLS."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, cast
from urllib.parse import unquote

from redis import exceptions
from redis.asyncio import Redis, RedisCluster, Sentinel
from redis.asyncio.cluster import ClusterNode
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from retakt_worker.addresses import join_address, split_addresses
from retakt_worker.errors import UserError
from retakt_worker.tls import WAIVED_CHECKS, client_context

# The cluster client's own errors are not RedisErrors.
REDIS_ERRORS = (exceptions.RedisError, exceptions.RedisClusterException)

_URL = re.compile(
    r"(?P<scheme>rediss?(?:\+(?P<mode>sentinel|cluster))?)://"
    r"(?:(?P<username>[^:]*)(?::(?P<password>.*))?@)?(?P<hosts>[^/@?]*)(?P<path>/[^@?]*)?"
)
_PATHS = {
    None: re.compile(r"(?:/(?P<db>[0-9]{1,5})?)?"),
    "sentinel": re.compile(r"/(?P<service>[^/]+)(?:/(?P<db>[0-9]{1,5})?)?"),
    "cluster": re.compile(r"(?:/0?)?"),
}
_HUNG_UP = re.compile("reset by peer|closed by|Broken pipe|Connection lost|CERTIFICATE_REQUIRED")
_FORMS = (
    "Redis: the URL must be redis://HOST[:PORT][/DB], redis+sentinel://HOSTS/SERVICE[/DB] or "
    "redis+cluster://HOSTS, with rediss for TLS. It takes no ?options: see --help for those"
)


@dataclass(frozen=True)
class _Url:
    scheme: str
    mode: str | None
    username: str | None
    password: str | None = field(repr=False)
    addresses: list[tuple[str, int]]
    path: str
    service: str
    db: int

    @classmethod
    def parse(cls, text: str) -> "_Url":
        # Errors never quote the text, which may hold a password.
        url = _URL.fullmatch(text.strip())
        path = url and _PATHS[url["mode"]].fullmatch(url["path"] or "")
        if not url or not path:
            raise UserError(_FORMS)
        port = 26379 if url["mode"] == "sentinel" else 6379
        addresses = split_addresses(url["hosts"], default_port=port, server="Redis")
        if len(addresses) > 1 and not url["mode"]:
            raise UserError(_FORMS)
        return cls(
            scheme=url["scheme"],
            mode=url["mode"],
            username=unquote(url["username"] or "") or None,
            password=unquote(url["password"] or "") or None,
            addresses=addresses,
            path=path[0],
            service=unquote(path.groupdict().get("service") or ""),
            db=int(path.groupdict().get("db") or 0),
        )

    @property
    def tls(self) -> bool:
        return self.scheme.startswith("rediss")


async def reconnect(client: Any) -> None:
    """Drop each connection, once it has its answer. The address may lead elsewhere by now."""
    if not isinstance(client, RedisCluster):
        await client.connection_pool.update_active_connections_for_reconnect()
        await client.connection_pool.disconnect(inuse_connections=False)


class _SentinelMaster(Redis):
    async def aclose(self, close_connection_pool: bool | None = None) -> None:
        await super().aclose(close_connection_pool)
        for sentinel in cast(Any, self.connection_pool).sentinel_manager.sentinels:
            await sentinel.aclose()


@dataclass(frozen=True, repr=False)
class RedisSettings:
    """`str` and `repr` give the URL without its credentials."""

    url: str
    username: str | None = None
    password: str | None = None
    sentinel_password: str | None = None
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None

    def __post_init__(self) -> None:
        if self._url.tls:
            client_context("Redis", self.ca_file, self.cert_file, self.key_file)
        elif self.ca_file or self.cert_file or self.key_file:
            raise UserError(f"Redis: certificates are given, but {self} has no TLS: use rediss")

    def __str__(self) -> str:
        hosts = ",".join(join_address(*address) for address in self._url.addresses)
        return f"{self._url.scheme}://{hosts}{self._url.path}"

    def __repr__(self) -> str:
        return f"RedisSettings({str(self)!r})"

    @cached_property
    def _url(self) -> _Url:
        return _Url.parse(self.url)

    @property
    def cluster(self) -> bool:
        return self._url.mode == "cluster"

    @property
    def password_in_url(self) -> bool:
        return self._url.password is not None

    def client(self, *, decode_responses: bool = False, timeout: float = 5) -> Redis:
        """A client that connects on first use; close it with `aclose`.

        It never repeats a command: only the caller knows whether that is safe. A cluster's client
        is typed as `Redis`, which it matches for commands and scripts whose keys share a hash tag.
        """
        url = self._url
        transport = self._transport(timeout)
        options: dict[str, Any] = transport | {
            "username": self.username or url.username,
            "password": self.password or url.password,
            "decode_responses": decode_responses,
            "max_connections": 1024,
        }
        if url.mode == "cluster":
            nodes = [ClusterNode(*address) for address in url.addresses]
            # A shard that is down must not stop the plants on the others.
            return cast(
                Redis, RedisCluster(startup_nodes=nodes, require_full_coverage=False, **options)
            )
        if url.mode == "sentinel":
            sentinel = Sentinel(
                url.addresses, sentinel_kwargs=transport | {"password": self.sentinel_password}
            )
            return cast(
                Redis,
                sentinel.master_for(url.service, redis_class=_SentinelMaster, db=url.db, **options),
            )
        host, port = url.addresses[0]
        return Redis(host=host, port=port, db=url.db, **options)

    def explain(self, error: BaseException) -> str:
        """One line for a user or a log about one of `REDIS_ERRORS`."""
        while isinstance(error, exceptions.RedisClusterException) and error.__cause__:
            error = error.__cause__
        text = str(error) or type(error).__name__
        if isinstance(error, exceptions.AuthenticationError):
            if self.password or self._url.password:
                return f"Redis at {self} refused the user name or password"
            return f"Redis at {self} wants a password: set RETAKT_REDIS_PASSWORD"
        if "AuthenticationError" in text:  # Sentinel reports its causes only as text
            return f"Sentinel at {self} refused us: check RETAKT_REDIS_SENTINEL_PASSWORD"
        if "CERTIFICATE_VERIFY_FAILED" in text:
            return (
                f"Redis at {self}: its certificate is not trusted; "
                "check the host name and --redis-ca-file"
            )
        if isinstance(error, exceptions.MovedError) and not self.cluster:
            return f"Redis at {self} is a cluster: use a redis+cluster:// URL"
        if _HUNG_UP.search(text):
            wanted = "a client certificate" if self._url.tls else "TLS (rediss)"
            return f"Redis at {self} hung up: it is stopping, or that port wants {wanted}"
        return f"Redis at {self}: {text}"

    def _transport(self, timeout: float) -> dict[str, Any]:
        options: dict[str, Any] = {
            "protocol": 2,  # the same replies from every server and client version
            "socket_timeout": timeout,
            "socket_connect_timeout": timeout,
            "socket_keepalive": True,
            "retry": Retry(NoBackoff(), 0),
        }
        if self._url.tls:
            files = {"ca_certs": self.ca_file, "certfile": self.cert_file, "keyfile": self.key_file}
            options |= {f"ssl_{name}": str(path) for name, path in files.items() if path}
            options |= {"ssl": True, "ssl_check_hostname": True}
            options["ssl_exclude_verify_flags"] = [WAIVED_CHECKS]
        return options
