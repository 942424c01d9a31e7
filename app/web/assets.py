"""Style sheets, scripts and the browser's libraries."""

from fastapi import Depends, FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

from app.accounts.guards import public
from app.shared import resources
from app.shared.store.database import NotFoundError


def install(app: FastAPI) -> None:
    libraries = resources.libraries()
    files = StaticFiles(directory=resources.folder("static"))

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
