"""Where the server listens, and the token that it asks for."""

import ipaddress
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from retakt_worker.addresses import join_address
from retakt_worker.errors import UserError
from retakt_worker.text import MIB, decode, read_bytes

TOKEN_VARIABLE = "RETAKT_HTTP_TOKEN"
TOKEN_FILE_VARIABLE = "RETAKT_HTTP_TOKEN_FILE"
MIN_TOKEN_LENGTH = 16
MAX_TOKEN_LENGTH = 1024
NO_TOKEN = (
    "the worker listens beyond loopback without a token, so it serves only /healthz and /readyz; "
    f"for the page, the API and /metrics, start it with {TOKEN_VARIABLE} or {TOKEN_FILE_VARIABLE}"
)
_ADDRESS = re.compile(
    r"(?:(?:\[(?P<ipv6>[0-9a-fA-F:]+)\]|(?P<host>[\w-]{1,63}(?:\.[\w-]{1,63})*))?:)?"
    r"(?P<port>\d{1,5})",
    re.ASCII,
)


@dataclass(frozen=True)
class Endpoint:
    host: str
    port: int
    token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.token is not None and not _fits_a_header(self.token):
            raise UserError(
                f"the HTTP token must be {MIN_TOKEN_LENGTH} to {MAX_TOKEN_LENGTH} ASCII characters "
                "without spaces; `openssl rand -hex 24` makes one"
            )

    def __str__(self) -> str:
        return join_address(self.host, self.port)

    @property
    def locked(self) -> bool:
        """Other machines can reach it, and there is no token that they could show."""
        return self.token is None and not is_loopback(self.host)

    @classmethod
    def parse(cls, address: str, environ: Mapping[str, str] = os.environ) -> Self:
        """From HOST:PORT, [IPV6]:PORT or a bare port on loopback, with the environment's token."""
        match = _ADDRESS.fullmatch(address.strip())
        if not match or int(match["port"]) > 65_535:
            raise UserError(f"--http {address!r} is not like 127.0.0.1:8080")
        host = match["ipv6"] or match["host"] or "127.0.0.1"
        return cls(host, int(match["port"]), _token(environ))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _fits_a_header(token: str) -> bool:
    visible = all("!" <= character <= "~" for character in token)
    return visible and MIN_TOKEN_LENGTH <= len(token) <= MAX_TOKEN_LENGTH


def _token(environ: Mapping[str, str]) -> str | None:
    token, path = environ.get(TOKEN_VARIABLE), environ.get(TOKEN_FILE_VARIABLE)
    if token and path:
        raise UserError(f"set {TOKEN_VARIABLE} or {TOKEN_FILE_VARIABLE}, not both")
    if not path:
        return token.strip() if token else None
    try:
        return decode(read_bytes(Path(path), MIB), Path(path)).strip()
    except UserError as error:
        raise UserError(f"{TOKEN_FILE_VARIABLE}: {error}") from None
