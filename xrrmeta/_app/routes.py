"""What the page can ask for. No request gives a path: a name is only ever matched or made safe."""

import json
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from xrrmeta._app import places, run_folders, uploads
from xrrmeta._app.controls import controls
from xrrmeta._app.file_actions import EXAMPLE
from xrrmeta._app.reading_view import reading_view
from xrrmeta._app.session import Session
from xrrmeta._app.tabs import Tabs
from xrrmeta._errors import InputError
from xrrmeta._presentation.pages.compression import content_policy

_MAX_SETTINGS_BYTES = 1_000_000
# Windows takes these from its registry, where they are often wrong.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".csv": "text/csv"}
_PAGE = {path.name: path for path in (files(__package__) / "page").iterdir()}


class _Json(JSONResponse):
    def render(self, content: object) -> bytes:
        return json.dumps(content).encode()


async def _json_of(request: Request) -> Any:
    text = b""
    async for chunk in request.stream():
        if len(text := text + chunk) > _MAX_SETTINGS_BYTES:
            raise uploads.TooLarge(
                f"The request is over the limit of {_MAX_SETTINGS_BYTES:,} bytes."
            )
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("The request is not JSON.") from None


async def _receive(request: Request, name: str, replacing: Path | None = None) -> Path:
    size = request.headers.get("content-length", "")
    return await uploads.receive(
        name, int(size) if size.isdecimal() else 0, request.stream(), replacing
    )


def application(session: Session) -> Starlette:
    tabs = Tabs(session)

    def page(request: Request) -> Response:
        if not (path := _PAGE.get(request.path_params.get("name", "index.html"))):
            raise HTTPException(404)
        return Response(path.read_bytes(), media_type=_TYPES[Path(path.name).suffix])

    async def put_file(request: Request) -> Response:
        name = uploads.safe_name(request.query_params.get("name", ""))
        waiting = await _receive(request, name, replacing=Path(places.INPUT, name))
        await run_in_threadpool(session.put_file, name, waiting)
        return _Json({})

    async def arrive(request: Request) -> Response:
        name = uploads.safe_name(request.query_params.get("name", ""))
        return _Json({"ticket": (await _receive(request, name)).name})

    def remove(request: Request) -> Response:
        session.remove_file(request.query_params.get("name", ""))
        return _Json({})

    def example(_: Request) -> Response:
        session.put_file(EXAMPLE.name, shutil.copyfile(EXAMPLE, uploads.arrival_path()))
        return _Json({})

    async def choose(request: Request) -> Response:
        await run_in_threadpool(session.choose, await _json_of(request))
        return _Json({})

    async def act(request: Request) -> Response:
        return _Json(await run_in_threadpool(tabs.answer, await _json_of(request)))

    def state(_: Request) -> Response:
        with session.lock:
            names = [path.name for path in uploads.listed(session.inputs)]
            return _Json(
                {
                    "files": names,
                    "settings": session.state.work.settings,
                    "reading": reading_view(session.state) if names else None,
                    "job": session.runner.status(),
                }
            )

    def job(request: Request) -> Response:
        if request.method == "POST":
            session.start(request.query_params.get("kind", "report"))
        elif request.method == "DELETE":
            session.runner.cancel()
        return _Json(session.runner.status())

    def result(request: Request) -> Response:
        """Serve a file of one run's report. Without a number, it is the present report."""
        name = request.path_params["name"]
        run = request.path_params.get("run", session.runner.status()["report"])
        if not (path := run_folders.report_file(run, name)):
            raise HTTPException(404, "This report is no longer kept. Analyse again.")
        if name != run_folders.REPORT:
            return Response(path.read_bytes(), media_type=_TYPES[path.suffix])
        html = path.read_text(encoding="utf-8")
        return HTMLResponse(
            html,
            headers={"content-security-policy": f"{content_policy(html)}; frame-ancestors 'self'"},
        )

    def download(request: Request) -> Response:
        """Serve the file that a job made, unless the data or the settings have changed since."""
        run = request.path_params.get("run", session.runner.status().get("job", 0))
        name = session.runner.downloads.get(run)
        if not (name and (path := run_folders.download_file(run, name)).is_file()):
            raise HTTPException(404)
        return FileResponse(path, filename=name, media_type="application/octet-stream")

    def refuse(_: Request, error: Exception) -> Response:
        return _Json({"error": str(error)}, 413 if isinstance(error, uploads.TooLarge) else 400)

    routes = [
        Route("/", page),
        Route("/controls", lambda _: _Json(controls())),
        Route("/state", state),
        Route("/files", put_file, methods=["PUT"]),
        Route("/files", remove, methods=["DELETE"]),
        Route("/example", example, methods=["POST"]),
        Route("/settings", choose, methods=["PUT"]),
        Route("/job", job, methods=["GET", "POST", "DELETE"]),
        Route("/results/{name:path}", result),
        Route("/download", download),
        Route("/arrivals", arrive, methods=["PUT"]),
        Route("/actions", act, methods=["POST"]),
        Route("/runs/{run:int}/download", download),
        Route("/runs/{run:int}/{name:path}", result),
        Route("/{name}", page),
    ]
    return Starlette(
        routes=routes,
        exception_handlers=dict.fromkeys((InputError, OSError, ClientDisconnect), refuse),
    )
