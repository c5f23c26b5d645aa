"""Who may ask: a bearer token for programs, and a cookie from the sign-in form for browsers."""

import hmac
import time
from urllib.parse import parse_qs

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from yarl import URL

from retakt_worker.reports.documents import sign_in_document
from retakt_worker.web.endpoint import NO_TOKEN, TOKEN_VARIABLE, Endpoint, is_loopback
from retakt_worker.web.page import html_response
from retakt_worker.web.probes import HEALTH_PATHS
from retakt_worker.web.refusals import refusal

COOKIE = "retakt_session"
SESSION_SECONDS = 30 * 86_400
_CHALLENGE = {"WWW-Authenticate": 'Bearer realm="retakt"'}


def guard(endpoint: Endpoint) -> Middleware:
    token = endpoint.token

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        if request.path in HEALTH_PATHS:
            return await handler(request)
        if endpoint.locked:
            return refusal(401, NO_TOKEN, _CHALLENGE)
        if token is None:
            if _names_loopback(request):
                return await handler(request)
            return refusal(403, f"ask for localhost, or give the worker a {TOKEN_VARIABLE}")
        if request.path == "/" and request.method == "POST":
            return await _sign_in(request, token)
        if _has_token(request, token) or _has_session(request, token):
            return await handler(request)
        if request.path == "/":
            return _sign_in_form(refused=False)
        return refusal(401, "send the token as `Authorization: Bearer TOKEN`", _CHALLENGE)

    return check


def _names_loopback(request: web.Request) -> bool:
    """Or else a web site could point its own name at 127.0.0.1 and read the plan."""
    try:
        return is_loopback(URL(f"//{request.host}").host or "")
    except ValueError:
        return False


def _has_token(request: web.Request, token: str) -> bool:
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    return scheme.lower() == "bearer" and _same(given.strip(), token)


def _has_session(request: web.Request, token: str) -> bool:
    cookie = request.cookies.get(COOKIE, "")
    expires = cookie.partition(".")[0]
    return _same(cookie, _session(token, expires)) and int(expires) > time.time()


def _session(token: str, expires: str) -> str:
    """Signed with the token: every worker accepts it, and a new token ends it."""
    signature = hmac.new(token.encode(), expires.encode(errors="replace"), "sha256")
    return f"{expires}.{signature.hexdigest()}"


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))


async def _sign_in(request: web.Request, token: str) -> web.Response:
    form = parse_qs((await request.read()).decode(errors="replace"))
    if not _same(form.get("token", [""])[0].strip(), token):
        return _sign_in_form(refused=True)
    page = URL("./").with_query(request.query)
    response = web.Response(status=303, headers={"Location": str(page)})
    response.set_cookie(
        COOKIE,
        _session(token, str(int(time.time()) + SESSION_SECONDS)),
        max_age=SESSION_SECONDS,
        httponly=True,
        samesite="Lax",
        secure=request.headers.get("X-Forwarded-Proto") == "https",
    )
    return response


def _sign_in_form(*, refused: bool) -> web.Response:
    response = html_response(sign_in_document(refused=refused))
    response.set_status(401)
    response.headers.update(_CHALLENGE)
    return response
