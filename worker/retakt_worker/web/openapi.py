"""The OpenAPI document, with its schemas taken from the models."""

from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from retakt_schemas import InventorySnapshot, ScheduleUpdated
from retakt_worker.planning.answers import QuoteAnswer
from retakt_worker.web.backend import PlantStatus
from retakt_worker.web.models import (
    DispatchAnswer,
    OrderAnswer,
    PlantList,
    ProductList,
    QuoteRequest,
    Refusal,
)

Json = dict[str, Any]

_PLANT = "/api/v1/plants/{plant}"
_MODELS: tuple[type[BaseModel], ...] = (
    DispatchAnswer,
    InventorySnapshot,
    OrderAnswer,
    PlantList,
    PlantStatus,
    ProductList,
    QuoteAnswer,
    QuoteRequest,
    Refusal,
    ScheduleUpdated,
)
_REFUSALS = {
    400: "The request is not valid, names an unknown product or stage, or asks for a past day.",
    401: "The worker has a token, and the request does not carry it.",
    403: "The worker has no token, and the request names a host other than loopback.",
    404: "There is no such plant or order, or no revision yet.",
    413: "The body is too large.",
    415: "The body is not sent as application/json.",
    429: "Too many quotes. `Retry-After` gives the seconds to wait.",
    503: "The worker cannot answer just now, for instance because the plant's Redis is down.",
}


@cache
def openapi_document() -> Json:
    _, schemas = models_json_schema(
        [(model, "validation") for model in _MODELS], ref_template="#/components/schemas/{model}"
    )
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "retakt",
            "version": "1",
            "description": "Read a plant's latest revision, and quote due dates. "
            "Later releases may add fields.",
        },
        "security": [{"token": []}, {}],
        "paths": _api_paths() | _probe_paths(),
        "components": {
            "schemas": schemas["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _api_paths() -> Json:
    plants = _operation("listPlants", "The plants that this worker serves.", PlantList)
    status = _operation("getStatus", "How far planning has come.", PlantStatus, 404, 503)
    products = _operation("listProducts", "The products that can be quoted.", ProductList, 404)
    schedule = _whole("getSchedule", "The latest schedule, in one part.", ScheduleUpdated)
    inventory = _whole("getInventory", "The latest inventory, in one part.", InventorySnapshot)
    order = _operation("getOrder", "One order that is open or on the floor.", OrderAnswer, 404, 503)
    dispatch = _operation("getDispatch", "One day's work.", DispatchAnswer, 400, 404, 503)
    dispatch["parameters"] = [
        _query("date", "The running period, which is the default, or a later day.", format="date"),
        _query("stage", "By default, all stages."),
    ]
    quote = _operation(
        "quote",
        "The earliest due date for a further order that makes no other late. Nothing is stored.",
        QuoteAnswer,
        *(400, 404, 413, 415, 429, 503),
    )
    quote["requestBody"] = {"required": True, "content": _json(QuoteRequest)}
    plant = [_id("plant")]
    return {
        "/api/v1/plants": {"get": plants},
        _PLANT: {"parameters": plant, "get": status},
        _PLANT + "/products": {"parameters": plant, "get": products},
        _PLANT + "/schedule": {"parameters": plant, "get": schedule},
        _PLANT + "/inventory": {"parameters": plant, "get": inventory},
        _PLANT + "/dispatch": {"parameters": plant, "get": dispatch},
        _PLANT + "/orders/{order_id}": {"parameters": [*plant, _id("order_id")], "get": order},
        _PLANT + "/quotes": {"parameters": plant, "post": quote},
    }


def _probe_paths() -> Json:
    def text(description: str) -> Json:
        return {"description": description, "content": {"text/plain": {}}}

    def health(name: str, fine: str) -> Json:
        responses = {"200": text(fine), "503": text("It is not so. The body says why.")}
        return {"get": {"operationId": name, "security": [], "responses": responses}}

    metrics = {"200": text("Prometheus metrics."), **_refusals(401, 403)}
    return {
        "/healthz": health("getHealth", "The worker makes progress."),
        "/readyz": health(
            "getReadiness", "The worker has started, and can use at least one plant's store."
        ),
        "/metrics": {"get": {"operationId": "getMetrics", "responses": metrics}},
    }


def _operation(name: str, summary: str, answer: type[BaseModel], *refusals: int) -> Json:
    responses = {"200": {"description": summary, "content": _json(answer)}}
    return {
        "operationId": name,
        "summary": summary,
        "responses": responses | _refusals(401, 403, *refusals),
    }


def _whole(name: str, summary: str, answer: type[BaseModel]) -> Json:
    operation = _operation(name, summary, answer, 404, 503)
    operation["responses"]["304"] = {"description": "`If-None-Match` names the current `ETag`."}
    return operation


def _refusals(*statuses: int) -> Json:
    return {
        str(status): {"description": _REFUSALS[status], "content": _json(Refusal)}
        for status in sorted(statuses)
    }


def _json(model: type[BaseModel]) -> Json:
    return {"application/json": {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}}}


def _id(name: str) -> Json:
    return {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}


def _query(name: str, description: str, **schema: str) -> Json:
    return {
        "name": name,
        "in": "query",
        "description": description,
        "schema": {"type": "string", **schema},
    }
