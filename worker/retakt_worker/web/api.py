"""The JSON API."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from datetime import date

from aiohttp import web
from pydantic import BaseModel, ValidationError

from retakt_schemas import Plant
from retakt_schemas.faults import describe
from retakt_schemas.fields import shown
from retakt_worker.web.backend import Backend
from retakt_worker.web.floor import Floor
from retakt_worker.web.latest import Latest
from retakt_worker.web.models import PlantList, ProductList, QuoteRequest
from retakt_worker.web.openapi import openapi_document
from retakt_worker.web.published import Body
from retakt_worker.web.quote_limit import QuoteLimit
from retakt_worker.web.refusals import RefusedError

_JSON = "application/json"
# aiohttp's own pattern for a segment refuses braces, which an id may hold.
_PLANT = "/api/v1/plants/{plant:[^/]+}"


class Api:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._latest = Latest(backend)
        self._quote_limit = QuoteLimit()
        self._reading: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/openapi.json", self._openapi),
            web.get("/api/v1/plants", self._plants),
            web.get(_PLANT, self._status),
            web.get(_PLANT + "/products", self._products),
            web.get(_PLANT + "/schedule", self._schedule),
            web.get(_PLANT + "/inventory", self._inventory),
            web.get(_PLANT + "/dispatch", self._dispatch),
            web.get(_PLANT + r"/orders/{order_id:[\s\S]+}", self._order),
            web.post(_PLANT + "/quotes", self._quote),
        ]

    async def _openapi(self, _: web.Request) -> web.Response:
        return web.json_response(openapi_document())

    async def _plants(self, _: web.Request) -> web.Response:
        return _answer(PlantList(plants=tuple(self._backend.plants)))

    async def _status(self, request: web.Request) -> web.Response:
        return _answer(await self._latest.status(self._plant(request).id))

    async def _products(self, request: web.Request) -> web.Response:
        products = self._plant(request).products
        return _answer(ProductList(products=tuple(product.id for product in products)))

    async def _schedule(self, request: web.Request) -> web.Response:
        return await _large_answer(request, (await self._floor(request)).published.schedule)

    async def _inventory(self, request: web.Request) -> web.Response:
        return await _large_answer(request, (await self._floor(request)).published.inventory)

    async def _dispatch(self, request: web.Request) -> web.Response:
        day, stage = _date(request.query.get("date")), request.query.get("stage") or None
        floor = await self._floor(request)
        return _answer(await self._read(floor, lambda: floor.dispatch(day, stage)))

    async def _order(self, request: web.Request) -> web.Response:
        floor, order_id = await self._floor(request), request.match_info["order_id"]
        return _answer(await self._read(floor, lambda: floor.order(order_id)))

    async def _quote(self, request: web.Request) -> web.Response:
        plant = self._plant(request)
        # Another site's form cannot send this type, so it cannot spend a visitor's quotes.
        if request.content_type != _JSON:
            raise RefusedError(415, f"send the body as {_JSON}")
        try:
            asked = QuoteRequest.model_validate_json(await request.read())
        except ValidationError as error:
            raise RefusedError(400, describe(error.errors()[0])) from None
        if all(product.id != asked.product for product in plant.products):
            raise RefusedError(400, f"product: the plant makes no {shown(asked.product)}")
        with self._quote_limit.turn():
            return _answer(await self._backend.quote(plant.id, asked.product, asked.quantity))

    def _plant(self, request: web.Request) -> Plant:
        plant_id = request.match_info["plant"]
        if plant_id not in self._backend.plants:
            raise RefusedError(404, f"this worker serves no plant {shown(plant_id)}")
        return self._backend.plants[plant_id]

    async def _floor(self, request: web.Request) -> Floor:
        plant = self._plant(request)
        status = await self._latest.status(plant.id)
        if status.revision == 0:
            raise RefusedError(404, f"plant {shown(plant.id)} has no revision yet")
        return Floor(plant, status, await self._latest.revision(status))

    async def _read(self, floor: Floor, read: Callable[[], BaseModel]) -> BaseModel:
        """One at a time for each plant, so that callers share what the first one worked out."""
        async with self._reading[floor.plant.id]:
            return await asyncio.to_thread(read)


def _date(text: str | None) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise RefusedError(400, f"date: {shown(text)} is not a date like 2027-01-31") from None


def _answer(model: BaseModel) -> web.Response:
    return web.json_response(text=model.model_dump_json())


async def _large_answer(request: web.Request, body: Body) -> web.Response:
    headers = {"ETag": f'W/"{body.etag}"', "Vary": "Accept-Encoding"}
    if any(tag.value == body.etag for tag in request.if_none_match or ()):
        return web.Response(status=304, headers=headers)
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        headers["Content-Encoding"] = "gzip"
        gzipped = await asyncio.to_thread(lambda: body.gzipped)
        return web.Response(body=gzipped, content_type=_JSON, headers=headers)
    return web.Response(body=body.plain, content_type=_JSON, headers=headers)
