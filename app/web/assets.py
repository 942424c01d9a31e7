"""Style sheets, scripts and the browser's libraries."""

import hashlib
from http import HTTPStatus

from fastapi import Depends, FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

from app.accounts.guards import public
from app.shared import resources
from app.shared.store.database import NotFoundError

_SHEETS = (
    *("base", "forms", "map", "decide", "change", "access"),
    *(
        "planning",
        "map_editor",
        "contingency",
        "live",
        "now",
        "log",
        "why",
        "lanes",
        "tell",
        "print",
    ),
)


def install(app: FastAPI) -> None:
    libraries = resources.libraries()
    files = StaticFiles(directory=resources.folder("static"))

    style = b"\n".join(
        (resources.folder("static") / f"css/{name}.css").read_bytes() for name in _SHEETS
    )
    tag = {"ETag": f'"{hashlib.sha256(style).hexdigest()[:32]}"'}

    @app.get("/static/site.css", dependencies=[Depends(public)], include_in_schema=False)
    async def site_style(request: Request) -> Response:
        """As one file, since nothing is painted until the last sheet has come."""
        if tag["ETag"] in request.headers.get("if-none-match", ""):
            return Response(status_code=HTTPStatus.NOT_MODIFIED, headers=tag)
        return Response(style, media_type="text/css", headers=tag)

    @app.get("/static/vendor/{name}", dependencies=[Depends(public)], include_in_schema=False)
    def library(request: Request, name: str) -> Response:
        if name not in libraries:
            raise NotFoundError(f"There is no library {name}.")
        # Plotly is 5 MB, which the browser would otherwise fetch and compile for every page.
        # After a day it asks whether the file has changed, and if not keeps what it has compiled.
        response = files.file_response(libraries[name], libraries[name].stat(), request.scope)
        response.headers["Cache-Control"] = "max-age=86400"
        return response

    app.mount("/static", files)
