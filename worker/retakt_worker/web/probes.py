"""The routes for an orchestrator and for Prometheus."""

from aiohttp import web

from retakt_worker.web.backend import Backend

HEALTH_PATHS = ("/healthz", "/readyz")
_PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"


def routes(backend: Backend) -> list[web.RouteDef]:
    async def healthz(_: web.Request) -> web.Response:
        return _verdict(await backend.health())

    async def readyz(_: web.Request) -> web.Response:
        return _verdict(await backend.readiness())

    async def metrics(_: web.Request) -> web.Response:
        return web.Response(
            body=await backend.metrics(), headers={"Content-Type": _PROMETHEUS_TEXT}
        )

    return [web.get("/healthz", healthz), web.get("/readyz", readyz), web.get("/metrics", metrics)]


def _verdict(fault: str | None) -> web.Response:
    return web.Response(text=f"{fault or 'ok'}\n", status=503 if fault else 200)
