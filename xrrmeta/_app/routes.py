"""What the page can ask for. No request gives a path: a name is only ever matched or made safe."""

import json
import re
import shutil
from importlib.resources import files
from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from xrrmeta._app import downloads, uploads
from xrrmeta._app.controls import controls
from xrrmeta._app.session import Session
from xrrmeta._common.paper_data import PAPER_DATA
from xrrmeta._errors import InputError
from xrrmeta._presentation.pages.compression import content_policy

_MAX_SETTINGS_BYTES = 1_000_000
# Windows takes these from its registry, where they are often wrong.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".csv": "text/csv"}
_PAGE = {path.name: path for path in (files(__package__) / "page").iterdir()}
_RESULT = re.compile(r"report/(analyses|list)-\d+\.js|(summary|comparators|problems)\.csv")


class _Json(JSONResponse):
    def render(self, content: object) -> bytes:
        return json.dumps(content).encode()


def application(session: Session) -> Starlette:
    def page(request: Request) -> Response:
        if not (path := _PAGE.get(request.path_params.get("name", "index.html"))):
            raise HTTPException(404)
        return Response(path.read_bytes(), media_type=_TYPES[Path(path.name).suffix])

    async def upload(request: Request) -> Response:
        size = request.headers.get("content-length", "")
        name = request.query_params.get("name", "")
        await uploads.save(
            session.inputs, name, int(size) if size.isdecimal() else 0, request.stream()
        )
        await run_in_threadpool(session.runner.forget)
        return _Json({})

    def remove(request: Request) -> Response:
        session.remove(request.query_params.get("name", ""))
        return _Json({})

    def example(_: Request) -> Response:
        session.runner.forget()
        shutil.copyfile(
            PAPER_DATA / "rosiglitazone_mi.csv", session.inputs / "rosiglitazone_mi.csv"
        )
        return _Json({})

    async def choose(request: Request) -> Response:
        text = b""
        async for chunk in request.stream():
            if len(text := text + chunk) > _MAX_SETTINGS_BYTES:
                raise uploads.TooLarge(
                    f"The settings are over the limit of {_MAX_SETTINGS_BYTES:,} bytes."
                )
        try:
            values = json.loads(text)
        except (ValueError, RecursionError):
            raise InputError("The settings are not JSON.") from None
        await run_in_threadpool(session.choose, values)
        return _Json({})

    def job(request: Request) -> Response:
        if request.method == "POST":
            session.start(request.query_params.get("kind", "report"))
        elif request.method == "DELETE":
            session.runner.cancel()
        return _Json(session.runner.status())

    def result(request: Request) -> Response:
        name = request.path_params["name"]
        known = name == "report.html" or _RESULT.fullmatch(name)
        if not (
            known
            and session.runner.status()["report"]
            and (path := session.results / name).is_file()
        ):
            raise HTTPException(404)
        if name != "report.html":
            return Response(path.read_bytes(), media_type=_TYPES[path.suffix])
        html = path.read_text(encoding="utf-8")
        return HTMLResponse(
            html,
            headers={"content-security-policy": f"{content_policy(html)}; frame-ancestors 'self'"},
        )

    def download(_: Request) -> Response:
        if not (name := session.runner.status().get("download")):
            raise HTTPException(404)
        return FileResponse(
            Path(downloads.FOLDER, name), filename=name, media_type="application/octet-stream"
        )

    def refuse(_: Request, error: Exception) -> Response:
        return _Json({"error": str(error)}, 413 if isinstance(error, uploads.TooLarge) else 400)

    routes = [
        Route("/", page),
        Route("/controls", lambda _: _Json(controls())),
        Route("/state", lambda _: _Json(session.state())),
        Route("/files", upload, methods=["PUT"]),
        Route("/files", remove, methods=["DELETE"]),
        Route("/example", example, methods=["POST"]),
        Route("/settings", choose, methods=["PUT"]),
        Route("/job", job, methods=["GET", "POST", "DELETE"]),
        Route("/results/{name:path}", result),
        Route("/download", download),
        Route("/{name}", page),
    ]
    return Starlette(
        routes=routes,
        exception_handlers=dict.fromkeys((InputError, OSError, ClientDisconnect), refuse),
    )
