"""A stand-in for a Confluent-compatible schema registry: the two routes that a reader uses."""

import base64
import json
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

from retakt_worker.demo.processes import LOOPBACK

BASE = "/apis/ccompat/v7"


class Registry:
    """`schemas` are the answers by id. Set `status` to have every request answered with it."""

    def __init__(self, schemas, login=None, certificates=None):
        self.schemas, self.status, self.requests = schemas, None, []
        self.not_found = {"error_code": 40403}
        self._authorization = login and f"Basic {base64.b64encode(login.encode()).decode()}"
        self._server = ThreadingHTTPServer((LOOPBACK, 0), _Handler)
        self._server.registry = self
        if certificates:
            context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=certificates.ca)
            context.load_cert_chain(certificates.server)
            context.verify_mode = ssl.CERT_REQUIRED
            self._server.socket = context.wrap_socket(self._server.socket, server_side=True)
        scheme = "https" if certificates else "http"
        self.url = f"{scheme}://{LOOPBACK}:{self._server.server_port}{BASE}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def answer(self, path, authorization):
        self.requests.append(path)
        if self.status or authorization != self._authorization:
            return self.status or 401, {"message": "no"}
        match path.removeprefix(BASE).split("/"):
            case ["", "schemas", "ids", number]:
                found = self.schemas.get(int(number))
            case ["", "subjects", subject, "versions", _]:
                found = self._by_subject(unquote(subject))
            case _:
                return 404, {"error_code": 404}
        return (200, found) if found else (404, self.not_found)

    def _by_subject(self, subject):
        bodies = self.schemas.values()
        names = {r["name"] for b in bodies for r in b["references"] if r["subject"] == subject}
        for body in bodies:
            schema = json.loads(body["schema"])
            if f"{schema.get('namespace')}.{schema['name']}" in names:
                return body
        return None


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, body = self.server.registry.answer(self.path, self.headers["Authorization"])
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass
