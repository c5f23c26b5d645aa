"""Starts and stops the HTTP server in the caller's event loop."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web
from aiohttp.http import HttpProcessingError

from retakt_worker.errors import UserError
from retakt_worker.web import access, page, probes
from retakt_worker.web.api import Api
from retakt_worker.web.backend import Backend
from retakt_worker.web.endpoint import NO_TOKEN, Endpoint
from retakt_worker.web.refusals import MAX_REQUEST_BYTES, explain_refusals


def _without_request_text(record: logging.LogRecord) -> bool:
    """aiohttp's report of a malformed request quotes the line, which may hold the token."""
    if record.exc_info and isinstance(record.exc_info[1], HttpProcessingError):
        record.msg, record.args, record.exc_info = "Refused a malformed HTTP request", (), None
    return True


log = logging.getLogger(__name__)
log.addFilter(_without_request_text)


@asynccontextmanager
async def serve(backend: Backend, endpoint: Endpoint) -> AsyncIterator[str]:
    """Serve until the block ends. Yields the server's URL, in which a port 0 is resolved."""
    runner = web.AppRunner(
        application(backend, endpoint), logger=log, access_log=None, shutdown_timeout=0.5
    )
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, endpoint.host, endpoint.port).start()
        except OSError as error:
            raise UserError(
                f"cannot listen on {endpoint}: {error.strerror}; choose another address with --http"
            ) from None
        yield f"http://{Endpoint(endpoint.host, runner.addresses[0][1])}/"
    finally:
        await runner.cleanup()


def application(backend: Backend, endpoint: Endpoint) -> web.Application:
    """Every route, guarded as the endpoint demands."""
    if endpoint.locked:
        log.warning(NO_TOKEN)
    app = web.Application(
        middlewares=[explain_refusals, access.guard(endpoint)], client_max_size=MAX_REQUEST_BYTES
    )
    app.add_routes([*probes.routes(backend), *page.routes(), *Api(backend).routes()])
    app.on_response_prepare.append(_add_headers)
    return app


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(
        {
            "Cache-Control": "private, no-cache",
            "Referrer-Policy": "no-referrer",
            "Server": "retakt",
            "X-Content-Type-Options": "nosniff",
        }
    )
