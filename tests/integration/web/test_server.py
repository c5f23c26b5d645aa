"""The address, the probes, and what the page is allowed to load."""

import asyncio
import hashlib
import socket
from importlib.resources import files
from urllib.parse import urlsplit

import pytest

from retakt_worker.errors import UserError
from retakt_worker.web.endpoint import Endpoint
from retakt_worker.web.server import serve
from tests.integration.web.client import TOKEN, Site
from tests.servers.background import run


@pytest.mark.parametrize(
    ("address", "read", "locked"),
    [
        ("8080", "127.0.0.1:8080", False),
        (":8080", "127.0.0.1:8080", False),
        ("localhost:80", "localhost:80", False),
        ("[::1]:80", "[::1]:80", False),
        ("0.0.0.0:80", "0.0.0.0:80", True),
        ("[::]:80", "[::]:80", True),
    ],
)
def test_the_address_is_loopback_unless_another_is_named(address, read, locked):
    endpoint = Endpoint.parse(address, {})
    assert (str(endpoint), endpoint.locked) == (read, locked)


@pytest.mark.parametrize(
    "address", ["", "localhost", "localhost:70000", "a:-1", "::1", "http://localhost:80", "a..b:80"]
)
def test_a_bad_address_is_refused_with_an_example(address):
    with pytest.raises(UserError, match=r"is not like 127\.0\.0\.1:8080"):
        Endpoint.parse(address, {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_token_file_is_read_as_editors_save_it_and_never_shown(tmp_path, encoding):
    (tmp_path / "token").write_bytes(f"{TOKEN}\r\n".encode(encoding))
    endpoint = Endpoint.parse("80", {"RETAKT_HTTP_TOKEN_FILE": str(tmp_path / "token")})
    assert endpoint.token == TOKEN
    assert TOKEN not in f"{endpoint} {endpoint!r}"


@pytest.mark.parametrize(
    ("environ", "cause"),
    [
        ({"RETAKT_HTTP_TOKEN": "short"}, "16 to 1024"),
        ({"RETAKT_HTTP_TOKEN": "long enough, but with spaces"}, "without spaces"),
        ({"RETAKT_HTTP_TOKEN_FILE": "no-such-file"}, "no-such-file"),
        ({"RETAKT_HTTP_TOKEN": TOKEN, "RETAKT_HTTP_TOKEN_FILE": "token"}, "not both"),
    ],
)
def test_a_bad_token_is_refused_at_the_start(environ, cause):
    with pytest.raises(UserError, match=cause):
        Endpoint.parse("80", environ)


async def health_at(plants, port):
    async with serve(plants, Endpoint("127.0.0.1", port)) as url:
        return await asyncio.to_thread(Site(url).get, "/healthz")


def test_port_zero_takes_a_free_port_and_names_it(plants):
    assert run(health_at(plants, 0)).body == b"ok\n"


def test_a_port_in_use_is_named(plants):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(UserError, match=f"cannot listen on 127.0.0.1:{port}"):
            run(health_at(plants, port))


def test_health_and_readiness_fail_apart_and_say_why(host, plants):
    site = host(plants)

    def probes():
        return [(answer.status, answer.body) for answer in map(site.get, ["/healthz", "/readyz"])]

    plants.unready = "not joined"
    assert probes() == [(200, b"ok\n"), (503, b"not joined\n")]
    plants.unready, plants.stalled = None, "no progress"
    assert probes() == [(503, b"no progress\n"), (200, b"ok\n")]


def test_metrics_are_in_the_format_that_prometheus_asks_for(host, plants):
    answer = host(plants).get("/metrics")
    assert answer.headers["Content-Type"].startswith("text/plain; version=0.0.4")
    assert answer.body == b"retakt_late_orders 0\n"


def test_the_page_may_load_nothing_from_elsewhere_and_may_not_be_framed(host, plants):
    headers = host(plants).get("/").headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["connect-src"] == "'self'"
    assert all(source.startswith("'sha256-") for source in policy["script-src"].split())
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_the_chart_library_is_its_release_and_goes_out_with_its_licence(host, plants):
    vendor = files("retakt_worker.reports") / "assets" / "vendor"
    page = host(plants).get("/").body.decode()
    sums = dict(line.split()[::-1] for line in (vendor / "SHA256SUMS").read_text().splitlines())
    assert len(sums) == 3
    for name, digest in sums.items():
        text = (vendor / name).read_text(encoding="utf-8")
        assert hashlib.sha256(text.encode()).hexdigest() == digest
        assert text in page


def test_a_malformed_request_does_not_put_the_token_in_the_log(plants, caplog):
    # As curl sends a token that was read from a file with Windows line ends.
    request = f"GET /metrics HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {TOKEN}\r\r\n\r\n"

    async def status_line():
        async with serve(plants, Endpoint("127.0.0.1", 0, TOKEN)) as url:
            reader, writer = await asyncio.open_connection("127.0.0.1", urlsplit(url).port)
            writer.write(request.encode())
            answer = await reader.readline()
            writer.close()
            return answer

    caplog.set_level("DEBUG", "retakt_worker")
    assert b" 400 " in run(status_line())
    assert caplog.records
    assert TOKEN not in caplog.text
