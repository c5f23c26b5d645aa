"""Every refusal is JSON that names its cause."""

from aiohttp import web
from aiohttp.typedefs import Handler

from retakt_worker.web.backend import UnavailableError
from retakt_worker.web.models import Refusal
from retakt_worker.web.quote_limit import TooManyQuotesError

MAX_REQUEST_BYTES = 16 * 1024


class RefusedError(Exception):
    def __init__(self, status: int, why: str) -> None:
        super().__init__(why)
        self.status = status


def refusal(status: int, why: str, headers: dict[str, str] | None = None) -> web.Response:
    return web.json_response(Refusal(error=why).model_dump(), status=status, headers=headers)


@web.middleware
async def explain_refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except RefusedError as error:
        return refusal(error.status, str(error))
    except TooManyQuotesError as error:
        return refusal(429, str(error), {"Retry-After": str(error.retry_after)})
    except UnavailableError as error:
        return refusal(503, str(error), {"Retry-After": "1"})
    except web.HTTPNotFound:
        return refusal(404, "no such route; /openapi.json lists them")
    except web.HTTPMethodNotAllowed as error:
        allowed = error.headers["Allow"]
        return refusal(405, f"this route takes {allowed}", {"Allow": allowed})
    except web.HTTPRequestEntityTooLarge:
        return refusal(413, f"the body is over {MAX_REQUEST_BYTES} bytes")
