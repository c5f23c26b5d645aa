"""The JSON API."""

from aiohttp import web
from pydantic import BaseModel, ValidationError
from pydantic_core import from_json

from retakt_schemas import Plant
from retakt_schemas.faults import describe
from retakt_schemas.fields import shown
from retakt_worker.web.backend import Backend
from retakt_worker.web.latest import Body, Latest, Published
from retakt_worker.web.models import OrderAnswer, PlantList, ProductList, QuoteRequest
from retakt_worker.web.openapi import openapi_document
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

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/openapi.json", self._openapi),
            web.get("/api/v1/plants", self._plants),
            web.get(_PLANT, self._status),
            web.get(_PLANT + "/products", self._products),
            web.get(_PLANT + "/schedule", self._schedule),
            web.get(_PLANT + "/inventory", self._inventory),
            web.get(_PLANT + r"/orders/{order_id:[\s\S]+}", self._order),
            web.post(_PLANT + "/quotes", self._quote),
        ]

    async def _openapi(self, _: web.Request) -> web.Response:
        return web.json_response(openapi_document())

    async def _plants(self, _: web.Request) -> web.Response:
        return _answer(PlantList(plants=tuple(self._backend.plants)))

    async def _status(self, request: web.Request) -> web.Response:
        return _answer(await self._backend.status(self._plant(request).id))

    async def _products(self, request: web.Request) -> web.Response:
        products = self._plant(request).products
        return _answer(ProductList(products=tuple(product.id for product in products)))

    async def _schedule(self, request: web.Request) -> web.Response:
        return _large_answer(request, (await self._published(request)).schedule)

    async def _inventory(self, request: web.Request) -> web.Response:
        return _large_answer(request, (await self._published(request)).inventory)

    async def _order(self, request: web.Request) -> web.Response:
        published, order_id = await self._published(request), request.match_info["order_id"]
        if order_id not in published.scheduled and order_id not in published.unplanned:
            raise RefusedError(
                404, f"revision {published.revision} has no open order {shown(order_id)}"
            )
        return _answer(
            OrderAnswer(
                plant=request.match_info["plant"],
                epoch=published.epoch,
                revision=published.revision,
                scheduled=from_json(published.scheduled.get(order_id, b"null")),
                unplanned=from_json(published.unplanned.get(order_id, b"null")),
            )
        )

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

    async def _published(self, request: web.Request) -> Published:
        plant = self._plant(request)
        published = await self._latest.of(plant.id)
        if published is None:
            raise RefusedError(404, f"plant {shown(plant.id)} has no revision yet")
        return published


def _answer(model: BaseModel) -> web.Response:
    return web.json_response(text=model.model_dump_json())


def _large_answer(request: web.Request, body: Body) -> web.Response:
    headers = {"ETag": f'W/"{body.etag}"', "Vary": "Accept-Encoding"}
    if any(tag.value == body.etag for tag in request.if_none_match or ()):
        return web.Response(status=304, headers=headers)
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        headers["Content-Encoding"] = "gzip"
        return web.Response(body=body.gzipped, content_type=_JSON, headers=headers)
    return web.Response(body=body.plain, content_type=_JSON, headers=headers)
