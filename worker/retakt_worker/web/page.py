"""The route of the page."""

from aiohttp import web

from retakt_worker.reports.documents import Document, page_document


def routes() -> list[web.RouteDef]:
    document = page_document()

    async def page(_: web.Request) -> web.Response:
        return html_response(document)

    return [web.get("/", page)]


def html_response(document: Document) -> web.Response:
    headers = {"Content-Security-Policy": f"{document.policy}; frame-ancestors 'none'"}
    return web.Response(text=document.html, content_type="text/html", headers=headers)
