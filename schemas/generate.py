"""Write asyncapi.yaml and json/ from the models: `python schemas/generate.py`."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from retakt_schemas import DispatchRow, InventorySnapshot, Plant, ScheduleUpdated
from retakt_schemas.envelope import CONTENT_TYPE
from retakt_schemas.inputs import INPUT_MODELS
from retakt_schemas.outputs import OUTPUT_MODELS
from retakt_worker.stream.kafka_connection import Topics

FOLDER = Path(__file__).parent
MODELS: dict[str, type[BaseModel]] = {**INPUT_MODELS, **OUTPUT_MODELS}
DEAD_LETTER = "DeadLetter"
DISPATCH, DISPATCH_RECORD = "dispatch", "DispatchRecord"
DEAD_LETTER_HEADERS = {
    "retakt-cause": "Why the record was refused.",
    "retakt-topic": "The topic that it came from.",
    "retakt-partition": "Its partition there.",
    "retakt-offset": "Its offset there.",
    "retakt-timestamp": "Its timestamp there, in milliseconds.",
    "retakt-truncated": "true if it was too large to keep whole, else false.",
}


class Plain(GenerateJsonSchema):
    """No titles that repeat a field's name, and no null defaults: absent is not null."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        generated = super().default_schema(schema)
        return {k: v for k, v in generated.items() if (k, v) != ("default", None)}


def documents() -> dict[str, str]:
    """The text of each generated file, by its path in this folder."""
    files = {"asyncapi.yaml": yaml.safe_dump(asyncapi(), sort_keys=False, width=100)}
    for name, model in (MODELS | {"plant": Plant}).items():
        schema = {
            "$schema": Plain.schema_dialect,
            **model.model_json_schema(schema_generator=Plain),
        }
        files[f"json/{name}.json"] = json.dumps(schema, indent=2) + "\n"
    return files


def asyncapi() -> dict[str, Any]:
    topics = Topics()
    messages: dict[str, list[str]] = {topic: [] for topic in topics.inputs}
    for event_type, model in INPUT_MODELS.items():
        messages[topics.for_type(event_type)].append(model.__name__)
    messages[topics.schedule] = [ScheduleUpdated.__name__]
    messages[topics.inventory] = [InventorySnapshot.__name__]
    messages[topics.dead_letter] = [DEAD_LETTER]
    messages[DISPATCH] = [DISPATCH_RECORD]
    _, schemas = models_json_schema(
        [(model, "validation") for model in MODELS.values()],
        ref_template="#/components/schemas/{model}",
        schema_generator=Plain,
    )
    document = {
        "asyncapi": "3.0.0",
        "info": {
            "title": "retakt",
            "version": version("retakt"),
            "description": "The worker's topics, by their default names. Generated from the "
            "models by generate.py. docs/events.md has the other forms that input may take.",
        },
        "defaultContentType": CONTENT_TYPE,
        "channels": {
            topic: {
                "address": None if topic == DISPATCH else topic,
                "messages": {name: {"$ref": f"#/components/messages/{name}"} for name in names},
            }
            for topic, names in messages.items()
        },
        "operations": {
            topic: {
                "action": "receive" if topic in topics.inputs else "send",
                "channel": {"$ref": f"#/channels/{topic}"},
            }
            for topic in messages
        },
        "components": {
            "messages": {
                **{model.__name__: _message(kind, model) for kind, model in MODELS.items()},
                DEAD_LETTER: _dead_letter(),
                DISPATCH_RECORD: _dispatch_record(),
            },
            "schemas": schemas["$defs"],
        },
    }
    # Through JSON, so that no object is shared and YAML writes no anchors.
    return dict(json.loads(json.dumps(document)))


def _message(event_type: str, model: type[BaseModel]) -> dict[str, Any]:
    message = {
        "name": event_type,
        "summary": model.__doc__,
        "payload": {
            "type": "object",
            "required": ["specversion", "id", "source", "type", "data"],
            "properties": {
                "specversion": {"type": "string", "const": "1.0"},
                "id": {"type": "string"},
                "source": {"type": "string", "format": "uri-reference"},
                "type": {"type": "string", "const": event_type},
                "time": {"type": "string", "format": "date-time"},
                "data": {"$ref": f"#/components/schemas/{model.__name__}"},
            },
        },
    }
    key = {"bindings": {"kafka": {"key": {"type": "string", "description": "The plant's id."}}}}
    return {**message, **key} if event_type in OUTPUT_MODELS else message


def _dispatch_record() -> dict[str, Any]:
    row = DispatchRow.model_json_schema(schema_generator=Plain)["properties"]
    row |= {
        "plant": {"type": "string"},
        "date": {"type": "integer", "description": "Days since 1970."},
    }

    def wrapped(names: list[str]) -> dict[str, Any]:
        payload = {"type": "object", "required": names, "properties": {n: row[n] for n in names}}
        properties = {"schema": {"type": "object"}, "payload": payload}
        return {"type": "object", "required": list(properties), "properties": properties}

    return {
        "summary": "The work of one order and operation on one day, in Kafka Connect's JSON with "
        "its schema. It is sent only if --topic-dispatch names a topic. A tombstone deletes it.",
        "contentType": "application/json",
        "payload": wrapped(list(row)),
        "bindings": {"kafka": {"key": wrapped(["plant", "order_id", "operation", "date"])}},
    }


def _dead_letter() -> dict[str, Any]:
    return {
        "summary": "A refused record, with its own key, value and headers.",
        "contentType": "application/octet-stream",
        "headers": {
            "type": "object",
            "required": list(DEAD_LETTER_HEADERS),
            "properties": {
                name: {"type": "string", "description": text}
                for name, text in DEAD_LETTER_HEADERS.items()
            },
        },
    }


if __name__ == "__main__":
    (FOLDER / "json").mkdir(exist_ok=True)
    for path, text in documents().items():
        (FOLDER / path).write_text(text, encoding="utf-8")
