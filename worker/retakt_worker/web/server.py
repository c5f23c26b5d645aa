"""Starts and stops the HTTP server in the caller's event loop."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web

from retakt_worker.errors import UserError
from retakt_worker.web import probes
from retakt_worker.web.backend import Backend
from retakt_worker.web.endpoint import Endpoint


@asynccontextmanager
async def serve(backend: Backend, endpoint: Endpoint) -> AsyncIterator[str]:
    """Serve until the block ends. Yields the server's URL, in which a port 0 is resolved."""
    app = web.Application()
    app.add_routes(probes.routes(backend))
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, endpoint.host, endpoint.port).start()
        except OSError as error:
            raise UserError(
                f"cannot listen on {endpoint.host}:{endpoint.port}: {error.strerror}; "
                "choose another address with --http"
            ) from None
        host = f"[{endpoint.host}]" if ":" in endpoint.host else endpoint.host
        yield f"http://{host}:{runner.addresses[0][1]}/"
    finally:
        await runner.cleanup()
