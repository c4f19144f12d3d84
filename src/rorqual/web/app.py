"""The page's addresses.

Every answer is a whole screen. A form is posted to its screen, and leads back to it. While work is
under way the screen says so, and the script asks for it again and changes what differs.
"""

from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from urllib.parse import parse_qsl, quote, urlsplit

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from rorqual.errors import InputError
from rorqual.size_limits import MAX_FILE_BYTES
from rorqual.web.guards import MAX_REQUEST_BYTES, Door, Guard, too_large
from rorqual.web.jobs import explained
from rorqual.web.rendering import environment, html
from rorqual.web.screens.assumptions import Assumptions
from rorqual.web.screens.bycatch import Bycatch
from rorqual.web.screens.checks import Checks
from rorqual.web.screens.compare import Compare
from rorqual.web.screens.data import Data
from rorqual.web.screens.future import Future
from rorqual.web.screens.quick_limit import QuickLimit
from rorqual.web.screens.screen import Form, Screen
from rorqual.web.screens.start import Start
from rorqual.web.screens.take_away import TakeAway
from rorqual.web.site import Site, warm_up
from rorqual.web.state.documents import ConflictError
from rorqual.web.words import say

SCREENS: dict[str, type[Screen]] = {
    screen.name: screen
    for screen in (Start, Data, Assumptions, Checks, Compare, Future, TakeAway, QuickLimit, Bycatch)
}
_ASSETS = {"report.css": "text/css", "page.css": "text/css", "page.js": "text/javascript"}
_WAIT_SECONDS = 0.4  # for work to end, before a screen that asked is told how far it has come
_MOST_FILES = 50


def make_app(folder: Path, door: Door) -> Starlette:
    site = Site(folder)

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        site.jobs.ask({"warm-up": warm_up})
        yield
        site.jobs.close()

    def home(request: Request) -> Response:
        return RedirectResponse(_last_place(site), 303)

    def show(request: Request) -> Response:
        return _answered(site, request, _shown)

    async def post(request: Request) -> Response:
        try:
            form = await _read_form(request)
        except InputError as error:
            return _failure(site, error, 413)
        return await run_in_threadpool(_answered, site, request, partial(_acted, form))

    return Starlette(
        routes=[
            Route("/", home),
            Route("/assets/{name}", _asset),
            Route("/{screen}", show),
            Route("/{screen}", post, methods=["POST"]),
        ],
        middleware=[Middleware(Guard, door=door)],
        exception_handlers={HTTPException: lambda request, error: _not_found(site)},
        lifespan=lifespan,
    )


def _last_place(site: Site) -> str:
    place = urlsplit(site.folder.bookmark)
    with suppress(KeyError, InputError, OSError):
        screen = SCREENS[place.path[1:]](site, dict(parse_qsl(place.query)))
        if screen.stock is None or screen.stock.document.data is not None:
            return screen.address
    return "/start"


def _asset(request: Request) -> Response:
    if (name := request.path_params["name"]) not in _ASSETS:
        raise HTTPException(404)
    return Response(environment().get_template(name).render(), media_type=_ASSETS[name])


def _answered(
    site: Site, request: Request, answer: Callable[[Screen, Request], Response]
) -> Response:
    if (kind := SCREENS.get(request.path_params["screen"])) is None:
        return _not_found(site)
    with site.setting():
        try:
            return answer(kind(site, request.query_params), request)
        except Exception as error:
            return _failure(site, explained(error), 400 if isinstance(error, InputError) else 500)


def _shown(screen: Screen, request: Request) -> Response:
    if screen.detour:
        return RedirectResponse(screen.detour, 303)
    if "download" in request.query_params:
        return _download(screen, request.query_params["download"])
    is_poll = "x-poll" in request.headers
    if not is_poll:
        screen.site.folder.bookmark = screen.address
    return _rendered(screen, _WAIT_SECONDS * is_poll)


def _acted(form: Form, screen: Screen, request: Request) -> Response:
    try:
        return RedirectResponse(screen.act(form) or screen.address, 303)
    except Exception as caught:
        error = explained(caught)
    is_conflict = isinstance(error, ConflictError)
    again = form.texts if is_conflict and not form.files else {}
    now = type(screen)(screen.site, request.query_params)
    return _rendered(now, status=409 if is_conflict else 422, refusal=error, refused_form=again)


def _rendered(
    screen: Screen,
    seconds: float = 0,
    status: int = 200,
    refusal: InputError | None = None,
    refused_form: Mapping[str, str] = {},
) -> Response:
    jobs = screen.ask(screen.works())
    if first := next((job for job in jobs.values() if job.is_waiting), None):
        first.ended.wait(seconds)
    # A job may end while the screen is being written, which must show one moment throughout.
    states = {name: job.state() for name, job in jobs.items()}
    return html(
        screen.template,
        status,
        screen=screen,
        site=screen.site,
        jobs=states,
        refusal=refusal,
        refused_form=refused_form,
    )


def _download(screen: Screen, name: str) -> Response:
    if (work := screen.downloads().get(name)) is None:
        return _not_found(screen.site)
    while True:
        job = screen.ask({name: work})[name]
        if job.ended.wait(_WAIT_SECONDS) and not job.is_cancelled:
            break
        if job.is_cancelled:
            screen.site.jobs.forget_failures()
    if job.error:
        raise job.error
    disposition = f"attachment; filename*=UTF-8''{quote(job.value.name, errors='replace')}"
    return Response(
        job.value.data,
        headers={"content-disposition": disposition},
        media_type="application/octet-stream",
    )


def _not_found(site: Site) -> Response:
    return _failure(site, InputError(say("refused.address")), 404)


def _failure(site: Site, error: InputError, status: int) -> Response:
    return html("failure", status, site=site, screen=None, jobs={}, refusal=None, failure=error)


class _InMemory(MultiPartParser):
    """An upload touches no disk until it is accepted."""

    spool_max_size = MAX_REQUEST_BYTES


async def _read_form(request: Request) -> Form:
    try:
        if request.headers.get("content-type", "").startswith("multipart/"):
            limits = {"max_files": _MOST_FILES, "max_part_size": MAX_FILE_BYTES}
            parts = await _InMemory(request.headers, request.stream(), **limits).parse()
        else:
            parts = await request.form()
    except (MultiPartException, HTTPException, ClientDisconnect, ValueError):
        raise InputError(say("refused.upload")) from None
    form = Form({})
    for name, part in parts.multi_items():
        if isinstance(part, str):
            form.texts[name] = part
        elif part.filename:
            form.files[part.filename] = await part.read()
    await parts.close()
    if any(len(data) > MAX_FILE_BYTES for data in form.files.values()):
        raise InputError(too_large())
    return form
