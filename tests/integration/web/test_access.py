"""Who may ask. Whatever address a test names, its server listens on loopback only."""

import re
import time
from http.cookies import SimpleCookie
from types import SimpleNamespace

import pytest

from retakt_worker.web.openapi import openapi_document
from tests.integration.web.client import TINY_API, TOKEN

HEALTH = ["/healthz", "/readyz"]
GUARDED = [
    (method.upper(), re.sub(r"\{\w+\}", "tiny", path))
    for path, operations in openapi_document()["paths"].items()
    for method in operations.keys() - {"parameters"}
    if path not in HEALTH
] + [("GET", "/"), ("GET", "/openapi.json"), ("GET", "/healthz/../metrics"), ("GET", "/other")]


def sign_in(site, token=TOKEN, **headers):
    return site.ask("POST", "/?plant=tiny", f"token={token}", **headers)


def cookie(answer):
    return answer.headers["Set-Cookie"].partition(";")[0]


@pytest.mark.parametrize("token", [TOKEN, None])
@pytest.mark.parametrize("address", ["0.0.0.0", "::", "192.0.2.7", "plans.example"])
def test_beyond_loopback_only_the_health_routes_are_open(host, plants, address, token):
    site = host(plants, address, token)
    assert {site.ask(method, path, None).status for method, path in GUARDED} == {401}
    assert [site.get(path).status for path in HEALTH] == [200, 200]


def test_the_token_opens_every_route(host, plants):
    site = host(plants, "0.0.0.0", TOKEN)
    statuses = {site.ask(*route, None, authorization=f"Bearer {TOKEN}").status for route in GUARDED}
    assert statuses == {200, 404, 415}  # no revision yet, and a quote without a body


def test_nothing_but_the_whole_token_will_do(host, plants):
    site = host(plants, "0.0.0.0", TOKEN)
    for given in ["Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x", "Bearer é", TOKEN]:
        assert site.get("/metrics", authorization=given).status == 401
    assert site.get(f"/metrics?token={TOKEN}").status == 401


def test_a_worker_with_no_token_beyond_loopback_says_what_to_set(host, plants, caplog):
    site = host(plants, "0.0.0.0")
    assert "RETAKT_HTTP_TOKEN" in caplog.text
    assert "RETAKT_HTTP_TOKEN" in site.get("/", authorization="Bearer ").json["error"]
    assert sign_in(site, "").status == 401


def test_a_token_holds_on_loopback_too_for_a_proxy_in_front(host, plants):
    assert host(plants, token=TOKEN).get(TINY_API).status == 401


@pytest.mark.parametrize(
    ("name", "status"),
    [("localhost:80", 200), ("[::1]:80", 200), ("plans.example", 403), ("localhost.example", 403)],
)
def test_loopback_without_a_token_answers_only_to_its_own_names(host, plants, name, status):
    assert host(plants).get(TINY_API, host=name).status == status


def test_signing_in_gives_a_cookie_that_hides_the_token_and_suits_every_worker(host, plants):
    answer = sign_in(host(plants, token=TOKEN), x_forwarded_proto="https")
    assert (answer.status, answer.headers["Location"]) == (303, "./?plant=tiny")
    [morsel] = SimpleCookie(answer.headers["Set-Cookie"]).values()
    assert (morsel["httponly"], morsel["secure"], morsel["samesite"]) == (True, True, "Lax")
    assert TOKEN not in morsel.value
    assert host(plants, token=TOKEN).get(TINY_API, cookie=cookie(answer)).status == 200


def test_a_cookie_ends_with_a_new_token_an_edit_or_thirty_days(host, plants, monkeypatch):
    site = host(plants, token=TOKEN)
    given = cookie(sign_in(site))
    assert host(plants, token=f"new-{TOKEN}").get(TINY_API, cookie=given).status == 401
    assert site.get(TINY_API, cookie=given.replace("=", "=9")).status == 401
    later = SimpleNamespace(time=lambda: time.time() + 30 * 86_400 + 1)
    monkeypatch.setattr("retakt_worker.web.access.time", later)
    assert site.get(TINY_API, cookie=given).status == 401
