"""The HTTP server on loopback, and headless Chromium."""

import contextlib
import os
import shutil

import pytest
from aiohttp.test_utils import TestServer
from playwright.sync_api import expect, sync_playwright

from retakt_worker.solver_process import SolverProcess
from retakt_worker.web.endpoint import Endpoint
from retakt_worker.web.server import application
from tests.integration.web.client import Site
from tests.integration.web.plants import Plants, tiny
from tests.servers.background import run

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
NO_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
PATIENCE_MS = 90_000


@pytest.fixture(scope="session")
def solver():
    with SolverProcess() as solver:
        yield solver


@pytest.fixture
def plants(solver):
    """The plant `tiny`, with no orders yet."""
    return Plants(solver, tiny())


@pytest.fixture
def host():
    """Serves a backend as it would be at the given address, while listening on loopback only."""
    with contextlib.ExitStack() as stack:

        def start(backend, address="127.0.0.1", token=None):
            app = application(backend, Endpoint(address, 0, token))
            server = TestServer(app, host="127.0.0.1")
            run(server.start_server())
            stack.callback(lambda: run(server.close()))
            return Site(str(server.make_url("/")))

        yield start


# Not for the session: Playwright's running event loop would break other tests' asyncio.run.
@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("RETAKT_TEST_CHROMIUM") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )
    if path is None:
        pytest.skip("needs Chromium on PATH, or its path in RETAKT_TEST_CHROMIUM")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=NO_NETWORK)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """A laptop's tab, far west of the plant. A script error or a policy breach fails the test."""
    page = browser.new_page(viewport={"width": 1366, "height": 768}, timezone_id="Pacific/Honolulu")
    page.set_default_timeout(PATIENCE_MS)
    faults = []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    yield page
    page.close()
    assert [fault for fault in faults if not fault.startswith("Failed to load resource")] == []
