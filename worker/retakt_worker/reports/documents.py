"""The three HTML documents. Each holds its own script and style, and may use no other."""

import base64
import hashlib
import html
from dataclasses import dataclass
from string import Template

from pydantic_core import to_json

from retakt_worker.reports import bundle


@dataclass(frozen=True)
class Document:
    html: str
    policy: str
    """Its Content-Security-Policy."""


def page_document() -> Document:
    body = bundle.asset("html/view.html")
    return _document("retakt", body, bundle.script("live.js"), "connect-src 'self'")


def report_document(title: str, data: object) -> Document:
    # Without a "<", nothing in the data can end its element.
    inert = to_json(data).decode().replace("<", "\\u003c")
    block = f'<script type="application/json" id="report-data">{inert}</script>'
    return _document(title, bundle.asset("html/view.html") + block, bundle.script("report.js"))


def sign_in_document(*, refused: bool) -> Document:
    fault = "That is not the token." if refused else ""
    body = Template(bundle.asset("html/sign-in.html")).substitute(fault=fault)
    return _document("Sign in · retakt", body, "")


def _document(title: str, body: str, script: str, *allowed: str) -> Document:
    directives = [
        "default-src 'none'",
        f"script-src {_digest(script)}",
        f"style-src {_digest(bundle.style())}",
        "img-src data:",
        "base-uri 'none'",
        "form-action 'self'",
        # The browser then refuses every way of turning a string into markup or code.
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
        *allowed,
    ]
    policy = "; ".join(directives)
    text = Template(bundle.asset("html/document.html")).substitute(
        policy=policy, title=html.escape(title), style=bundle.style(), body=body, script=script
    )
    return Document(text, policy)


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
