"""A plain HTTP client that holds every answer to the OpenAPI document."""

import http.client
import json
import re
from dataclasses import dataclass
from email.message import Message
from urllib.parse import urlsplit

import jsonschema

from retakt_worker.web.openapi import openapi_document

TOKEN = "a-token-for-the-tests"
TINY_API = "/api/v1/plants/tiny"


@dataclass(frozen=True)
class Answer:
    status: int
    headers: Message
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


@dataclass(frozen=True)
class Site:
    url: str

    def get(self, path, **headers):
        return self.ask("GET", path, None, **headers)

    def quote(self, product, quantity):
        body = json.dumps({"product": product, "quantity": quantity})
        return self.ask("POST", f"{TINY_API}/quotes", body, content_type="application/json")

    def ask(self, method, path, body, **headers):
        connection = http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=120)
        try:
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, path, body, named)
            response = connection.getresponse()
            answer = Answer(response.status, response.headers, response.read())
        finally:
            connection.close()
        _check_documented(method, path, answer)
        return answer


def _check_documented(method, path, answer):
    document = openapi_document()
    for pattern, operations in document["paths"].items():
        if (
            re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", pattern), urlsplit(path).path)
            and method.lower() in operations
        ):
            described = operations[method.lower()]["responses"][str(answer.status)]
            if answer.body and "Content-Encoding" not in answer.headers:
                schema = described["content"][answer.headers.get_content_type()].get("schema")
                if schema:
                    jsonschema.validate(
                        answer.json, schema | {"components": document["components"]}
                    )
