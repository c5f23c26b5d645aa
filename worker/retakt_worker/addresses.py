"""Lists of servers, as in `a:9092,b:9092,[::1]:9092`."""

import re

from retakt_worker.errors import UserError

_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+))(?::([0-9]{1,5}))?")


def split_addresses(text: str, default_port: int, server: str) -> list[tuple[str, int]]:
    addresses = []
    for number, entry in enumerate(text.strip(", ").split(","), start=1):
        match = _ADDRESS.fullmatch(entry.strip())
        if not match or not 0 < (port := int(match[3] or default_port)) < 65536:
            # The text is not quoted: it may hold a password in the wrong place.
            raise UserError(f"{server}: address {number} is not HOST or HOST:PORT")
        addresses.append((match[1] or match[2], port))
    return addresses


def join_address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
