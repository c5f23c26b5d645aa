"""How to reach a schema registry: its URL, TLS and credentials."""

import base64
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from ssl import SSLContext
from urllib.parse import unquote, urlsplit

from retakt_worker.errors import UserError
from retakt_worker.tls import client_context


@dataclass(frozen=True)
class RegistrySettings:
    url: str = field(repr=False)
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    key_password: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        try:
            parts = urlsplit(self.url)
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise UserError("--schema-registry should be a URL such as https://registry:8081")
        if parts.scheme == "http" and (self.ca_file or self.cert_file):
            raise UserError("--schema-registry: certificates need a URL that begins with https")
        _ = self.ssl_context, self.authorization  # refuse bad settings before connecting

    def __str__(self) -> str:
        """The URL without credentials."""
        parts = urlsplit(self.url)
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"

    @property
    def password_in_url(self) -> bool:
        return urlsplit(self.url).password is not None

    @cached_property
    def ssl_context(self) -> SSLContext:
        files = self.ca_file, self.cert_file, self.key_file
        return client_context("schema-registry", *files, self.key_password)

    @cached_property
    def authorization(self) -> dict[str, str]:
        parts = urlsplit(self.url)
        user = self.username or unquote(parts.username or "")
        password = self.password or unquote(parts.password or "")
        if password and not user:
            raise UserError("--schema-registry: a password needs --schema-registry-username")
        token = base64.b64encode(f"{user}:{password}".encode()).decode()
        return {"Authorization": f"Basic {token}"} if user else {}
