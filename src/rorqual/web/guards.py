"""Who may ask the page for anything. Other programs and other web sites share the machine."""

import secrets
from dataclasses import dataclass, field
from html import escape

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rorqual.size_limits import MAX_FILE_BYTES
from rorqual.web.words import say

LOOPBACK = "127.0.0.1"
MAX_REQUEST_BYTES = MAX_FILE_BYTES + 100_000  # room for the rest of a form

_HTTP_PORT = 80
# matplotlib styles its SVG inline. Scripts come only from our own file.
_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}
_REFUSAL = (
    '<!DOCTYPE html><html lang="en-GB"><meta charset="utf-8"><title>Rorqual</title>'
    '<body style="font: 1.1rem/1.5 system-ui; max-width: 34rem; margin: 20vh auto">'
    "<h1>Rorqual</h1><p data-refusal>{}</p></body></html>"
)


@dataclass(frozen=True)
class Door:
    """The one address of this run of the page, and its secret."""

    port: int
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    @property
    def hosts(self) -> set[str]:
        port = "" if self.port == _HTTP_PORT else f":{self.port}"
        return {f"{name}{port}" for name in (LOOPBACK, "localhost")}

    @property
    def cookie(self) -> str:
        """Browsers share cookies among ports, so two pages at once need two names."""
        return f"rorqual-{self.port}"

    def opens_to(self, token: str | None) -> bool:
        return secrets.compare_digest((token or "").encode(errors="replace"), self.token.encode())


class Guard:
    """Refuses a request before any of its body is read."""

    def __init__(self, app: ASGIApp, door: Door) -> None:
        self._app, self._door = app, door

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, door = Request(scope), self._door
        has_token = door.opens_to(request.query_params.get("token"))
        refusal = self._refusal(request, has_token)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if has_token and refusal is None:
                    cookie = f"{door.cookie}={door.token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("set-cookie", cookie)
            await send(message)

        await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, request: Request, has_token: bool) -> Response | None:
        door, headers = self._door, request.headers
        host = headers.get("host", "")
        if host not in door.hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return _refused(403, say("refused.stranger"))
        # To a browser, another port of this machine is the same site, and is sent the cookie.
        is_ours = headers.get("sec-fetch-site", "none") in {"none", "same-origin"}
        if not (has_token or (is_ours and door.opens_to(request.cookies.get(door.cookie)))):
            return _refused(403, say("refused.token"))
        if "transfer-encoding" in headers:
            return _refused(411, say("refused.length"))
        if int(headers.get("content-length", "0")) > MAX_REQUEST_BYTES:
            return _refused(413, too_large())
        return None


def too_large() -> str:
    return say("refused.size", megabytes=MAX_FILE_BYTES // 1_000_000)


def _refused(status: int, reason: str) -> Response:
    return HTMLResponse(_REFUSAL.format(escape(reason)), status)
